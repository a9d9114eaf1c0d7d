"""Life data with a column of groups or of failure modes. That column is claimed before any role is guessed."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from reltui.core.checks import Indices, Mask
from reltui.core.errors import InputError
from reltui.core.life.compare.labels import BLANK, MOST_NAMES, Labels, Sample, labels_of, name_key, sample_of
from reltui.core.life.compare.modes import UNKNOWN
from reltui.reading.life.counts import refuse_running_counts
from reltui.reading.life.data import life_rows, read_life_as
from reltui.reading.options import Question, ReadOptions, quoted
from reltui.reading.roles.columns import NO_STATUS, Columns, column_index, column_named
from reltui.reading.roles.layout import Role
from reltui.reading.roles.records import Records
from reltui.reading.roles.status_column import STATUS, is_plain
from reltui.reading.table.column import NO_VALUE
from reltui.reading.table.status_words import are_states, key_of, keys_in, state_of
from reltui.reading.table.table import Table, lines_named

GROUP = Role("group", "the group", is_label=True)
MODES = Role("modes", "the failure mode", option="failed")


class Labelled(NamedTuple):
    sample: Sample
    labels: Labels
    # The title of the labels' column.
    column: str


def read_groups(table: Table, options: ReadOptions, header: str) -> Records[Labelled]:
    return read_life_as(table, options, _groups, {GROUP: column_index(table, header, "by")})


def read_modes(table: Table, options: ReadOptions, header: str) -> Records[Labelled]:
    """A status column says which units failed. Without one, a row with no mode is a suspension."""
    index, chosen = column_index(table, header, "modes"), dict(options.column)
    if column_named(table, chosen.get("mode", "")) == index:
        del chosen["mode"]
    return read_life_as(table, replace(options, column=chosen), _modes, {MODES: index})


def _groups(columns: Columns) -> Labelled:
    labels, column = _labels(columns, GROUP), columns[GROUP.name]
    states = set(map(state_of, labels.names))
    says_status = column.header.means(*STATUS.known_as) and is_plain(column)
    sample, row = _sample(columns)
    if (
        (says_status or states == {"failed", "suspended"})
        and NO_STATUS in columns.guesses
        and not columns.chosen("status")
    ):
        raise InputError(f"{column.label} says which units failed, so it cannot be their group", field="by")
    blank = row[(labels.codes[row] == BLANK) & (sample.counts > 0)]
    if blank.size:
        problem = "the group is blank: fill it in, or leave the row out. For a column of failure modes, use --modes"
        raise columns.error(int(blank.min()), GROUP.name, problem)
    return Labelled(sample, Labels(labels.names, labels.codes[row]), column.title)


def _modes(columns: Columns) -> Labelled:
    labels = _labels(columns, MODES)
    sample, row = _sample(columns)
    labels = Labels(labels.names, labels.codes[row])
    empty = _among(labels, [name for name in labels.names if name_key(name) in NO_VALUE]) | (labels.codes == BLANK)
    zero = _among(labels, ["0"])
    if NO_STATUS in columns.guesses:
        survived = _survivors(columns, labels, empty | zero)
        sample = sample._replace(end=np.where(survived, np.inf, sample.end))
        columns.summary = [f"{sample.counts.sum():,.0f} units, of which {sample.counts @ sample.failed:,.0f} failed."]
    else:
        # A code of 0 is a mode like any other, unless it is what the suspensions have.
        if (zero & ~sample.failed).any():
            empty |= zero
        _note_disagreements(columns, sample, labels, empty, row)
        labels = labels.only(~empty)
    return Labelled(sample, labels, columns[MODES.name].title)


def _labels(columns: Columns, role: Role) -> Labels:
    cells = columns[role.name].cells
    columns.refuse_first(cells.are("error"), role.name, "the cell holds an error, not a name")
    texts, codes = cells.distinct
    labels = labels_of(texts, codes.astype(np.intp))
    if role is GROUP and len(labels.names) > MOST_NAMES:
        found = f"{columns[role.name].label} has {len(labels.names)} different values"
        raise InputError(f"{found}, and the limit is {MOST_NAMES} groups", field="by")
    first: dict[str, str] = {}
    for text in texts:
        if name_key(text) and (spelt := first.setdefault(name_key(text), text)) != text:
            columns.notes.append(f"{quoted(text)} and {quoted(spelt)} were taken for the same name.")
    return labels


def _sample(columns: Columns) -> tuple[Sample, Indices]:
    """The units, and the row of the table that each entry comes from."""
    rows, _ = life_rows(columns)
    row = np.arange(len(rows.start)) if rows.row is None else rows.row
    refuse_running_counts(columns, "groups or modes")
    return sample_of(rows.start, None, rows.end, rows.counts, rows.entry), row


def _among(labels: Labels, names: list[str]) -> Mask:
    return np.isin(labels.codes, [code for code, name in enumerate(labels.names) if name in names])


def _for_survivors(labels: Labels) -> list[str]:
    return [name for name in labels.names if state_of(name) in ("suspended", "ambiguous")]


def _survivors(columns: Columns, labels: Labels, empty: Mask) -> Mask:
    """The right-censored rows, in a table where only the column of modes shows them."""
    named, column = _for_survivors(labels), columns[MODES.name].label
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
