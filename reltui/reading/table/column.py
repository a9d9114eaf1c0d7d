"""A column of cells, each typed once. The work is done on whole columns, so one set of rules serves any length."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from datetime import timedelta
from functools import cached_property, lru_cache
from itertools import compress, count
from typing import overload

import numpy as np
from numpy.typing import NDArray

from reltui.core.checks import Array, Mask
from reltui.reading.table.cell import CellError, Form, Kind, read_cell, without_unit_word, written
from reltui.reading.typed.dates import read_dates

Codes = NDArray[np.int32]

# What other programs write where there is no value.
NO_VALUE = frozenset(("", "*", "-", "–", "—", ".", "na", "n/a", "nan", "null", "none"))
INFINITE = frozenset(("inf", "+inf", "∞", "+∞", "infinity", "infinite"))

_JOINER = "\x00"
_BLOCK = 50_000
_SHAPE = str.maketrans("0123456789\x01", "11111111110")
_PLAIN = re.compile(r"-?([01]{1,30}[.,]?[01]{0,30}|[.,][01]{1,30})([eE][-+]?[01]{1,2})?\+?")

# A number with grouped thousands or a unit, and few enough digits for a float to hold them exactly.
_FORMATTED = re.compile(r">?[01][01 ,.']{0,13}( ?[A-Za-zА-Яа-я]+)?\+?")
# A serial number or a hash, such as 7F3A09C2 or K9X2TT. It can be no number, date, duration or word.
_SERIAL = re.compile(
    r"(#?)(?![01]+(?:[eE]|to)[01]+[A-Za-z]*$|[01]+h[01]{2}$|(?:[01]{1,3}(?:[dhms]|min))+$)"
    r"(?:(?=[A-Z01]{6})[A-Z01]*[A-Z][01][A-Z01]*|(?=[a-z01]{6})[a-z01]*[a-z][01][a-z01]*|[A-Fa-f01-]{36})"
)


def _factorised(joined: str, length: int) -> tuple[list[str], Codes]:
    """The distinct cells of a joined text in order of first appearance, and each cell's index among them."""
    if len(joined) == 2 * length - 1 and joined.isascii() and _JOINER not in (letters := joined[::2]):
        # A status is often one character, and then no string need be made for each cell.
        distinct = sorted((chr(code) for code in range(128) if chr(code) in letters), key=letters.index)
        table = bytes.maketrans("".join(distinct).encode(), bytes(range(len(distinct))))
        return distinct, np.frombuffer(letters.encode().translate(table), np.uint8).astype(np.int32)
    places: dict[str, int] = defaultdict(count().__next__)
    codes = np.fromiter(map(places.__getitem__, joined.split(_JOINER)), np.int32, length)
    return list(places), codes


