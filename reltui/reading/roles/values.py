"""The numbers, intervals, dates and names in the column that has a role."""

import unicodedata
from collections.abc import Mapping, Sequence
from itertools import chain
from operator import itemgetter

import numpy as np

from reltui.core import checks
from reltui.core.checks import Array
from reltui.core.errors import InputError
from reltui.reading.options import INCOMPLETE, Question, quoted
from reltui.reading.roles.columns import Columns
from reltui.reading.table.cell import Form, split_interval
from reltui.reading.table.column import NO_VALUE, Cells
from reltui.reading.table.decimal_mark import find_decimal
from reltui.reading.table.headers import read_header
from reltui.reading.table.status_words import state_of
from reltui.reading.table.table import WORKBOOK, lines_named
from reltui.reading.typed.dates import proven_order
from reltui.reading.typed.numbers import read_number
from reltui.reading.typed.units import conversion, same_unit

# The numbers that spreadsheets give to 1 January 1970, and to the last plausible day, in 2110.
EPOCH_SERIAL, _LAST_SERIAL = 25569, 76707
# Two columns that should agree may differ by this share, since people round the numbers that they write.
WRITTEN_TOLERANCE = 1e-3
DASHES = ("", "-", "–", "—", "−", "--", "---")
# The stand-ins of a column in which a row may have no value.
ABSENT = dict.fromkeys(NO_VALUE, np.nan)


def require_filled(columns: Columns, roles: Sequence[str], also: Sequence[int]) -> None:
    """Ask once about all the rows that lack a value for any of these roles. `also` has lines that lack them all."""
    if not (lacking := sorted((columns[role] for role in roles if columns[role].blank.any()), key=lambda c: c.index)):
        return None
    incomplete = np.logical_or.reduce([column.blank for column in lacking])
    if INCOMPLETE in columns.options.row and not incomplete.all():
        return columns.leave_out(incomplete, "incomplete", doubtful=True)
    lines, where = [*columns.table.lines[incomplete].tolist(), *also], " or ".join(one.label for one in lacking)
    rows, them = ("1 row has", "it") if len(lines) == 1 else (f"{len(lines):,} rows have", "them")
    problem = f"{columns.table.prefix}{rows} a blank or NA in {where}: {lines_named(lines)}."
    if incomplete.all():
        raise InputError(problem)
    choices = [(f"{INCOMPLETE}=skip", f"Leave {them} out")]
    raise Question(f"{problem} Fill {them} in, or leave {them} out.", "row", choices)


def numbers(
    columns: Columns,
    role: str,
    cells: Cells | None = None,
    stand_ins: Mapping[str, float] | None = None,
    timed: bool = True,
    censored: bool = False,
) -> Array:
    """`stand_ins` gives values to words such as "*". `timed` allows a unit, and `censored` the + in `120+`."""
    cells = columns[role].cells if cells is None else cells
    if timed and any(map(_is_in_parts, cells.forms)) and any(form.shape.endswith("m") for form in cells.forms):
        # Beside `1h 30m`, the m of `45m` is no multiplier.
        cells = Cells.of([f"{cell}in" if cell.endswith("m") else cell for cell in cells])
    values = with_marks_settled(columns, role, cells, timed)
    readable = ~np.isnan(values) & cells.where(
        lambda form: (
            (form.kind == "number" or timed)
            and (censored or not form.censored)
            and (not form.unit or (timed and form.unit[0].isalpha()))
        )
    )
    for word, value in (stand_ins or {}).items():
        if (standing := cells.equal_to(word)).any():
            values, readable = np.where(standing, value, values), readable | standing
    if not readable.all():
        row = int(np.argmin(readable))
        raise columns.error(row, role, _problem_with(cells[row], timed))
    return _in_one_unit(columns, role, cells, values) if timed else values


def _is_in_parts(form: Form) -> bool:
    return form.kind == "duration" and bool(form.unit)


def _problem_with(cell: str, timed: bool) -> str:
    if not cell:
        return "the cell is blank"
    try:
        read_number(cell, decimal="point")
    except InputError as error:
        return error.problem
    return f"{quoted(cell)} is not a {'time' if timed else 'count'}"


