"""What a header means. A meaning comes from the whole header, ignoring case, punctuation, unit and stop words."""

import re
import unicodedata
from collections.abc import Mapping
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from reltui.reading.table import vocabulary
from reltui.reading.typed.units import known_unit

# How well a header fits a meaning. A partial fit never gives a role: it only suggests one.
PARTIAL, WHOLE, NAMED = 1, 3, 4

# A longer text is no header, and only its start is read.
_LONGEST_HEADER = 200
_BRACKETS = re.compile(r"[(\[{]([^)\]}]*)[)\]}]")


def words(text: str) -> str:
    """Lower-case words with single spaces between, however they were joined."""
    text = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", unicodedata.normalize("NFKC", text[:_LONGEST_HEADER]))
    return " ".join(re.findall(r"[^\W_]+", text.casefold().replace("ё", "е")))


def names(listed: str) -> frozenset[str]:
    return frozenset(words(name) or name.strip() for name in listed.split(",") if name)


def _set(listed: str) -> frozenset[str]:
    return frozenset(listed.casefold().split())


_NAMES = {meaning: (names(entry.names), names(entry.weak)) for meaning, entry in vocabulary.HEADERS.items()}
_WORDS = {meaning: (_set(entry.keywords), _set(entry.modifiers)) for meaning, entry in vocabulary.HEADERS.items()}
_HOW_MANY = re.compile(f"({vocabulary.HOW_MANY.replace(', ', '|')}) ")
_STOP_WORDS, _TIME_WORDS = _set(vocabulary.STOP_WORDS), _set(vocabulary.TIME_WORDS)
_UNRELATED, _QUALIFYING, _MEASURES = _set(vocabulary.UNRELATED), _set(vocabulary.QUALIFYING), _set(vocabulary.MEASURES)
_COUNTING = ("failures", "count", "withdrawn", "survivors")
_VAGUE_MEANINGS = ("side", "maybe_count", "per_unit_count", "operating", "machine", *vocabulary.LOG_HEADERS)
_COUNTED_UNITS = _set(vocabulary.COUNTED_UNITS)
_MULTIPLIERS = {word: name for name, listed in vocabulary.MULTIPLIERS.items() for word in listed.split()}
_PREFIXES = {"kilo": "thousand", "k": "thousand", "mega": "million", "m": "million"}
_ALL_WORDS = _STOP_WORDS.union(
    *(
        keywords | modifiers
        for meaning, (keywords, modifiers) in _WORDS.items()
        if meaning not in vocabulary.LOG_HEADERS
    ),
    _MULTIPLIERS,
    ("hh", "mm", "ss", "yes", "yyyy", "dd"),
)


class Header(NamedTuple):
    name: str
    unit: str
    # How well it fits each meaning that it fits at all.
    fits: Mapping[str, int]
    # It begins "No. of", or the like.
    counts: bool
    # It has a word such as "previous" or "rated", so it is not about the unit's own life.
    unrelated: bool

    def fit(self, *meanings: str) -> int:
        return max((self.fits.get(meaning, 0) for meaning in meanings), default=0)

    def means(self, *meanings: str) -> bool:
        return self.fit(*meanings) >= WHOLE

    @property
    def general_fit(self) -> int:
        """Its best fit, but for the meanings that only a maintenance log has."""
        return self.fit(*self.fits.keys() - vocabulary.LOG_HEADERS.keys())

    @property
    def totalled(self) -> bool:
        return self.has_word(*vocabulary.TOTALLED.split())

    def has_word(self, *some: str) -> bool:
        return not set(some).isdisjoint(self.name.split())


def _unit_word(word: str) -> str:
    """The unit that a word names, with its multiplier if it has one, as in "kcycles"."""
    if unit := known_unit(word) or (word if word in _COUNTED_UNITS else ""):
        return unit
    for prefix, multiplier in _PREFIXES.items():
        rest = word.removeprefix(prefix)
        if rest != word and (len(rest) > 2 or word == "kh") and (unit := known_unit(rest)):
            return f"{multiplier} {unit}"
    return ""


def _unit(parts: list[str], bracketed: list[list[str]]) -> str:
    # A single letter is a unit only in brackets or as the last of several words; "y" and "d" are also plain names.
    # In "F or S" and "Hours this year" the last word is not the unit.
    last = parts[-1:] if len(parts) > 1 and parts[-2] not in ("or", "f", "this", "last", "per") else []
    spelt = [word for word in parts if len(word) > 1 and word != "min"]
    inside = [word for group in bracketed for word in group if len(word) > 1]
    inside += [
        group[-1] for group in bracketed if group and sum(len(word) == 1 for word in group if word.isalpha()) == 1
    ]
    unit = next(filter(None, map(_unit_word, (*inside, *last, *spelt))), "")
    text = " ".join(" ".join(group) for group in (parts, *bracketed))
    text = re.sub(r"\b(?:x ?)?(10) ?([36])\b|\bx ?(?=1)", r"\1\2", text).replace("1 000", "1000")
    multiplier = next(filter(None, map(_MULTIPLIERS.get, text.split())), "")
    if not multiplier or " " in unit:
        return unit
    return f"{multiplier} {unit}" if unit else ""