class Cells(Sequence[str]):
    """As a sequence, the cells' texts. `values` has the numbers and durations, and NaN for the rest."""

    def __init__(self, text: str, forms: Sequence[Form], codes: Codes, values: Array) -> None:
        # One string for the column takes a sixth of the memory of one for each cell.
        self._text, self._forms, self._codes, self.values = text, forms, codes, values

    @classmethod
    def of(cls, texts: Sequence[str]) -> "Cells":
        if isinstance(texts, Cells):
            return texts
        return cls.joined([_typed(texts[first : first + _BLOCK]) for first in range(0, len(texts), _BLOCK)])

    @classmethod
    def blank(cls, length: int) -> "Cells":
        return cls(_JOINER * (length - 1), [Form("", "blank")], np.zeros(length, np.int32), np.full(length, np.nan))

    @classmethod
    def of_workbook(cls, cells: Sequence[object]) -> "Cells":
        """A workbook's numbers and durations are taken as they are, whatever their text would be read as."""
        texts = list(map(written, cells))
        known = {float: Form("1", "number"), timedelta: Form("1:11", "duration")}
        typed = cls.of(["" if type(cell) in known else text for cell, text in zip(cells, texts, strict=True)])
        forms, codes, values = list(typed._forms), typed._codes, typed.values
        for kind, form in known.items():
            chosen = [type(cell) is kind for cell in cells]
            codes[chosen] = len(forms)
            forms.append(form)
            numbers = np.array(list(compress(cells, chosen)))
            values[chosen] = numbers if kind is float else numbers / timedelta(hours=1)
        forms.append(Form("#", "error"))
        codes[[isinstance(cell, CellError) for cell in cells]] = len(forms) - 1
        return cls(_JOINER.join(text.replace(_JOINER, "") for text in texts), forms, codes, values)

    @classmethod
    def joined(cls, parts: Iterable["Cells"]) -> "Cells":
        parts = [part for part in parts if len(part)]
        if len(parts) < 2:
            return parts[0] if parts else cls.blank(0)
        places: dict[Form, int] = defaultdict(count().__next__)
        codes = [np.array([places[form] for form in part._forms], np.int32)[part._codes] for part in parts]
        text, values = _JOINER.join(part._text for part in parts), np.concatenate([part.values for part in parts])
        return cls(text, list(places), np.concatenate(codes), values)

    def __len__(self) -> int:
        return len(self._codes)

    def __iter__(self) -> Iterator[str]:
        return iter(self._text.split(_JOINER) if len(self) else ())

    @cached_property
    def _starts(self) -> NDArray[np.intp]:
        if self._text.isascii():
            between = np.frombuffer(self._text.encode(), np.uint8) == 0
        else:
            between = np.frombuffer(self._text.encode("utf-32-le", "surrogatepass"), np.uint32) == 0
        return np.concatenate([[0], np.flatnonzero(between) + 1, [len(between) + 1]])

    @overload
    def __getitem__(self, row: int) -> str: ...
    @overload
    def __getitem__(self, row: slice) -> list[str]: ...
    def __getitem__(self, row: int | slice) -> str | list[str]:
        if isinstance(row, slice):
            return [self[index] for index in range(len(self))[row]]
        row = range(len(self))[row]
        return self._text[self._starts[row] : self._starts[row + 1] - 1]

    def part(self, first: int, past: int) -> "Cells":
        past = min(past, len(self))
        if first >= past:
            return Cells.blank(0)
        text = self._text[self._starts[first] : self._starts[past] - 1]
        return Cells(text, self._forms, self._codes[first:past], self.values[first:past])

    def only(self, kept: Mask) -> "Cells":
        if kept[: (length := np.count_nonzero(kept))].all():
            return self if length == len(self) else self.part(0, int(length))
        text = _JOINER.join(compress(self, kept.tolist()))
        return Cells(text, self._forms, self._codes[kept], self.values[kept])

    def replaced(self, first: int, past: int, texts: Sequence[str]) -> "Cells":
        return Cells.joined([self.part(0, first), Cells.of(texts), self.part(past, len(self))])

    def padded(self, length: int) -> "Cells":
        return Cells.joined([self, Cells.blank(length - len(self))]) if length > len(self) else self

    def form(self, row: int) -> Form:
        return self._forms[int(self._codes[row])]

    @cached_property
    def forms(self) -> dict[Form, int]:
        """The forms that are present, with how many cells have each."""
        counts = np.bincount(self._codes, minlength=len(self._forms)).tolist()
        found: dict[Form, int] = Counter()
        for form, times in zip(self._forms, counts, strict=True):
            if times:
                found[form] += times
        return found

    def where(self, test: Callable[[Form], object]) -> Mask:
        passed = np.array([bool(test(form)) for form in self._forms], np.bool_)
        return passed[self._codes] if passed.any() else np.zeros(len(self), np.bool_)

    def equal_to(self, word: str) -> Mask:
        """True for each cell that equals `word` in any case. Give the word in lower case."""
        return self.where(lambda form: form.shape.casefold() == word)

    def in_unit(self, unit: str) -> Mask:
        return self.where(lambda form: form.unit == unit)

    def are(self, *kinds: Kind) -> Mask:
        return self.where(lambda form: form.kind in kinds)

    @cached_property
    def missing(self) -> Mask:
        """True for each blank, dash, NA or the like."""
        return self.where(lambda form: form.shape.casefold() in NO_VALUE)

    @cached_property
    def kind(self) -> Kind:
        """What most of the cells that hold something are: "number", "date", "interval", "text", or "blank"."""
        alike: dict[Kind, Kind] = {"duration": "number", "boolean": "text", "malformed": "text"}
        counts: Counter[Kind] = Counter()
        for form, times in self.forms.items():
            if form.kind != "error" and (word := form.shape.casefold()) not in NO_VALUE:
                counts["number" if word in INFINITE else alike.get(form.kind, form.kind)] += times
        return max(counts, key=lambda kind: (counts[kind], kind != "text"), default="blank")

    @cached_property
    def distinct(self) -> tuple[list[str], Codes]:
        """The distinct texts in order of first appearance, and each cell's index among them."""
        return _factorised(self._text, len(self))

    @cached_property
    def days(self) -> Array:
        """The dates in days since 1970, read with the day first (row 0) and the month first (row 1). Else NaN."""
        days, dated = np.full((2, len(self)), np.nan), np.flatnonzero(self.are("date"))
        if dated.size:
            texts, dated = np.array(list(self), object), dated[np.argsort(self._codes[dated], kind="stable")]
            for rows in np.split(dated, np.flatnonzero(np.diff(self._codes[dated])) + 1):
                days[:, rows] = read_dates(texts[rows].tolist())
        return days

    def few(self, most: int) -> list[str]:
        """The different texts if there are no more than `most`, and otherwise none."""
        # The forms and the first values bound the number from below, which often saves counting them all.
        first = self.values[:5000]
        if len({form.shape for form in self.forms}) > most or len(set(first[~np.isnan(first)].tolist())) > most:
            return []
        return self.distinct[0] if len(self.distinct[0]) <= most else []

    def unambiguous(self) -> list[str]:
        """Texts that read back as these same values. A workbook's 1.125 is written 1.1250, or it could be 1125."""
        texts = list(self)
        for row in np.flatnonzero(self.where(lambda form: form.kind == "number" and form.shape == "1")).tolist():
            if re.fullmatch(r"-?[1-9][0-9]{0,2}\.[0-9]{3}", texts[row]):
                texts[row] += "0"
        return texts


