"""The bundled examples, as `examples/index.toml` lists them."""

import tomllib
from collections.abc import Mapping
from functools import cache
from typing import NamedTuple

from reltui.bundled import EXAMPLES
from reltui.core.errors import InputError
from reltui.reading.options import quoted


class Example(NamedTuple):
    """A command with its field values, and the file that it reads if it reads one."""

    name: str
    command: str
    title: str
    credit: str
    values: Mapping[str, str]
    file: str = ""
    unit: str = ""

    @property
    def text(self) -> str:
        return (EXAMPLES / self.file).read_text("utf-8") if self.file else ""


@cache
def examples() -> dict[str, Example]:
    index = tomllib.loads((EXAMPLES / "index.toml").read_text("utf-8"))
    credits = index.pop("credits")
    return {
        name: Example(name, **{"values": {}} | entry | {"credit": credits[entry["credit"]]})
        for name, entry in index.items()
    }


def find_example(name: str) -> Example:
    known = examples()
    for candidate in (name, f"example-{name}"):
        if candidate in known:
            return known[candidate]
    raise InputError(f"there is no example {quoted(str(name))}. The examples are: {', '.join(known)}")


def example(name: str) -> str:
    """The text of a bundled example's file. `reltui examples` lists their names.

    >>> example("example-1.1").splitlines()[-1]
    '0,3000,80'
    """
    found = find_example(name)
    if not found.file:
        values = ", ".join(f"{key} = {value}" for key, value in found.values.items())
        raise InputError(f"{found.name} has no file: it is {found.command} with {values}")
    return found.text
