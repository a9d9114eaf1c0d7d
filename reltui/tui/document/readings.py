"""The readings that the user has confirmed, saved by the analysis and the table's headers."""

import json
from dataclasses import replace
from typing import TYPE_CHECKING, Any, NamedTuple

from reltui.analyses import analysis as analysis_named
from reltui.analyses.declaration.analysis import Analysis
from reltui.analyses.declaration.inputs import Inputs
from reltui.core.errors import InputError
from reltui.reading.options import MOVING_DATES, Question, ReadOptions
from reltui.reading.recognise import readers_of
from reltui.reading.table.profile import Profile
from reltui.reading.table.status_words import keys_in
from reltui.tui.document.saved_inputs import options_from_state, options_to_state
from reltui.tui.document.store import Store, expect

if TYPE_CHECKING:
    from reltui.reading.roles.records import Account

NAME = "readings"
MOST_REMEMBERED = 200
# The roles that say which rows are failures: by each cell's value, or by its being filled in or blank.
VALUE_ROLES = ("status", "kind", "state")
STATUS_ROLES = (*VALUE_ROLES, "mode", "survived")


class Confirmed(NamedTuple):
    """A reading, without the answers that belong to one file: its sheet, its choice of rows and its date."""

    options: ReadOptions
    # The values that the status column had.
    statuses: tuple[str, ...]
    # Which of the offered dates was taken for --as-of, such as the latest in the file. None for a typed one.
    as_of_choice: int | None


class Recalled(NamedTuple):
    options: ReadOptions
    outcome: "Account | InputError"
    new_statuses: tuple[str, ...] = ()


def try_reading(analysis: Analysis, inputs: Inputs, options: ReadOptions) -> "Account | InputError":
    try:
        return analysis.read(replace(inputs, options=options)).account
    except InputError as error:
        return error


def _dates_offered(analysis: Analysis, inputs: Inputs, options: ReadOptions) -> list[str]:
    asked = try_reading(analysis, inputs, replace(options, as_of="", where=()))
    return [date for date, _ in asked.choices] if isinstance(asked, Question) and asked.option == "as-of" else []


def with_moving_date(analysis: Analysis, inputs: Inputs) -> Inputs:
    """If the date up to which units were running is the file's latest or today's, with the word for that."""
    dates = _dates_offered(analysis, inputs, inputs.options) if inputs.options.as_of else []
    word = dict(zip(reversed(dates), reversed(MOVING_DATES), strict=False)).get(inputs.options.as_of)
    return replace(inputs, options=replace(inputs.options, as_of=word)) if word else inputs


def _statuses(inputs: Inputs, account: "Account") -> tuple[str, ...]:
    assert inputs.table is not None
    columns = [inputs.table.columns[index] for role, index in account.roles.items() if role in STATUS_ROLES]
    return tuple(value for cells in columns for value in Profile(cells.only(account.used_rows)).codes)


def _lasting(options: ReadOptions) -> ReadOptions:
    return replace(options, sheet="", as_of="").with_choice_of_rows(ReadOptions())


def confirm(analysis: Analysis, inputs: Inputs, account: "Account") -> tuple[ReadOptions, Confirmed]:
    """The options that spell out a reading with each role's column, and what to remember of it."""
    assert analysis.table and inputs.table is not None
    declared = {role.name for role in analysis.table.roles}
    named = {role: inputs.table.name_of(index) for role, index in account.roles.items() if role in declared}
    options = replace(inputs.options, confirm=True)
    spelled = replace(options, column={**options.column, **named})
    again = try_reading(analysis, inputs, spelled)
    if not isinstance(again, InputError) and (again.roles, again.summary) == (account.roles, account.summary):
        options = spelled
    dates = _dates_offered(analysis, inputs, options) if options.as_of else []
    choice = dates.index(options.as_of) if options.as_of in dates else None
    return options, Confirmed(_lasting(options), _statuses(inputs, account), choice)


def recall(analysis: Analysis, inputs: Inputs, confirmed: Confirmed | None) -> Recalled:
    """Read a file as its like was confirmed, unless it came with other answers."""
    given = inputs.options
    # A file's own decimal mark may have been asked for as it was loaded.
    unanswered = ReadOptions(decimal=given.decimal)
    if confirmed is None or _lasting(given) not in (unanswered, confirmed.options):
        return Recalled(given, try_reading(analysis, inputs, given))
    decimal = given.decimal or confirmed.options.decimal
    options = replace(confirmed.options, sheet=given.sheet, as_of=given.as_of, decimal=decimal).with_choice_of_rows(
        given
    )
    if confirmed.as_of_choice is not None:
        dates = dict(enumerate(_dates_offered(analysis, inputs, options)))
        options = replace(options, as_of=dates.get(confirmed.as_of_choice, given.as_of))
    outcome = try_reading(analysis, inputs, options)
    if isinstance(outcome, InputError):
        return Recalled(replace(options, confirm=False), outcome)
    new = tuple(value for value in _statuses(inputs, outcome) if value not in confirmed.statuses)
    return Recalled(replace(options, confirm=not new), outcome, new)


def parse_readings(state: dict[str, Any]) -> dict[str, Confirmed]:
    readings = {}
    for key, saved in expect(dict, state.get("readings")).items():
        options = options_from_state(expect(dict, saved).get("options"))
        statuses = tuple(expect(str, value) for value in expect(list, saved.get("statuses")))
        choice = saved.get("as_of_choice")
        readings[key] = Confirmed(options, statuses, None if choice is None else expect(int, choice))
    return readings


def _agrees(earlier: ReadOptions, later: ReadOptions) -> bool:
    """Whether the statuses that were confirmed earlier still mean what they did."""
    return replace(later, failed=earlier.failed) == earlier and keys_in(earlier.failed) <= keys_in(later.failed)


def _key(command: str, inputs: Inputs) -> str:
    """Empty for a table with no headers, which nothing tells from another."""
    headers = inputs.table.headers if inputs.table is not None else ()
    return json.dumps([command, *headers]) if any(headers) else ""


class Readings:
    def __init__(self, store: Store) -> None:
        self._store = store
        self._saved = store.read(NAME, parse_readings) or {}
        self._own: dict[str, Confirmed] = {}

    def find(self, command: str, inputs: Inputs) -> Confirmed | None:
        """A reading that was confirmed for another analysis serves too, if the table means the same there."""
        readings, declared = self._saved | self._own, analysis_named(command).table
        for reader in dict.fromkeys([command, *readers_of(command, inputs.table)]):
            if declared and (found := readings.get(_key(reader, inputs))):
                return found if reader == command else found._replace(options=declared.options_from(found.options))
        return None

    def remember(self, command: str, inputs: Inputs, confirmed: Confirmed) -> None:
        if not (key := _key(command, inputs)):
            return
        if (earlier := self.find(command, inputs)) and _agrees(earlier.options, confirmed.options):
            confirmed = confirmed._replace(statuses=tuple(dict.fromkeys(earlier.statuses + confirmed.statuses)))
        own = self._own = self._own | {key: confirmed}

        def state() -> dict[str, Any]:
            # Another copy of reltui may have confirmed others meanwhile.
            saved = self._store.read(NAME, parse_readings) or {}
            latest = [*(pair for pair in saved.items() if pair[0] not in own), *own.items()][-MOST_REMEMBERED:]
            return {
                "readings": {key: one._asdict() | {"options": options_to_state(one.options)} for key, one in latest}
            }

        self._store.write(NAME, state, parse_readings)
