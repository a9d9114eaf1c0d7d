"""What the command-line parsers share."""

import os
import sys
from collections.abc import Mapping
from pathlib import Path

from reltui.analyses.declaration.parser import StrictParser
from reltui.cli.output import show
from reltui.report.writers.glyphs import Glyphs, detect_glyphs


def glyphs_for(ascii_only: bool) -> Glyphs:
    return detect_glyphs(ascii_only, getattr(sys.stdout, "encoding", None))


def help_list(heading: str, meanings: Mapping[str, str]) -> str:
    """Names and their meanings in two columns, however long a name is."""
    width = max(map(len, meanings)) + 2
    return "\n".join([heading, *(f"  {name:<{width}}{meaning}" for name, meaning in meanings.items())])


class Parser(StrictParser):
    """Its help suits the terminal."""

    def __init__(self, prog: str, description: str, usage: str | None = None) -> None:
        super().__init__(prog, description, usage, add_help=True)
        self.add_argument("--ascii", action="store_true", help="use ASCII only")
        self.add_argument("--debug", action="store_true", help="give the details of an unexpected error")

    def add_output_options(self, output_help: str, json_help: str = "print JSON") -> None:
        self.add_argument("--json", action="store_true", help=json_help)
        self.add_argument(
            "--output", metavar="FILE", type=lambda name: Path(os.path.expanduser(name)), help=output_help
        )
        self.add_argument("--force", action="store_true", help="let --output replace a file")

    def add_app_options(self) -> None:
        self.add_argument(
            "--theme", metavar="NAME", default="", help="dark, light, projector, colourblind, terminal, or your own"
        )
        self.add_argument("--fresh", action="store_true", help="neither read nor write saved state")
        self.add_argument("--no-mouse", action="store_true", help="leave the mouse to the terminal")

    def _print_message(self, message: str, file: object = None) -> None:
        """The help and the version come this way, and argparse would ignore a failure to write them."""
        show(message)

    def format_help(self) -> str:
        return "\n".join(map(glyphs_for("--ascii" in sys.argv).say, super().format_help().split("\n")))
