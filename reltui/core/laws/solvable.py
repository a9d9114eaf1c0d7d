"""The base class of the laws that can be found from facts, such as a mean life and one value of p(t)."""

import warnings
from collections.abc import Mapping
from typing import Any, Self, cast

from reltui.core.laws.facts.solutions import solve_keywords
from reltui.core.laws.law import Law


class SolvableLaw(Law):
    @classmethod
    def from_facts(cls, **known: float | Mapping[Any, float]) -> Self:
        """The law that has these parameters and facts. If several do, it warns, and gives the longest lived.

        Facts are `mean`, `median`, `sd` and `cv`; `reliability`, `unreliability`, `hazard` and `density`, each
        as {time: value}; and `b_life`, as {percentage failed: time}.

        >>> from reltui import Weibull
        >>> round(Weibull.from_facts(shape=2, b_life={10: 100}).scale, 3)
        308.078
        """
        first, *others = cls.all_from_facts(**known)
        if others:
            warnings.warn(f"{others[0]!r} has these facts too: all_from_facts gives every law", stacklevel=2)
        return first

    @classmethod
    def all_from_facts(cls, **known: float | Mapping[Any, float]) -> list[Self]:
        """As `from_facts`, but every law that has them, the longest mean life first."""
        return cast("list[Self]", solve_keywords(cls, known))
