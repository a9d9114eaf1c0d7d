"""What each row of a repair log records: a failure, the start or end of observation, or preventive upkeep."""

from typing import NamedTuple

import numpy as np

from reltui.core.checks import Array, Indices, Mask
from reltui.reading.options import Question, listed, quoted
from reltui.reading.roles.columns import Columns
from reltui.reading.roles.status_column import BLANK, ask_which_failed, is_among, read_status
from reltui.reading.table import vocabulary
from reltui.reading.table.headers import names
from reltui.reading.table.profile import MOST_CODES
from reltui.reading.table.status_words import FLAGS, WORDS, key_of, keys_in, likely_state

LOG_WORDS = {event: names(known) for event, known in vocabulary.EVENTS.items()}
_EVENTS = {
    "upkeep": LOG_WORDS["upkeep"],
    "failure": LOG_WORDS["failure"] | WORDS["failed"],
    "end": LOG_WORDS["end"] | WORDS["end"] | WORDS["suspended"],
    "start": LOG_WORDS["start"] | WORDS["start"],
}
START_OR_END = names(vocabulary.START_OR_END)
_EVENT_NAMES = {"failure": "a failure", "end": "the end of observation", "start": "its start", "upkeep": "no failure"}


class Events(NamedTuple):
    failure: Mask
    start: Mask
    end: Mask


def event_of(cell: str) -> str:
    """Gives "failure", "start", "end" or "upkeep" if the whole cell is a word for that; else ""."""
    key = key_of(cell)
    return next((event for event, known in _EVENTS.items() if key in known), "")


def read_events(columns: Columns, times: Array, owners: Indices) -> Events:
    """A row with neither a time nor an event only names its system."""
    cells = columns["status"].cells
    texts, codes = cells.distinct
    if cells.kind == "number" or all(key_of(text) in {*FLAGS, *WORDS["tick"], "f", ""} for text in texts):
        failed = read_status(columns).failed
        return Events(failed, np.zeros_like(failed), ~failed)
    given = keys_in(columns.options.failed)
    if BLANK not in given:
        blank = cells.are("blank") & ~np.isnan(times)
        columns.refuse_first(blank, "status", 'the event is blank: write "failure" or "end"')

    events = [_event_as_given(text, given) for text in texts]
    for code, text in enumerate(texts):
        if key_of(text) in START_OR_END and _comes_first(codes == code, times, owners):
            events[code] = "start"
    unknown = [code for code, event in enumerate(events) if not event]
    if unknown and not is_among(given, columns["status"]):
        raise _which_are_failures(columns, texts, events)
    for code in unknown:
        lone = len(unknown) == 1 and "end" not in events and _comes_first(codes == code, -times, owners)
        events[code] = "end" if lone else "upkeep"

    columns.failed = {text: event == "failure" for text, event in zip(texts, events, strict=True)}
    read = [
        f"{quoted(text)} as {_EVENT_NAMES[event]}"
        for text, event in zip(texts, events, strict=True)
        if text and key_of(text) not in (event, "failed")
    ]
    if read:
        columns.notes.append(f"The events were read with {listed(read)}.")
    return Events(*(np.array([event == wanted for event in events])[codes] for wanted in Events._fields))


def _event_as_given(text: str, given: set[str]) -> str:
    if (key_of(text) or BLANK) in given:
        return "failure"
    event = event_of(text) if text else "upkeep"
    # The user has listed the failures, so a replacement that is not among them was planned.
    if given and event == "failure" and key_of(text) not in WORDS["failed"]:
        return "upkeep"
    return event


def _comes_first(rows: Mask, times: Array, owners: Indices) -> bool:
    """Whether each of these rows is its system's earliest, and some have a later one."""
    earliest = np.full(owners.max() + 1, np.inf)
    np.fmin.at(earliest, owners[~rows], times[~rows])
    others = earliest[owners[rows]]
    return bool((times[rows] <= others).all() and (np.isfinite(others) & (times[rows] < others)).any())


def _which_are_failures(columns: Columns, texts: list[str], events: list[str]) -> Question:
    odd, survivors = texts[events.index("")], ("suspended", "ambiguous")
    values = [text for text, event in zip(texts, events, strict=True) if text and event not in ("start", "end")]
    upkeep = LOG_WORDS["upkeep"] | names(vocabulary.LIKELY_UPKEEP)
    likely = [
        text for text in values[:MOST_CODES] if key_of(text) not in upkeep and likely_state(text) not in survivors
    ]
    doubt = f"{quoted(odd)} does not say by itself what happened. Which events are failures?"
    return ask_which_failed(columns, odd, doubt, values[:MOST_CODES], likely)
