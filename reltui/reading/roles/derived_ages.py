"""Ages that are differences: of two dates, two calendar years, or a meter's readings at fitting and at removal."""

from datetime import date, timedelta

import numpy as np

from reltui.core.checks import Array
from reltui.core.errors import InputError
from reltui.reading.options import Question, quoted
from reltui.reading.roles import values
from reltui.reading.roles.assignment import Columns
from reltui.reading.roles.status_search import find_status
from reltui.reading.table.column import NO_VALUE, Cells
from reltui.reading.table.headers import Role
from reltui.reading.table.vocabulary import ENTRY_AND_EXIT, METERS
from reltui.reading.typed.dates import EPOCH, read_date

AGE_ROLES = (
    Role("installed", "the date or meter reading at installation", ("installed",), ("date",)),
    Role("failed_on", "the date or meter reading at failure", ("failed_on",), ("date",)),
    Role("last_seen", "the date or meter reading at failure or at last sight", ("last_seen",), ("date",)),
)
_LATER = ("failed_on", "last_seen")
_FIRST_YEAR, _LAST_YEAR = 1900, 2100
# A spreadsheet's numbers for days in 1979 and in 2050.
_FIRST_SERIAL, _LAST_SERIAL = 29000, 55000
_METER_WORDS = METERS.split()


def calendar_unit(cells: Cells) -> str:
    """Gives "years" or "days" if the numbers look like calendar years, or like a spreadsheet's numbers for days."""
    found = cells.values[~np.isnan(cells.values)]
    if not len(found):
        return ""
    if found.min() >= _FIRST_YEAR and found.max() <= _LAST_YEAR and (found % 1 == 0).all():
        return "years"
    return "days" if found.min() >= _FIRST_SERIAL and found.max() <= _LAST_SERIAL else ""


def has_differences(columns: Columns) -> bool:
    """Whether the ages must be found by subtraction. If so, columns of numbers are given their roles."""
    if columns.chosen("installed") and columns.has("installed"):
        return True
    if columns.chosen("time", "start", "installed"):
        return False
    if "date" in columns.kinds and not columns.named_outright("time"):
        later = [index for role in _LATER for index in columns.candidates(role)]
        if columns.has("time"):
            dated = [columns.table.columns[index].are("date") for index in later]
            if columns.has("installed") and dated and np.logical_or.reduce(dated).all():
                return True
        elif not columns.has("start") and (columns.kinds.count("date") > 1 or (columns.has("installed") and later)):
            return True
    if _has_readings(columns) or _has_entry_and_exit(columns):
        return True
    _ask_about_two_years(columns)
    return False


def _in_years(columns: Columns) -> list[int]:
    return [index for index in columns.unclaimed("number") if calendar_unit(columns.table.columns[index]) == "years"]


def _ask_about_two_years(columns: Columns) -> None:
    """Two columns of calendar years under headers that we do not know, and no other time."""
    years = _in_years(columns)
    timed = [index for index in columns.unclaimed("number") if "time" in columns.headers[index].fits]
    other_units = any(columns.headers[index].unit not in ("", "years") for index in years)
    if len(years) != 2 or not set(timed) <= set(years) or other_units:
        return
    first, second = sorted(years, key=lambda index: np.nanmean(columns.table.columns[index].values))
    if not (columns.table.columns[second].values < columns.table.columns[first].values).any():
        raise _calendar_question(columns, first, "years")


def _exits_for(columns: Columns, entry: int) -> list[int]:
    """The columns such as "Age out" that go with one such as "Age in"."""
    stem, _, last = columns.headers[entry].name.rpartition(" ")
    wanted = f"{stem} {ENTRY_AND_EXIT.get(last)}"
    return [index for index in columns.unclaimed("number") if stem and columns.headers[index].name == wanted]


def _has_entry_and_exit(columns: Columns) -> bool:
    for index in columns.unclaimed("number"):
        header = columns.headers[index]
        if ("time" in header.fits or header.has_word(*_METER_WORDS)) and (exits := _exits_for(columns, index)):
            if any(other not in (index, *exits) for other in columns.candidates("time")):
                return False
            if header.has_word(*_METER_WORDS):
                columns.used["installed"] = index
                return True
            choices = [
                columns.choice("entry", index, "the age at which each unit came under observation"),
                columns.choice("installed", index, "a meter's reading, and the age is the difference"),
            ]
            both = f"{columns.subject(index)} and {columns.label(exits[0])}"
            raise columns.question(f"{both} could be two ages, or a meter's two readings.", choices)
    return False