def counts_up(cells: Cells) -> bool:
    """Whether a column goes 1, 2, 3…, perhaps starting again as pages or batches do."""
    values = cells.values[~np.isnan(cells.values)] if cells.kind == "number" else cells.values[:0]
    if len(values) < 3 or values[1] != values[0] + 1 or values[2] != values[0] + 2:
        return False
    return bool(((np.diff(values) == 1) | (values[1:] == values[0])).all())


@lru_cache(maxsize=1024)
def _form_of(shape: str) -> Form:
    return read_cell(shape)[0]


def _typed(texts: Sequence[str]) -> Cells:
    """A cell's shape is its text with every digit made 1, but for a leading 0. Each shape is read once."""
    text = _JOINER.join(texts)
    if text.count(_JOINER) >= len(texts) or "\x01" in text:
        return _typed([cell.replace(_JOINER, "").replace("\x01", "") for cell in texts])
    if len(texts) > 1000 and len(set(texts[:200])) < 10:
        # Few different cells, as a status has, are typed once each.
        distinct, places = _factorised(text, len(texts))
        each = _typed(distinct) if len(distinct) < len(texts) // 2 else None
        if each is not None:
            return Cells(text, each._forms, each._codes[places], each.values[places])
    bare, word = without_unit_word(texts)
    if word:
        each = _typed(bare)
        forms = [form._replace(unit=form.unit or word) if form.kind == "number" else form for form in each._forms]
        return Cells(text, forms, each._codes, each.values)
    marked = (_JOINER + text).replace(_JOINER + "0", _JOINER + "\x01")
    marked = marked.replace("-0", "-\x01") if "-" in text else marked
    shapes, codes = _factorised(marked[1:].translate(_SHAPE), len(texts))
    shapes, codes = _with_serials_alike(shapes, codes)
    forms, values = list(map(_form_of, shapes)), np.full(len(texts), np.nan)

    plain = np.array([form.kind != "text" and bool(_PLAIN.fullmatch(form.shape)) for form in forms])
    if plain.any():
        chosen = plain[codes]
        numbers = texts if plain.all() else list(compress(texts, chosen.tolist()))
        if "," in text or "+" in text:
            digits = (_JOINER.join(numbers) + _JOINER).replace(",", ".").replace("+" + _JOINER, _JOINER)
            numbers = digits.split(_JOINER)[:-1]
        values[chosen] = np.fromiter(map(float, numbers), np.float64, len(numbers)) + 0.0

    scales = np.array(list(map(_scale_of, forms)))
    if (scaled := ~plain & (scales > 0)).any():
        chosen = scaled[codes]
        digits = re.sub(f"[^0-9{_JOINER}]+", "", _JOINER.join(compress(texts, chosen.tolist())))
        values[chosen] = np.array(list(map(float, digits.split(_JOINER)))) / scales[codes[chosen]]

    read: dict[str, tuple[int, float]] = {}
    for row in np.flatnonzero((~plain & ~scaled & np.array(list(map(_depends_on_digits, forms))))[codes]).tolist():
        if (cell := texts[row]) not in read:
            form, value = read_cell(cell)
            shape = shapes[codes[row]]
            if (form := form._replace(shape=shape)) == forms[codes[row]]:
                read[cell] = int(codes[row]), value
            else:
                read[cell] = len(forms), value
                forms.append(form)
        codes[row], values[row] = read[cell]
    return Cells(text, forms, codes, values)


def _scale_of(form: Form) -> float:
    """What the digits of a cell such as `1,234.5` or `12.5 h` are divided by to give its value; else 0."""
    if form.kind != "number" or not _FORMATTED.fullmatch(form.shape) or "1" not in form.shape:
        return 0.0
    return float(round(int(re.sub("[^01]", "", form.shape)) / read_cell(form.shape)[1]))


def _with_serials_alike(shapes: list[str], codes: Codes) -> tuple[list[str], Codes]:
    """Serial numbers that mix letters and digits would each have a shape of their own. They are given one."""
    alike = [f"{found[1]}A1A1A1" if (found := _SERIAL.fullmatch(shape)) else shape for shape in shapes]
    if alike == shapes:
        return shapes, codes
    distinct, places = _factorised(_JOINER.join(alike), len(alike))
    return distinct, places[codes]


def _depends_on_digits(form: Form) -> bool:
    """Whether each cell of a shape must be read by itself, as `1:30` must, and `2*10^5`."""
    if form.kind == "malformed":
        return bool(re.search(r"[01] ?(\^|\*\*|[⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻]|[eE][-+]?[01]{4})", form.shape))
    return form.kind in ("number", "duration")
