"""The parser of a command's words. It imports nothing heavy, since the app starts through it too."""

import argparse
import re
from collections.abc import Sequence
from typing import NoReturn

from reltui.core.errors import InputError


class StrictParser(argparse.ArgumentParser):
    """It takes no abbreviations, and its errors are one line, like every other."""

    def __init__(self, prog: str, description: str = "", usage: str | None = None, add_help: bool = False) -> None:
        formatter = argparse.RawDescriptionHelpFormatter
        super().__init__(prog, usage, description, formatter_class=formatter, add_help=add_help, allow_abbrev=False)

    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}. See {self.prog} --help.")

    def read(self, words: Sequence[str]) -> argparse.Namespace:
        # argparse takes -1e-4 or -ln(2) for an option; with a space before it, it is a value.
        negative = re.compile(r"-([\d.,(√π]|inf|nan|\w+\(|pi\b|e\^)", re.I)
        return self.parse_args([f" {word}" if negative.match(word) else word for word in words])
