"""Life data whose rows each carry a name: of a group, or of a failure mode."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from reltui.core import checks
from reltui.core.checks import Array, Indices, Mask
from reltui.core.errors import InputError
from reltui.core.life.data import LifeData, life_data

# More groups or modes than this cannot be read on one graph, and are most likely serial numbers or measurements.
MOST_NAMES = 20
BLANK = -1


class Labels(NamedTuple):
    """`codes` has each row's place among the names, or BLANK."""

    names: tuple[str, ...]
    codes: Indices

    def only(self, rows: Mask) -> "Labels":
        """The labels with every other row blank, and without the names that this leaves unused."""
        codes = np.where(rows, self.codes, BLANK)
        used = np.unique(codes[codes != BLANK])
        renumbered = np.where(codes == BLANK, BLANK, np.searchsorted(used, codes))
        return Labels(tuple(self.names[code] for code in used.tolist()), renumbered)


def name_key(text: str) -> str:
    """A name as it is compared: case and spacing do not count, and 1.0 is 1. But version 1.10 is not 1.1."""
    return _tidied(text).casefold()


def _tidied(text: str) -> str:
    return re.sub(r"^(-?\d+)[.,]0$", r"\1", " ".join(unicodedata.normalize("NFC", text).split()))


def labels_of(texts: Sequence[str], codes: Indices) -> Labels:
    """Names keep their first spelling and the order of their first sight. Whole numbers are put in order."""
    spelt: dict[str, str] = {}
    for text in texts:
        if key := name_key(text):
            spelt.setdefault(key, _tidied(text))
    keys = list(spelt)
    if all(re.fullmatch(r"-?[0-9]{1,18}", key) for key in keys):
        keys.sort(key=int)
    place = {key: index for index, key in enumerate(keys)}
    places = np.array([place.get(name_key(text), BLANK) for text in texts], np.intp)
    return Labels(tuple(spelt[key] for key in keys), places[codes])


def given_labels(field: str, values: Iterable[object], size: int) -> Labels:
    """Labels from Python's values, of which None, NaN and an empty text are blank."""
    if isinstance(values, str) or not isinstance(values, Iterable):
        raise InputError(f"{field} must be a list, with one name for each time", field=field)
    texts = ["" if value is None or str(value) in ("nan", "<NA>") else str(value) for value in values]
    if len(texts) != size:
        raise InputError(f"{field} has {len(texts)} values, but there are {size} times", field=field)
    return labels_of(*checks.numbered_names(texts))


def check_few(field: str, names: Sequence[str], what: str) -> None:
    if len(names) > MOST_NAMES:
        raise InputError(f"there are {len(names)} {what}, and the limit is {MOST_NAMES}", field=field)


class Sample(NamedTuple):
    """Checked life data with every row still in its place, so that the rows match their labels."""

    start: Array
    end: Array
    counts: Array
    entry: Array

    @property
    def failed(self) -> Mask:
        return (self.end < np.inf) & (self.counts > 0)

    def data(self, rows: Mask | slice = slice(None)) -> LifeData:
        return life_data(self.start[rows], end=self.end[rows], counts=self.counts[rows], entry=self.entry[rows])


def sample_of(
    times: ArrayLike,
    failed: ArrayLike | None = None,
    end: ArrayLike | None = None,
    counts: ArrayLike | None = None,
    entry: ArrayLike | None = None,
) -> Sample:
    life_data(times, failed=failed, end=end, counts=counts, entry=entry)
    start = checks.times("times", times)
    if end is None:
        end = start if failed is None else np.where(np.asarray(failed, np.float64) == 1, start, np.inf)
    return Sample(
        start,
        np.asarray(end, np.float64),
        np.ones(len(start)) if counts is None else np.asarray(counts, np.float64),
        np.zeros(len(start)) if entry is None else np.asarray(entry, np.float64),
    )