def with_marks_settled(columns: Columns, role: str, cells: Cells, timed: bool) -> Array:
    if not any(form.ambiguous_mark for form in cells.forms):
        return cells.values
    row = int(np.argmax(cells.where(lambda form: form.ambiguous_mark)))
    decimal = columns.options.decimal or find_decimal(cells, columns.table.whole, whole=not timed)
    own, value = cells.form(row).ambiguous_mark, cells.values[row]
    readings = {mark: f"{value if mark == own else 1000 * value:.12g}" for mark in ("comma", "point")}
    if not decimal:
        choices = [(mark, f"It is {shown}: the decimal mark is a {mark}") for mark, shown in readings.items()]
        doubt = f"{quoted(cells[row])} could be {' or '.join(readings.values())}."
        raise Question(f"{columns.place(row, role)}: {doubt}", "decimal", choices)
    if not columns.options.decimal and ((own, decimal) != ("point", "point") or columns.table.separator == WORKBOOK):
        columns.warn(f"In {columns[role].label}, {quoted(cells[row])} was read as {readings[decimal]}.")
    grouped = cells.where(lambda form: form.ambiguous_mark not in ("", decimal))
    return np.where(grouped, np.round(1000 * cells.values, 6), cells.values)


def _in_one_unit(columns: Columns, role: str, cells: Cells, values: Array) -> Array:
    def note(unit: str, row: int) -> None:
        if unit and columns.unit and not same_unit(unit, columns.unit):
            problem = f"this is in {unit}, but other times are in {columns.unit}: use one unit throughout"
            raise columns.error(row, role, problem)
        columns.unit = columns.unit or unit

    header, named = columns[role].heading.casefold(), columns[role].header.unit
    units = {form.unit for form in cells.forms} - {""}
    clock, in_parts = cells.are("duration"), cells.where(_is_in_parts)
    if not named and clock.any() and "mm:ss" not in header.replace("h:mm", ""):
        bare = cells.where(lambda form: form.kind == "number" and not form.unit) & (values != 0)
        others = f"like {cells[int(np.argmax(in_parts))]}" if in_parts.any() else "h:mm"
        columns.refuse_first(bare, role, f"this has no unit, and other times are {others}: write it as they are")
    if in_parts.any():
        named = named or "hours"
        factors = {unit: factor for unit in units if (factor := conversion(unit, named))}
        values = np.where(clock & ~in_parts, values * factors.get("hours", 1), values)
        for unit, factor in factors.items():
            values = np.where(cells.in_unit(unit), values * factor, values)
        units -= factors.keys()
        row = int(np.argmax(in_parts))
        columns.notes.append(f"Times such as {cells[row]} were added up: that one is {values[row]:g} {named}.")
    elif clock.any():
        if "mm:ss" in header and "h:mm" not in header:
            # Read as h:mm, the same digits give minutes.
            named = "minutes"
        else:
            if conversion("hours", named or "hours") != 1 and "h:mm" not in header:
                columns.refuse_first(clock, role, f"this reads as hours and minutes, but the header says {named}")
            named = "hours"
            columns.notes.append(f"Times such as {cells[int(np.argmax(clock))]} were read as hours and minutes.")
    note(named, 0)
    for row, unit in sorted((int(np.argmax(cells.in_unit(unit))), unit) for unit in units):
        note(unit, row)
    # A column beside the times may name each one's unit.
    for column in [column for column in columns.unused("text") if column.header.means("unit_name")]:
        texts, codes = column.cells.distinct
        if len(texts) < 10 and all(found := [read_header(f"time ({text})").unit for text in texts]):
            for code, unit in enumerate(found):
                note(unit, int(np.argmax(codes == code)))
            columns["unit"] = column
    return values


def counts(columns: Columns, role: str, blank: float | None = None) -> Array:
    """`blank` is the value of an empty cell or a dash, if one is allowed."""
    if blank == 0 and columns[role].cells.are("blank").any():
        columns.notes.append(f"Blank cells in {columns[role].label} were read as 0.")
    marks = () if blank is None else DASHES if blank == 0 else (*DASHES, *NO_VALUE, "x", "х")
    found = numbers(columns, role, stand_ins=dict.fromkeys(marks, blank or 0), timed=False)
    with columns.locating():
        checks.counts(role, np.nan_to_num(found))
    return found


def optional_counts(columns: Columns, role: str, blank: float | None = None) -> Array | None:
    if role not in columns:
        return None
    if columns[role].cells.are("blank").all():
        columns.drop(role, "empty")
        return None
    return counts(columns, role, blank)


