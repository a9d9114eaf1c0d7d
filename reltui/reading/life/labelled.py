"""Life data with a column of groups or of failure modes. That column is claimed before any role is guessed."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from reltui.core.checks import Indices, Mask
from reltui.core.errors import InputError
from reltui.core.life.compare.labels import BLANK, MOST_NAMES, Labels, Sample, labels_of, name_key, sample_of
from reltui.core.life.compare.modes import UNKNOWN
from reltui.reading.life.data import LIFE_ROLES, checked_life, life_rows
from reltui.reading.options import Question, ReadOptions, quoted
from reltui.reading.roles.assignment import NO_STATUS, Columns, column_named
from reltui.reading.roles.records import Records, quiet_overflow, records
from reltui.reading.roles.status_column import STATUS
from reltui.reading.roles.status_search import MODE, is_plain
from reltui.reading.table.column import NO_VALUE
from reltui.reading.table.headers import Role
from reltui.reading.table.status_words import are_states, key_of, keys_in, state_of
from reltui.reading.table.table import Table, lines_named

GROUP = Role("group", "the group")
MODES = Role("modes", "the failure mode")


class Labelled(NamedTuple):
    sample: Sample
    labels: Labels
    # The title of the labels' column.
    column: str


@quiet_overflow
def read_groups(table: Table, options: ReadOptions, header: str) -> Records[Labelled]:
    columns, labels = _claimed(table, options, GROUP, header, "by")
    index = columns.used[GROUP.name]
    states = set(map(state_of, labels.names))
    says_status = columns.headers[index].means(*STATUS.known_as) and is_plain(columns, index)
    sample, row = _sample(columns)
    if (says_status or states == {"failed", "suspended"}) and columns.no_status and not columns.chosen("status"):
        raise InputError(f"{columns.label(index)} says which units failed, so it cannot be their group", field="by")
    blank = row[(labels.codes[row] == BLANK) & (sample.counts > 0)]
    if blank.size:
        problem = "the group is blank: fill it in, or leave the row out. For a column of failure modes, use --modes"
        raise columns.error(int(blank.min()), GROUP.name, problem)
    return records(Labelled(sample, Labels(labels.names, labels.codes[row]), table.title(index)), columns)


@quiet_overflow
def read_modes(table: Table, options: ReadOptions, header: str) -> Records[Labelled]:
    """A status column says which units failed. Without one, a row with no mode is a suspension."""
    columns, labels = _claimed(table, options, MODES, header, "modes")
    sample, row = _sample(columns)
    labels = Labels(labels.names, labels.codes[row])
    empty = _among(labels, [name for name in labels.names if name_key(name) in NO_VALUE]) | (labels.codes == BLANK)
    zero = _among(labels, ["0"])
    if columns.no_status:
        survived = _survivors(columns, labels, empty | zero)
        sample = sample._replace(end=np.where(survived, np.inf, sample.end))
    else:
        # A code of 0 is a mode like any other, unless it is what the suspensions have.
        if (zero & ~sample.failed).any():
            empty |= zero
        _note_disagreements(columns, sample, labels, empty, row)
        labels = labels.only(~empty)
    return records(Labelled(sample, labels, table.title(columns.used[MODES.name])), columns)


def _claimed(table: Table, options: ReadOptions, role: Role, header: str, field: str) -> tuple[Columns, Labels]:
    """The table with the named column set apart, and that column's label for each of the table's rows."""
    if (index := column_named(table, header)) is None:
        raise InputError(f"there is no column {quoted(header)}. {table.list_columns()}", field=field)
    chosen = dict(options.column)
    if role is MODES and MODE.name in chosen and column_named(table, chosen[MODE.name]) == index:
        del chosen[MODE.name]
    columns = Columns(table, replace(options, column=chosen | {role.name: table.name_of(index)}), (*LIFE_ROLES, role))
    cells = columns.cells(role.name)
    columns.refuse_first(cells.are("error"), role.name, "the cell holds an error, not a name")
    texts, codes = cells.distinct
    labels = labels_of(texts, codes.astype(np.intp))
    if role is GROUP and len(labels.names) > MOST_NAMES:
        found = f"{columns.label(index)} has {len(labels.names)} different values"
        raise InputError(f"{found}, and the limit is {MOST_NAMES} groups", field=field)
    first: dict[str, str] = {}
    for text in texts:
        if name_key(text) and (spelt := first.setdefault(name_key(text), text)) != text:
            columns.notes.append(f"{quoted(text)} and {quoted(spelt)} were taken for the same name.")
    return columns, labels


def _sample(columns: Columns) -> tuple[Sample, Indices]:
    """The units, and the row of the table that each entry comes from."""
    rows, entry = life_rows(columns)
    checked_life(columns, rows, entry)
    row = np.arange(len(rows.start)) if rows.row is None else rows.row
    for role in ("at_risk", "survivors"):
        _refuse_running_total(columns, role)
    if "failures" in columns.used and columns.header("failures").means("cumulative_failures"):
        _refuse_running_total(columns, "failures")
    return sample_of(rows.start, None, rows.end, rows.counts, None if entry is None else entry[row]), row


def _refuse_running_total(columns: Columns, role: str) -> None:
    if role in columns.used:
        raise InputError(
            f"{columns.table.prefix}{columns.label(columns.used[role])} runs on from row to row, so it cannot be "
            "split by group or mode. Give each row its own numbers of failures and suspensions"
        )


def _among(labels: Labels, names: list[str]) -> Mask:
    return np.isin(labels.codes, [code for code, name in enumerate(labels.names) if name in names])


def _for_survivors(labels: Labels) -> list[str]:
    return [name for name in labels.names if state_of(name) in ("suspended", "ambiguous")]


def _survivors(columns: Columns, labels: Labels, empty: Mask) -> Mask:
    """The right-censored rows, in a table where only the column of modes shows them."""
    named, column = _for_survivors(labels), columns.label(columns.used[MODES.name])
    if said := keys_in(columns.options.failed):
        named = [name for name in labels.names if key_of(name) not in said]
    elif empty.any() or any(len(name) > 1 for name in named):
        # Beside a plainer sign of a survivor, an S or a C is the name of a mode.
        named = [name for name in named if len(name) > 1]
    elif named and not are_states(labels.names):
        choices = [(name, f"{quoted(name)} is a failure mode") for name in labels.names]
        doubt = f"{quoted(named[0])} in {column} may be a mode, or a suspension. Which values are failure modes?"
        likely = [name for name in labels.names if name not in named]
        raise Question(columns.table.prefix + doubt, "failed", choices, several=True, suggested=likely)
    survived = empty | _among(labels, named)
    if survived.any():
        columns.notes.remove(NO_STATUS)
        columns.guesses.remove(NO_STATUS)
        signs = list(map(quoted, named))
        if empty.any():
            signs.insert(0, "no mode")
        columns.notes.append(f"The rows with {' or '.join(signs)} in {column} were taken for suspensions.")
    return survived


def _note_disagreements(columns: Columns, sample: Sample, labels: Labels, empty: Mask, row: Indices) -> None:
    def lines(rows: Mask) -> str:
        return lines_named(columns.table.lines[np.unique(row[rows])].tolist())

    if (unnamed := sample.failed & empty).any():
        columns.warn(
            f'Failures with no mode were fitted as the mode "{UNKNOWN}". '
            f"If they belong to the other modes, curing those gains more than is shown. See {lines(unnamed)}."
        )
    # A row that counts both failures and suspensions names the mode of its failures.
    suspended = (sample.counts > 0) & ~np.isin(row, row[sample.failed])
    is_word = _among(labels, _for_survivors(labels)) & ~np.isin(labels.codes, labels.codes[sample.failed])
    if (named := suspended & ~empty & ~is_word).any():
        columns.warn(f"Suspensions that name a mode were kept as suspensions. See {lines(named)}.")
