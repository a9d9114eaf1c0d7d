"""An analysis's inputs as a command's arguments. Commands, studies and `reltui.analyse` all read them here."""

import argparse
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from itertools import groupby

from reltui.analyses.declaration.analysis import Analysis
from reltui.analyses.declaration.inputs import Inputs
from reltui.core.errors import InputError
from reltui.reading.options import ReadOptions
from reltui.reading.typed.lists import LIST_SEPARATOR

_READING = {
    "sheet": ("NAME", "the workbook's sheet", None),
    "decimal": (None, "what the mark in 1,500 is, where the file does not show it", ("comma", "point")),
    "failed": ("VALUE", "the status value that means failed; several may be joined by commas", None),
    "dates": (None, "whether the day or the month comes first", ("dmy", "mdy")),
    "as-of": ("DATE", "the date up to which units with no later date are known to have run; or latest, or today", None),
    "chart": (None, "whether a Nevada chart's columns are calendar periods or ages", ("calendar", "age")),
    "times": (None, "whether the times are between failures or from the start", ("between", "cumulative")),
}


def add_inputs(parser: argparse.ArgumentParser, analysis: Analysis) -> None:
    """The arguments that say what to compute. None of them says where the result goes."""
    inputs = parser.add_argument_group("inputs")
    if analysis.reads_file:
        inputs.add_argument("file", metavar="FILE", nargs="?", help="the data, or - for standard input")
    for option, group in groupby(analysis.fields, key=lambda field: field.option):
        field, *others = group
        about = field.help.replace("%", "%%")
        if field.default:
            about += f" (default {field.default})"
        if field.required:
            about += f" (required, or --{field.found_by})" if field.found_by else " (required)"
        if field.twin:
            about += f" (or --{field.twin})"
        if field.kind == "flag":
            inputs.add_argument(option, action="store_const", const="yes", help=about)
        elif others:
            inputs.add_argument(option, nargs=2, metavar=("A", "B"), help=about)
        elif field.kind == "facts":
            inputs.add_argument(option, action="append", metavar="FACT", help=f"{about}; repeat it, or join with ;")
        elif field.kind == "pairs":
            inputs.add_argument(option, action="append", metavar="COLUMN=X", help=about)
        elif field.kind in ("column", "date"):
            inputs.add_argument(option, metavar=field.kind.upper(), help=about)
        elif field.kind == "times":
            inputs.add_argument(option, nargs="+", action="extend", metavar="T", help=about)
        else:
            inputs.add_argument(
                option, metavar="|".join(field.choices) or ("N" if field.kind == "whole" else "X"), help=about
            )
    if analysis.table:
        reading = parser.add_argument_group("reading the file")
        roles = ", ".join(role.name for role in analysis.table.roles)
        reading.add_argument(
            "--column", action="append", metavar="ROLE=HEADER", help=f"name a column; the roles are {roles}"
        )
        reading.add_argument(
            "--row", action="append", metavar="LINE=keep|skip", help="keep or leave out a line, or a range such as 7-9"
        )
        about = "use only such rows: Site=North, 'Supplier=Acme|Borg', Kind!=PM, 'Hours>100'; repeat it for several"
        reading.add_argument("--where", action="append", metavar="CONDITION", help=about)
        for name in ("sheet", "decimal", *analysis.table.options):
            metavar, about, choices = _READING[name]
            reading.add_argument(f"--{name}", metavar=metavar, choices=choices, help=about)
        reading.add_argument("--confirm", action="store_true", help="take the reading as it is, with no doubts")
        reading.add_argument("--strict", action="store_true", help="exit with 2 if the reading is in doubt")
    about = "the unit of time, to which a time typed in another is converted (default hours)"
    parser.add_argument("--unit", metavar="NAME", default="", help=about)


def inputs_from(analysis: Analysis, given: argparse.Namespace) -> Inputs:
    """The inputs, as yet without the data."""
    values = {}
    for option, group in groupby(analysis.fields, key=lambda field: field.option):
        fields, found = list(group), getattr(given, option[2:].replace("-", "_"))
        if found is not None:
            texts = found if isinstance(found, list) else [found]
            if len(fields) == 1:
                texts = [f"{LIST_SEPARATOR} ".join(texts)]
            if not all(text.strip() for text in texts):
                raise InputError(f"{option}: a value is needed")
            values.update({field.name: text.strip() for field, text in zip(fields, texts, strict=True)})
    options = ReadOptions(confirm=getattr(given, "confirm", False))
    for name in ("sheet", "decimal", *analysis.table.options) if analysis.table else ():
        options = options.answered(name, (getattr(given, name.replace("-", "_")) or "").strip())
    for name in ("row", "where"):
        for answer in getattr(given, name, None) or ():
            options = options.answered(name, answer)
    for pair in getattr(given, "column", None) or ():
        if "=" not in pair:
            raise InputError(f"--column takes ROLE=HEADER, such as time=Hours, not {pair}")
        # A line break would start another answer, and a space matches it in a header.
        options = options.answered("column", pair.replace("\n", " "))
    return Inputs(values, given.unit.strip(), options=options)


def with_file(analysis: Analysis, inputs: Inputs, path: str) -> Inputs:
    """The inputs with the data of a file, or of standard input for "-"."""
    from reltui.reading.files.source import read_bytes, source_name

    inputs = analysis.with_content(inputs, read_bytes(path), source_name(path), inputs.options)
    return replace(inputs, path="" if path == "-" else path)


@contextmanager
def naming_options(analysis: Analysis) -> Iterator[None]:
    """Make an error in a field begin with that field's option."""
    try:
        yield
    except InputError as error:
        options = {field.name: field.option for field in analysis.fields} | {"column": "--column", "where": "--where"}
        raise InputError(f"{options[error.field]}: {error}" if error.field in options else str(error)) from None