@lru_cache(maxsize=4096)
def read_header(text: str) -> Header:
    text = text[:_LONGEST_HEADER].replace("#", " numbersign ")
    bracketed = [words(inner).split() for inner in _BRACKETS.findall(text) if "=" not in inner]
    name = (words(_BRACKETS.sub(" ", text)) or words(text)).replace("numbersign", "#")
    unit = _unit(name.split(), bracketed)
    counts = _HOW_MANY.match(name)
    rest = name[counts.end() :] if counts else name
    bare = [word for word in rest.split() if not _unit_word(word) and word not in _MULTIPLIERS]
    spellings = {name, rest, re.sub(r" (in|в)$", "", " ".join(bare))} - {""}
    fits = {meaning: fit for meaning in _NAMES if (fit := _fit(meaning, spellings, rest.split(), bare, unit))}
    # "Failures (cumulative)" is not the thing that it totals.
    if any(word.startswith(("cum", "накопл", "running")) for group in bracketed for word in group):
        if "failures" in fits:
            fits["cumulative_failures"] = fits.pop("failures")
        if "time" in fits:
            fits["cumulative"] = fits["time"]
    if counts or unit:
        for meaning in ("means_failed", "means_suspended", "means_either", "row_number", "system"):
            if name not in _NAMES[meaning][0] or unit:
                fits.pop(meaning, None)
    measured = "%" in text or any(word in _MEASURES for group in bracketed for word in group)
    if measured:
        for meaning in (*_COUNTING, "cumulative_failures", "maybe_count"):
            fits.pop(meaning, None)
    return Header(name, unit, fits, bool(counts), "%" in text or _is_unrelated(name))


def _is_unrelated(name: str) -> bool:
    return any(word in _UNRELATED and before not in _QUALIFYING for before, word in pairwise(["", *name.split()]))


def _fit(meaning: str, spellings: set[str], parts: list[str], bare: list[str], unit: str) -> int:
    (known, weak), (keywords, modifiers) = _NAMES[meaning], _WORDS[meaning]
    timed = vocabulary.HEADERS[meaning].timed
    if meaning in (*_COUNTING, "item") and unit and "per" not in parts:
        # "Failure hours" is no number of failures.
        spellings = {spelling for spelling in spellings if spelling.split() == parts}
    if spellings & known:
        return NAMED
    if spellings & weak:
        return NAMED if meaning == "time" and unit and bare else WHOLE
    has_keyword = not keywords.isdisjoint(parts) or (meaning == "time" and len(bare) < len(parts) and bool(unit))
    if not has_keyword:
        # A unit in brackets suggests a time in any language.
        return PARTIAL if meaning == "time" and unit else 0
    allowed = keywords | modifiers | _STOP_WORDS | (_TIME_WORDS if timed else frozenset())
    if not allowed.issuperset(bare if timed else parts):
        return PARTIAL
    if meaning == "cumulative_failures" and _WORDS["failures"][0].isdisjoint(parts):
        return 0
    if meaning == "cumulative_failures" and "date" in parts and "to" not in parts:
        return 0
    return WHOLE


def is_known(header: str) -> bool:
    fits = read_header(header).fits
    return any(fit >= WHOLE for meaning, fit in fits.items() if meaning not in _VAGUE_MEANINGS)


def unknown_remark(header: str) -> str:
    """What a header has in brackets, unless it is one unit, or words that we know. It may change the meaning."""
    for inner in _BRACKETS.findall(header[:_LONGEST_HEADER]):
        said = [word for word in words(inner).split() if len(word) > 1 and word.isalpha()]
        units = set(filter(None, map(_unit_word, said)))
        # "Count (thousands)" has no unit that could carry the multiplier.
        if not _MULTIPLIERS.keys().isdisjoint(words(inner).split()) and not read_header(header).unit:
            return str(inner)
        if "=" not in inner and (len(units) > 1 or not all(word in _ALL_WORDS or _unit_word(word) for word in said)):
            return str(inner)
    return ""


def without_unit(header: str) -> str:
    return _BRACKETS.sub("", header).strip()


def is_unit(cell: str) -> bool:
    """Whether a cell could stand in a row of units."""
    bare = cell.strip("()[] .").casefold()
    bracketed = cell[:1] in "([" and cell[-1:] in ")]"
    return bool(_unit_word(bare)) or bracketed or bare in ("-", "–", "—", "шт", "pcs")