def increments(columns: Columns, role: str) -> Array:
    """The counts that a running total adds in each row."""
    totals = counts(columns, role)
    before = np.append(0.0, totals[:-1])
    with columns.locating():
        checks.each_row(role, totals >= before, "a running total cannot fall ({} after {})", totals, before)
    columns.notes.append(f"{columns[role].subject} was taken for a running total.")
    return np.diff(totals, prepend=0.0)


def intervals(columns: Columns, role: str, open_ends: bool = False) -> tuple[Array, Array]:
    """The starts and ends of cells like `0 – 100`. With `open_ends`, also of `<100`, and of `>500` or `500+`."""
    texts, codes = columns[role].cells.distinct
    pairs = []
    for code, cell in enumerate(texts):
        pair = split_interval(cell)
        if open_ends and not pair and cell[:1] in ("<", "≤"):
            pair = "0", cell.lstrip("<≤= ")
        elif open_ends and not pair and (cell[:1] in (">", "≥") or cell.endswith("+")):
            pair = cell.lstrip(">≥= ").removesuffix("+"), "inf"
        if not pair:
            row = int(np.argmax(codes == code))
            raise columns.error(row, role, f"{quoted(cell)} is not an interval such as 0 - 100")
        pairs.append(pair)
    starts, ends = (Cells.of([pairs[code][side] for code in codes.tolist()]) for side in (0, 1))
    return numbers(columns, role, starts), numbers(columns, role, ends, {"inf": np.inf})


def dates(columns: Columns, *roles: str) -> list[Array]:
    """Columns of dates in days since 1970, NaN where there is none. The order of day and month is taken from all."""
    order = _order_in(columns, [columns[role].unfiltered for role in roles])
    found = []
    for role in roles:
        cells = columns[role].cells
        # A date that has lost its format in a spreadsheet is the number of its day.
        serial = (cells.values > EPOCH_SERIAL) & (cells.values < _LAST_SERIAL)
        days = np.where(serial, cells.values - EPOCH_SERIAL, cells.days[int(order == "mdy")])
        if (unread := np.isnan(days) & ~cells.missing).any():
            unread &= ~cells.where(lambda form: state_of(form.shape) == "suspended")
        if unread.any():
            row = int(np.argmax(unread))
            wanted = "a day of the calendar" if cells.form(row).kind == "date" else "a date"
            raise columns.error(row, role, f"{quoted(cells[row])} is not {wanted}")
        found.append(days)
    return found


def order_of_dates(columns: Columns, texts: list[str]) -> str:
    return _order_in(columns, [Cells.of(texts)])


def _order_in(columns: Columns, dated: list[Cells]) -> str:
    days = np.hstack([np.zeros((2, 0)), *(cells.days for cells in dated)])
    if (order := columns.options.dates or proven_order(days)) == "either":
        first = Cells.joined(dated)[int(np.argmax(np.abs(days[0] - days[1]) > 0))]
        doubt = f"{columns.table.prefix}In {quoted(first)} the day or the month could be first."
        raise Question(doubt, "dates", [("dmy", "Day, month, year"), ("mdy", "Month, day, year")])
    return order


def label_key(text: str) -> str:
    """A name as it is compared: its case, its spacing and the width of its letters do not count."""
    return unicodedata.normalize("NFKC", " ".join(text.split())).casefold()


def labels(columns: Columns, role: str) -> list[str] | None:
    """A column of names, each in its first spelling. A blank repeats the name above, even in a row left out."""
    if role not in columns or (cells := columns[role].cells).are("blank").all():
        return None
    columns.refuse_first(cells.are("error"), role, f"an error cannot be the name of the {role}")
    table, written = columns.table, list(cells)
    if "" in written:
        columns.warn(f"A blank {role} was taken to be the same as the one above it.")
        parts = [table] if table.left_out is None else [table, table.left_out]
        rows = (zip(part.lines.tolist(), part.columns[columns[role].index], strict=True) for part in parts)
        above, last = {}, "(no name)"
        for line, cell in sorted(chain(*rows), key=itemgetter(0)):
            above[line] = last = cell or last
        written = [cell or above[line] for line, cell in zip(table.lines.tolist(), written, strict=True)]
    spellings: dict[str, str] = {}
    names = {cell: spellings.setdefault(label_key(cell), cell) for cell in dict.fromkeys(written)}
    return [names[cell] for cell in written]
