"""Ages that are differences: of two dates, two calendar years, or a meter's readings at fitting and at removal."""

from collections.abc import Sequence
from datetime import date, timedelta

import numpy as np

from reltui.core.checks import Array
from reltui.core.errors import InputError
from reltui.reading.life.status import status_of
from reltui.reading.options import MOVING_DATES, Question, as_option, quoted
from reltui.reading.roles import values
from reltui.reading.roles.columns import NO_STATUS, Columns
from reltui.reading.roles.common import TIMES, after_the_start
from reltui.reading.roles.layout import LIKELY, RULED_OUT, Column, Given, Role
from reltui.reading.table.column import Cells
from reltui.reading.table.headers import NAMED, PARTIAL, WHOLE
from reltui.reading.table.profile import GLANCE
from reltui.reading.table.vocabulary import ENTRY_AND_EXIT, METERS
from reltui.reading.typed.dates import EPOCH, read_date

_LATER = ("failed_on", "last_seen")
_FIRST_YEAR, _LAST_YEAR = 1900, 2100
# A spreadsheet's numbers for days in 1979 and in 2050.
_FIRST_SERIAL, _LAST_SERIAL = 29000, 55000
_METER_WORDS = METERS.split()


def calendar_unit(cells: Cells) -> str:
    """Gives "years" or "days" if the numbers look like calendar years, or like a spreadsheet's numbers for days."""
    if (cells.values[:GLANCE] < _FIRST_YEAR).any():
        return ""
    found = cells.values[~np.isnan(cells.values)]
    if not len(found):
        return ""
    if found.min() >= _FIRST_YEAR and found.max() <= _LAST_YEAR and (found % 1 == 0).all():
        return "years"
    return "days" if found.min() >= _FIRST_SERIAL and found.max() <= _LAST_SERIAL else ""


def exits_of(entry: Column, given: Given) -> list[Column]:
    """The columns such as "Age out" that go with one such as "Age in"."""
    stem, _, last = entry.header.name.rpartition(" ")
    timed = stem and last in ENTRY_AND_EXIT and (entry.header.fit("time") or entry.header.has_word(*_METER_WORDS))
    return [other for other in given.columns if timed and other.header.name == f"{stem} {ENTRY_AND_EXIT[last]}"]


def _on_one_meter(first: Column, second: Column) -> bool:
    one, other = first.header, second.header
    if (calendar := calendar_unit(first.cells)) and one.unit in ("", "years", "days"):
        return calendar == calendar_unit(second.cells)
    metered = one.has_word(*_METER_WORDS, "age") and other.has_word(*_METER_WORDS, "age")
    return metered or (one.unit == other.unit and (bool(one.unit) or not (second.values < first.values).any()))


def _weigh_installed(column: Column, found: float, given: Given) -> float:
    header = column.header
    times = [
        one
        for one in given.beside(column, "time")
        if not one.header.means(*_LATER) and one not in exits_of(column, given)
    ]
    if column.kind == "date":
        # A column of ages is taken before dates, unless its header is vague and every row has its later date.
        later = [~other.blank for other in given.beside(column, *_LATER, kind="date")]
        dated = not any(one.header.fit("time") == NAMED for one in times) and np.any(later, axis=0).all()
        return found if not times or dated else min(found, PARTIAL)
    if exits_of(column, given) and not times:
        return WHOLE if header.has_word(*_METER_WORDS) else LIKELY
    calendar = calendar_unit(column.cells)
    if found < WHOLE or header.means("entry"):
        years = calendar == "years" and header.unit in ("", "years") and not times
        return LIKELY if years else RULED_OUT
    if header.means("start") and not header.has_word("year", "date", *_METER_WORDS):
        # Inspections share their ages, or leave an end open. A meter's readings are all different.
        both = np.concatenate([column.values, *(one.values for one in given.beside(column, *_LATER)[:1])])
        counted = given.beside(column, "count", "failures", "entry")
        readings = header.unit and not counted and (both > 0).all() and len(np.unique(both)) == len(both) > 4
        return LIKELY if not times and (readings or (calendar and not header.unit)) else RULED_OUT
    if times and (calendar or not any(_on_one_meter(column, one) for one in times)):
        return PARTIAL if calendar or any(one.header.fit("time") == NAMED for one in times) else found
    return LIKELY if times else found


def _weigh_later(column: Column, found: float, given: Given) -> float:
    first, header = given["installed"], column.header
    if column.kind != first.kind or column.kind == "date":
        return found if column.kind == first.kind else RULED_OUT
    # A column such as "Failed" may hold counts or flags, and not readings.
    counts = header.means("failures") and not after_the_start(column, given)
    return found if found < WHOLE or (_on_one_meter(first, column) and not counts) else RULED_OUT


def _weigh_last_seen(column: Column, found: float, given: Given) -> float:
    first = given["installed"]
    if found >= WHOLE or "failed_on" in given or "date" in (first.kind, column.kind):
        return _weigh_later(column, found, given)
    timed = column.header.means("end", "time") and not column.header.means("failed_on")
    if column in exits_of(first, given) or (timed and _on_one_meter(first, column)):
        return WHOLE
    years = found > RULED_OUT and calendar_unit(first.cells) == calendar_unit(column.cells) == "years"
    return LIKELY if years and not column.header.means("failed_on") else found


