"""Random draws that are the same on every machine and in every release. They come from a hash, as decimals."""

import hashlib
from collections.abc import Sequence
from decimal import ROUND_HALF_EVEN, Context, Decimal
from typing import TypeVar

T = TypeVar("T")

# A problem is drawn under this context, whatever the caller's is. Its exp and ln are correctly rounded.
DRAWING = Context(prec=28, rounding=ROUND_HALF_EVEN)


def rounded(value: Decimal | int, digits: int = 2) -> Decimal:
    """To this many significant digits. From 0.000001 up it prints as a plain decimal, with no trailing zeros."""
    return Decimal(f"{Context(prec=digits, rounding=ROUND_HALF_EVEN).normalize(Decimal(value)):f}")


class Dice:
    def __init__(self, seed: int, topic: str, variant: int) -> None:
        self._name, self._thrown = f"{seed}/{topic}/{variant}", 0

    def whole(self, least: int, most: int) -> int:
        """Both ends can come up."""
        self._thrown += 1
        digest = hashlib.sha256(f"{self._name}/{self._thrown}".encode()).digest()
        return least + int.from_bytes(digest, "big") % (most - least + 1)

    def pick(self, choices: Sequence[T]) -> T:
        return choices[self.whole(0, len(choices) - 1)]

    def shuffled(self, choices: Sequence[T]) -> list[T]:
        left = list(choices)
        return [left.pop(self.whole(0, len(left) - 1)) for _ in choices]

    def percent(self, least: int, most: int) -> Decimal:
        """A share, drawn in whole percent: 0.93 for 93."""
        return rounded(Decimal(self.whole(least, most)) / 100, 6)

    def about(self, typical: Decimal | int, least: int = 60, most: int = 160) -> Decimal:
        """A number of two digits, between two percentages of a typical one."""
        return rounded(typical * self.percent(least, most))
