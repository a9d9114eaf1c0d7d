"""The type of a fitted law. Its class is known only once it is fitted, yet a user may ask for its parameters."""

from typing import TYPE_CHECKING, TypeAlias

from reltui.core.laws.law import Law
from reltui.core.optional import CHECKING_RELTUI

if TYPE_CHECKING and not CHECKING_RELTUI:

    class FittedLaw(Law):
        shape: float
        scale: float
        rate: float
        location: float
        mu: float
        sigma: float
        variance: float
        fraction: float

else:
    FittedLaw: TypeAlias = Law  # type: ignore[no-redef, unused-ignore]
