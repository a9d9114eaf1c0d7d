"""Whether the data speak against a forecast's law. Its bounds take the law as right, so they cannot tell."""

from collections.abc import Sequence
from typing import NamedTuple

from reltui.core.life.choice import mixture_fits, shown_fit
from reltui.core.life.fit import LifeFit
from reltui.core.life.goodness.test import Goodness


class LawCheck(NamedTuple):
    goodness: Goodness
    # The plain laws that were tried.
    fits: Sequence[LifeFit]
    # A law of two populations that Fit would show in place of the forecast's.
    better: LifeFit | None

    @property
    def failed(self) -> bool:
        return self.goodness.rejected or self.better is not None


def check_law(fit: LifeFit, fits: Sequence[LifeFit]) -> LawCheck:
    """If `fit` is the only one of the `fits`, no other is looked for."""
    shown = shown_fit(fits, mixture_fits(fit.data)) if len(fits) > 1 else None
    return LawCheck(fit.goodness(), fits, shown if shown and shown.model.is_mixture else None)
