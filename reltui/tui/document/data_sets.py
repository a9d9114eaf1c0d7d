"""Which screens hold the same data set, and which of them has its latest state.

A data set is a table with its file, its reading, its filter, the rows left out and its unit. Each document keeps a
copy, and brings it up to date when its screen opens.
"""

import os
from typing import Any, NamedTuple

from reltui.analyses.declaration.inputs import Inputs
from reltui.analyses.registry import COMMANDS
from reltui.core.errors import InputError
from reltui.tui.document.store import DAMAGED, Store, expect

NAME = "data_sets"


class History(NamedTuple):
    """Three readings of a counter that rises with every change to a data set, on any screen."""

    # When the document's data set first came. It is the same for every copy.
    came: int = 0
    # When the user last changed it, or 0 if other screens are not to follow it.
    changed: int = 0
    # When the document last looked for something newer.
    looked: int = 0


def differ_in_data(one: Inputs, other: Inputs) -> bool:
    return one.table is not other.table or (one.path, one.options, one.unit) != (other.path, other.options, other.unit)


def is_file_of(inputs: Inputs, path: str) -> bool:
    try:
        return os.path.samefile(os.path.expanduser(inputs.path), os.path.expanduser(path))
    except (OSError, ValueError):
        return False


def have_one_file(one: Inputs, other: Inputs) -> bool:
    return one.options.sheet.casefold() == other.options.sheet.casefold() and is_file_of(one, other.path)


def _parse(state: dict[str, Any]) -> dict[str, History]:
    histories = {}
    for name, saved in expect(dict, state.get("screens")).items():
        if len(expect(list, saved)) != len(History._fields):
            raise InputError(DAMAGED)
        histories[name] = History(*(expect(int, count) for count in saved))
    return histories


class DataSets:
    """The history of each document's data set, by the document's name."""

    def __init__(self, store: Store) -> None:
        self._store, self._histories = store, store.read(NAME, _parse) or {}

    def __getitem__(self, name: str) -> History:
        return self._histories.get(name, History())

    def _set(self, name: str, history: History) -> None:
        if history != self[name]:
            histories = self._histories = self._histories | {name: history}
            self._store.write(NAME, lambda: {"screens": histories}, _parse)

    @property
    def _now(self) -> int:
        return max(map(max, self._histories.values()), default=0)

    def came(self, name: str, shared: bool) -> None:
        now = self._now + 1
        self._set(name, History(now, now if shared else 0, now))

    def changed(self, name: str) -> None:
        now = self._now + 1
        self._set(name, History(self[name].came or now, now, now))

    def copied(self, name: str, source: str) -> None:
        self._set(name, self[source]._replace(looked=self._now))

    def looked(self, name: str) -> None:
        self._set(name, self[name]._replace(looked=self._now))

    def are_one(self, name: str, other: str) -> bool:
        return self[name].came == self[other].came != 0

    def changed_since(self, when: int) -> list[str]:
        """The documents whose data sets have changed since then, the latest first."""
        names = [name for name in self._histories if name in COMMANDS and self[name].changed > when]
        return sorted(names, key=lambda name: -self[name].changed)