INSTALLED = Role(
    "installed",
    "the date or meter reading at installation",
    ("installed",),
    ("date", "number"),
    ("dates", *TIMES),
    weigh=_weigh_installed,
    option="as-of",
)
_EITHER = INSTALLED._replace(rule=after_the_start, gaps=True)
FAILED_ON = _EITHER._replace(
    name="failed_on", meaning="the date or meter reading at failure", known_as=("failed_on",), weigh=_weigh_later
)
LAST_SEEN = _EITHER._replace(
    name="last_seen",
    meaning="the date or meter reading at failure or at last sight",
    known_as=("last_seen",),
    weigh=_weigh_last_seen,
)

AFTER_AS_OF = "this is after the --as-of date: give a later one, or --as-of latest"


def refuse_calendar_as_ages(columns: Columns) -> None:
    header, unit = columns["time"].header, calendar_unit(columns["time"].cells)
    dated = header.has_word("date", "дата", "datum") or (unit == "years" and header.unit == "years")
    if unit and dated and not columns.chosen("time"):
        problem = "these look like calendar dates, and an age needs the date of installation too"
        ages = as_option("column", columns["time"].answer("time"))
        remedy = f"Name its column with --column installed=HEADER; or if these are ages, give {ages}"
        raise columns.error(0, "time", f"{problem}. {remedy}")


def ages_by_subtraction(columns: Columns) -> tuple[Array, Array]:
    """The bounds of each unit's life: equal for a failure, and with an infinite end if it is right-censored."""
    dated = columns["installed"].kind == "date"
    roles = [role for role in _LATER if role in columns]
    if dated:
        installed, *later = values.dates(columns, "installed", *roles)
    else:
        installed, *later = (values.numbers(columns, role, stand_ins=values.ABSENT) for role in ("installed", *roles))
    what = "date" if dated else "reading"
    columns.refuse_first(np.isnan(installed), "installed", f"the {what} is blank")
    last = np.where(np.isnan(later[0]), later[-1], later[0])
    unseen = np.isnan(last)
    told_by_blanks = len(roles) > 1 or bool(unseen.any())
    status = status_of(columns)
    if status is None and not told_by_blanks:
        columns.warn(NO_STATUS)
    elif status is None and roles == ["last_seen"]:
        columns.notes.append(f"Each unit with a {what} in {columns['last_seen'].label} has failed.")
    failed = ~np.isnan(later[0]) if status is None else status.failed
    columns.refuse_first(failed & unseen, roles[0], f"the status says failed, but the {what} is blank")

    calendar = "days" if dated else calendar_unit(columns["installed"].cells)
    if columns.unit not in ("", calendar):
        calendar = ""
    if unseen.any():
        if not calendar:
            columns.refuse_first(unseen, roles[-1], "a unit that still runs needs its meter's present reading")
        latest = float(np.nanmax([installed, last]))
        as_of, said = as_of_day(columns, int(np.argmax(unseen)), ["installed", *roles], latest, calendar, dated)
        columns.refuse_first(unseen & (as_of < np.floor(installed)), "installed", AFTER_AS_OF)
        columns.refuse_first(failed & (np.floor(last) > as_of), roles[0], AFTER_AS_OF)
        last = np.where(unseen, end_of_day(as_of, installed, last), last)
        columns.notes.append(f"Units with no later {what} were still running on {said}.")
    columns.refuse_first(last < installed, roles[0], f"the {what} is before the installation")
    columns.unit = calendar or columns.unit
    columns.notes.append(f"Ages are the {calendar or 'differences'} between each row's {what}s.")
    age = last - installed
    return (age if status is None else np.where(status.left_censored, 0.0, age)), np.where(failed, age, np.inf)


def end_of_day(day: float, *dates: Array) -> float:
    """Observation goes on to the end of its last day. Among dates with no time of day, that is the date itself."""
    return day + any((one[~np.isnan(one)] % 1 != 0).any() for one in dates)


def _days(columns: Columns, role: str, dated: bool) -> Array:
    """In all the rows, whatever the filter. A cell that is no date gives NaN."""
    cells = columns[role].unfiltered
    return cells.days[int(values.order_of_dates(columns, list(cells)) == "mdy")] if dated else cells.values


def as_of_day(
    columns: Columns, row: int, roles: Sequence[str], latest: float, calendar: str, dated: bool
) -> tuple[float, str]:
    """The day on which the units with no later date were known to be running: on the columns' scale, and as text.

    `latest` is the last day under these roles in the rows that are used.
    """
    said, origin = columns.options.as_of, 0 if dated else values.EPOCH_SERIAL
    if not said or said.casefold() in MOVING_DATES:
        if columns.table.unfiltered is not None:
            latest = np.nanmax(np.concatenate([[latest], *(_days(columns, one, dated) for one in roles)]))
        last = f"{latest:.0f}" if calendar == "years" else str(EPOCH + timedelta(int(latest - origin)))
        today = str(date.today().year if calendar == "years" else date.today())
        if not said:
            choices = [(last, f"{last}, the latest in the file"), (today, f"{today}, which is now")]
            doubt = "this unit has no later date. Up to what date are such units known to have been running?"
            raise Question(f"{columns.table.where(row)}: {doubt}", "as-of", choices)
        said = (last, today)[MOVING_DATES.index(said.casefold())]
    if calendar == "years" and said.isascii() and said.isdigit() and len(said) == 4:
        return float(said), said
    try:
        day = read_date(said, values.order_of_dates(columns, [said]))
    except Question:
        raise InputError(f"in --as-of {quoted(said)} the day or the month could be first: write 2025-12-31") from None
    except InputError as error:
        raise InputError(f"--as-of: {error}. Write it as 2025-12-31") from None
    return float((EPOCH + timedelta(int(day))).year) if calendar == "years" else day + origin, said
