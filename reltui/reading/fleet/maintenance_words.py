"""What the words in a maintenance log mean: the kinds of work, an asset's states, and cancelled orders."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from reltui.core.checks import Mask
from reltui.reading.options import Question, listed, quoted
from reltui.reading.roles.columns import Columns
from reltui.reading.roles.layout import Column
from reltui.reading.roles.status_column import BLANK, failed_answer, is_among
from reltui.reading.table import vocabulary
from reltui.reading.table.headers import names
from reltui.reading.table.profile import MOST_CODES
from reltui.reading.table.status_words import FLAGS, WORDS, key_of, keys_in

_WORDS = {kind: frozenset(known.split()) for kind, known in vocabulary.WORK_WORDS.items()}
_CODES = {kind: names(known) for kind, known in vocabulary.WORK_CODES.items()}
_STATES = {state: names(known) for state, known in vocabulary.ASSET_STATES.items()}
_CANCELLED, _NEGATIONS = names(vocabulary.CANCELLED), frozenset(vocabulary.NEGATIONS.split())
_LIKELY_UPKEEP = names(vocabulary.LIKELY_UPKEEP)
_STATE_OF_WORK = {"corrective": "down", "planned": "planned", "": ""}


@lru_cache(maxsize=4096)
def work_of(cell: str) -> str:
    """Gives "corrective" or "planned", or "" if the cell says neither or both."""
    key = key_of(cell)
    parts = set(key.split())
    found = [kind for kind in _WORDS if key in _CODES[kind] or parts & _WORDS[kind]]
    # Each plant gives its own meanings to order types such as PM-01.
    numbered = "pm" in parts and all(part.isdigit() for part in parts - {"pm"}) and len(parts) > 1
    return found[0] if len(found) == 1 and not numbered and not parts & _NEGATIONS else ""


@lru_cache(maxsize=4096)
def asset_state_of(cell: str) -> str:
    """Gives "up", "down", "planned" or "unwatched", or "" if the cell says none of them."""
    key = key_of(cell) or "unknown"
    return next((state for state, known in _STATES.items() if key in known), _STATE_OF_WORK[work_of(cell)])


@lru_cache(maxsize=4096)
def is_cancelled(cell: str) -> bool:
    return key_of(cell) in _CANCELLED


def may_be_planned(cell: str) -> bool:
    return work_of(cell) == "planned" or key_of(cell) in _LIKELY_UPKEEP


def state_under(column: Column, cell: str) -> str:
    """Under a header such as Running or Down, a 1 or a 0 gives the state."""
    if key_of(cell) in FLAGS and (named := asset_state_of(column.heading)) in ("up", "down"):
        return "up" if FLAGS[key_of(cell)] == (named == "up") else "down"
    return asset_state_of(cell)


def gives_reasons(column: Column) -> bool:
    return column.header.means("log_cause", "log_fault", "mode")


def _work_under(column: Column, cell: str) -> str:
    """Under a header such as Planned or Breakdown, a yes or a no gives the kind."""
    planned, key = column.header.means("log_planned"), key_of(cell)
    if planned != column.header.means("log_unplanned"):
        ticked = all(key_of(text) in WORDS["tick"] for text in column.codes if text)
        if (flag := bool(cell) if ticked and column.codes else FLAGS.get(key)) is not None:
            return "planned" if flag == planned else "corrective"
    return work_of(cell)


def _settled(columns: Columns, role: str, known: Sequence[str], failure: str, rows: Mask) -> list[bool]:
    """For each of a column's values, whether it is a failure: as --failed says, or else as it is `known` to be."""
    column, given = columns[role], keys_in(columns.options.failed)
    texts, codes = column.cells.distinct
    present = np.unique(codes[rows]).tolist()
    if is_among(given, column):
        failed = [(key_of(text) or BLANK) in given for text in texts]
        if passed := [quoted(texts[code]) for code in present if known[code] == failure and not failed[code]]:
            columns.warn(f"{listed(passed)} was not counted as a failure, since --failed does not list it.")
    else:
        failed, unknown = [one == failure for one in known], [code for code in present if not known[code]]
        stray = given and not any(is_among(given, columns[one]) for one in ("kind", "state") if one in columns)
        if unknown or (stray and present):
            odd = (unknown or present)[0]
            doubt = f"{quoted(texts[odd]) if texts[odd] else 'a blank'} does not say whether the asset had failed"
            doubt = f"no {role} is {quoted(columns.options.failed)}" if stray else doubt
            if role == "kind" and gives_reasons(column):
                # A reason that speaks of no planned work is likely to be a way of failing.
                failed = [bool(text) and not may_be_planned(text) for text in texts]
            ordered = sorted(present, key=lambda code: (not failed[code], not texts[code]))[:MOST_CODES]
            raise Question(
                f"{columns.place(int(np.argmax(rows & (codes == odd))), role)}: {doubt}. Which values are failures?",
                "failed",
                [(failed_answer(texts[code]), f"{quoted(texts[code] or BLANK)} is a failure") for code in ordered],
                several=True,
                suggested=[failed_answer(texts[code]) for code in ordered if failed[code]],
            )
    columns.failed |= dict(zip(texts, failed, strict=True))
    return failed


def _note_reading(columns: Columns, role: str, meanings: Sequence[str], rows: Mask) -> None:
    texts, codes = columns[role].cells.distinct
    read = [
        f"{quoted(texts[code]) if texts[code] else 'a blank'} as {meanings[code]}"
        for code in np.unique(codes[rows]).tolist()
        if key_of(texts[code]) != meanings[code]
    ]
    if read:
        columns.notes.append(f"The {role}s were read with {listed(read)}.")


def read_kinds(columns: Columns, rows: Mask) -> Mask:
    """True for each row of corrective work. Only the kinds in `rows` need be known."""
    column = columns["kind"]
    columns.refuse_first(column.cells.are("error") & rows, "kind", "an error is not a kind of work")
    texts, codes = column.cells.distinct
    failed = _settled(columns, "kind", [_work_under(column, text) for text in texts], "corrective", rows)
    _note_reading(columns, "kind", ["corrective" if one else "planned" for one in failed], rows)
    return np.array(failed)[codes]


def read_states(columns: Columns) -> NDArray[np.str_]:
    """Each row's state: "up", "down", "planned" or "unwatched"."""
    column = columns["state"]
    columns.refuse_first(column.cells.are("error"), "state", "an error is not a state")
    texts, codes = column.cells.distinct
    known, every = [state_under(column, text) for text in texts], np.ones(len(codes), np.bool_)
    failed = _settled(columns, "state", known, "down", every)
    states = [
        "down" if down else {"": "up", "down": "planned"}.get(state, state)
        for down, state in zip(failed, known, strict=True)
    ]
    _note_reading(columns, "state", ["planned" if state == "unwatched" else state for state in states], every)
    if unwatched := [quoted(text or BLANK) for text, state in zip(texts, states, strict=True) if state == "unwatched"]:
        columns.warn(f"Time in the state {listed(unwatched)} was counted as planned, and not as uptime.")
    return np.array(states)[codes]