def _has_readings(columns: Columns) -> bool:
    for first in columns.meaning("installed", "number"):
        header, calendar = columns.headers[first], calendar_unit(columns.table.columns[first])
        if header.means("entry"):
            continue
        later = [index for role in _LATER for index in columns.meaning(role, "number") if index != first]
        if calendar and header.unit in ("", "years", "days"):
            later = [index for index in later if calendar_unit(columns.table.columns[index]) == calendar]
        else:
            later = [index for index in later if _on_one_meter(columns, first, index)]
        other_times = [index for index in columns.candidates("time") if index not in (first, *later)]
        if header.means("start") and not header.has_word("year", "date", *_METER_WORDS):
            if calendar and later and not header.unit and not other_times:
                raise _calendar_question(columns, first, calendar)
            if later and header.unit and not other_times and _look_like_readings(columns, first, later[0]):
                choices = [
                    columns.choice("installed", first, "a meter's reading, and the age is the difference"),
                    columns.choice("start", first, "an age at an inspection, after which the unit failed"),
                ]
                raise columns.question(f"{columns.subject(first)} could be a meter's reading, or an age.", choices)
        elif later and not (other_times and (calendar or columns.named_outright("time"))):
            return True
        elif not calendar and any(_on_one_meter(columns, first, index) for index in other_times):
            doubt = f"{columns.subject(other_times[0])} could be an age, or a meter's reading at removal."
            choices = [
                columns.choice("installed", first, "the ages are the differences from this"),
                columns.choice("time", other_times[0], "these are the ages"),
                columns.choice("entry", first, "the units were this old when they were fitted"),
            ]
            if not columns.chosen("entry"):
                raise columns.question(doubt, choices)
    return False


def _look_like_readings(columns: Columns, first: int, second: int) -> bool:
    """Inspections share their ages, or leave an end open. A meter's readings are all different."""
    both = np.append(columns.table.columns[first].values, columns.table.columns[second].values)
    counted = any(map(columns.has, ("count", "failures", "entry")))
    return not counted and bool((both > 0).all()) and len(np.unique(both)) == len(both) > 4


def _on_one_meter(columns: Columns, first: int, second: int) -> bool:
    one, other = columns.headers[first], columns.headers[second]
    metered = one.has_word(*_METER_WORDS, "age") and other.has_word(*_METER_WORDS, "age")
    # A bare "Fitted" and "Removed" are readings if they are all the numbers that could be times.
    readings, later = columns.table.columns[first].values, columns.table.columns[second].values
    bare = not one.unit and not other.unit and not columns.has("time") and not (later < readings).any()
    return metered or bare or (bool(one.unit) and one.unit == other.unit)


def _calendar_question(columns: Columns, index: int, unit: str) -> Question:
    what = "calendar years" if unit == "years" else "a spreadsheet's numbers for dates"
    choices = [
        columns.choice("installed", index, f"they are {what}, and the ages are the differences"),
        columns.choice("start", index, "they are ages, at the start of an interval"),
    ]
    return columns.question(f"The numbers in {columns.label(index)} could be {what}, or ages.", choices)


def refuse_calendar_as_ages(columns: Columns) -> None:
    header, unit = columns.header("time"), calendar_unit(columns.cells("time"))
    dated = header.has_word("date", "дата", "datum") or (unit == "years" and header.unit == "years")
    if unit and dated and not columns.chosen("time"):
        title = columns.table.name_of(columns.used["time"])
        problem = "these look like calendar dates, and an age needs the date of installation too"
        remedy = f'Name its column with --column installed=HEADER; or if these are ages, give --column "time={title}"'
        raise columns.error(0, "time", f"{problem}. {remedy}")


