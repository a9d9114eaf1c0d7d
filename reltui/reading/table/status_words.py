"""What a word in a cell says of its unit: that it failed, or that it did not."""

import re
from collections.abc import Iterable
from functools import lru_cache

from reltui.reading.table import vocabulary
from reltui.reading.table.headers import names, words

WORDS = {state: names(listed) for state, listed in vocabulary.STATES.items()}
_STATES = ("failed", "suspended", "ambiguous", "left", "interval")
FLAGS = dict.fromkeys(WORDS["true"], True) | dict.fromkeys(WORDS["false"], False)

# Short words say too little inside a longer remark.
_VAGUE = names("run, end, no, none, good, lost, event, exact, right, before, planned, active, operating")
_PHRASES = {
    state: re.compile(rf"\b({'|'.join(sorted(w for w in WORDS[state] - _VAGUE if len(w) > 3 or w == 'ok'))})\b")
    for state in ("suspended", "ambiguous", "failed")
}
_NEGATION = re.compile(
    r"\b(no|not|non|never|without|didn t|не|без|нет|kein|ohne) (\w+ )?"
    r"(fail|fault|break|brok|crack|frac|отказ|разруш|bruch|ausfall)|^still \w+$"
)
_OPPOSITES = [set(pair.split()) for pair in vocabulary.OPPOSITES.split(",")]


@lru_cache(maxsize=4096)
def key_of(cell: str) -> str:
    """A status as it is compared: `1.0` is 1, and `Failed.` is failed."""
    if number := re.fullmatch(r"(-?\d+)([.,]0*)?", cell):
        return number[1]
    return words(cell) or cell


def keys_in(listed: str) -> set[str]:
    """The statuses that a user lists with commas, as in --failed."""
    return {key_of(value.strip()) for value in listed.split(",") if value.strip()}


def state_of(cell: str) -> str:
    """The state that the whole cell is a word for, or "". "left" and "interval" are those kinds of censoring."""
    key = key_of(cell)
    return next((state for state in _STATES if key in WORDS[state]), "")


@lru_cache(maxsize=4096)
def likely_state(cell: str) -> str:
    """Like `state_of`, but also for a remark that holds such a word. It may prompt a question, but never decides."""
    if state := state_of(cell):
        return state
    text = words(cell)
    if _NEGATION.search(text):
        return "suspended"
    return next((state for state, phrase in _PHRASES.items() if phrase.search(text)), "")


def are_opposites(cells: Iterable[str]) -> bool:
    """Whether two values are such as "Down" and "Up", or "Leak" and "No leak"."""
    keys = set(map(key_of, cells))
    affirmed = {re.sub(r"^(no|not|without|sin|sans|ohne|kein|не|нет|без) ", "", key) for key in keys}
    return len(keys) == 2 and (keys in _OPPOSITES or len(affirmed) == 1)


def are_flags(cells: Iterable[str]) -> bool:
    keys = {key_of(cell) for cell in cells if cell}
    return bool(keys) and keys <= FLAGS.keys()


def are_states(cells: Iterable[str]) -> bool:
    """Whether every cell is a word for a state. An ambiguous one counts only beside a word for failure."""
    states = {state_of(cell) for cell in cells if cell}
    if "ambiguous" in states and states.isdisjoint(("failed", "left", "interval")):
        return False
    return bool(states) and "" not in states
