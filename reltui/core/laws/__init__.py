"""The laws of time to failure. Listing them imports nothing, so the selector can paint at once."""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from reltui.core.laws.law import Law

# The name of the command, and of the module with _ for a hyphen; then the class and the title.
LAWS = {
    "weibull": ("Weibull", "Weibull"),
    "exponential": ("Exponential", "Exponential"),
    "rayleigh": ("Rayleigh", "Rayleigh"),
    "normal": ("Normal", "Normal"),
    "lognormal": ("Lognormal", "Lognormal"),
    "loglogistic": ("LogLogistic", "Log-logistic"),
    "gamma": ("Gamma", "Gamma"),
    "truncated-normal": ("TruncatedNormal", "Truncated normal"),
}
# The titles of the laws that are only fitted, and have no command or screen.
MIXTURE_LAWS = {"weibull-limited": "Limited Weibull", "weibull-mixture": "Weibull mixture"}


def law_class(name: str) -> "type[Law]":
    found: type[Law] = getattr(import_module(f"{__name__}.{name.replace('-', '_')}"), LAWS[name][0])
    return found


def law_title(name: str) -> str:
    return MIXTURE_LAWS.get(name) or LAWS[name][1]