def ages_by_subtraction(columns: Columns) -> tuple[Array, Array]:
    """The bounds of each unit's life: equal for a failure, and with an infinite end if it is right-censored."""
    dated = _assign_roles(columns)
    roles = [role for role in _LATER if role in columns.used]
    if dated:
        installed, *later = values.dates(columns, "installed", *roles)
    else:
        absent = dict.fromkeys(NO_VALUE, -np.inf)
        installed, *later = (values.numbers(columns, role, stand_ins=absent) for role in ("installed", *roles))
        installed, *later = (np.where(np.isinf(column), np.nan, column) for column in (installed, *later))
    what = "date" if dated else "reading"
    columns.refuse_first(np.isnan(installed), "installed", f"the {what} is blank")
    last = np.where(np.isnan(later[0]), later[-1], later[0])
    unseen = np.isnan(last)
    told_by_blanks = len(roles) > 1 or bool(unseen.any())
    status = find_status(columns, last - installed, ask=not told_by_blanks and roles != ["failed_on"])
    if status is None and not told_by_blanks:
        columns.assume_all_failed()
    elif status is None and roles == ["last_seen"]:
        status = find_status(columns, ask=True)
        columns.notes.append(f"Each unit with a {what} in {columns.label(columns.used['last_seen'])} has failed.")
    failed = ~np.isnan(later[0]) if status is None else status.failed
    columns.refuse_first(failed & unseen, roles[0], f"the status says failed, but the {what} is blank")

    calendar = "days" if dated else calendar_unit(columns.cells("installed"))
    if columns.unit not in ("", calendar):
        calendar = ""
    if unseen.any():
        if not calendar:
            columns.refuse_first(unseen, roles[-1], "a unit that still runs needs its meter's present reading")
        as_of = as_of_day(columns, int(np.argmax(unseen)), float(np.nanmax([installed, last])), calendar, dated)
        columns.refuse_first(unseen & (as_of < installed), "installed", "this is after the --as-of date")
        columns.refuse_first(failed & (np.floor(last) > as_of), roles[0], "this is after the --as-of date")
        last = np.where(unseen, as_of, last)
        columns.notes.append(f"Units with no later {what} were still running on {columns.options.as_of}.")
    columns.refuse_first(last < installed, roles[0], f"the {what} is before the installation")
    columns.unit = calendar or columns.unit
    columns.notes.append(f"Ages are the {calendar or 'differences'} between each row's {what}s.")
    age = last - installed
    return (age if status is None else np.where(status.left_censored, 0.0, age)), np.where(failed, age, np.inf)


def _assign_roles(columns: Columns) -> bool:
    """Choose the columns to subtract. Returns whether they hold dates, and not numbers."""
    readings = columns.meaning("installed", "number")
    if readings and not columns.has("installed") and columns.kinds.count("date") < 2:
        columns.used["installed"] = readings[0]
    first = columns.need("installed")
    dated = columns.kinds[first] == "date"
    for role in _LATER:
        if dated or columns.chosen(role):
            columns.find(role)
        elif found := [index for index in columns.meaning(role, "number") if _is_later(columns, index)]:
            columns.used[role] = max(found, key=lambda index: _on_one_meter(columns, first, index))
    if not any(role in columns.used for role in _LATER):
        others = [] if dated else [*_exits_for(columns, first), *columns.candidates("end"), *columns.candidates("time")]
        if not dated and not others:
            others = _in_years(columns)
        columns.used["last_seen"] = others[0] if others else columns.need("last_seen")
    return dated


def _is_later(columns: Columns, index: int) -> bool:
    """Whether a column such as "Failed" holds readings, and not counts or flags."""
    later, first = columns.table.columns[index].values, columns.cells("installed").values
    return not columns.headers[index].means("failures") or not (later < first).any()


def as_of_day(columns: Columns, row: int, latest: float, calendar: str, dated: bool) -> float:
    """The day on which the units with no later date were known to be running, on the scale of the columns."""
    said, origin = columns.options.as_of, 0 if dated else values.EPOCH_SERIAL
    if not said:
        last = f"{latest:.0f}" if calendar == "years" else str(EPOCH + timedelta(int(latest - origin)))
        today = str(date.today().year if calendar == "years" else date.today())
        choices = [(last, f"{last}, the latest in the file"), (today, f"{today}, which is now")]
        doubt = "this unit has no later date. Up to what date are such units known to have been running?"
        raise Question(f"{columns.table.where(row)}: {doubt}", "as-of", choices)
    if calendar == "years" and said.isascii() and said.isdigit() and len(said) == 4:
        return float(said)
    try:
        day = read_date(said, values.order_of_dates(columns, [said]))
    except Question:
        raise InputError(f"in --as-of {quoted(said)} the day or the month could be first: write 2025-12-31") from None
    except InputError as error:
        raise InputError(f"--as-of: {error}. Write it as 2025-12-31") from None
    return float((EPOCH + timedelta(int(day))).year) if calendar == "years" else day + origin
