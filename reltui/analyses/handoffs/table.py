"""Every hand-off, and the parts of a result from which the user may pick one to hand on."""

from reltui.analyses.handoffs.forecast import FORECAST
from reltui.analyses.handoffs.maintenance import log_parts, log_to_fit, log_to_recurrence, log_to_spares
from reltui.analyses.handoffs.results import (
    MEAN_LIFE,
    MTTR,
    POOLED_MTBF,
    if_rate_varies,
    to_availability,
    to_fit,
    to_forecast,
    to_law,
    to_replacement,
    to_spares,
    to_system,
)
from reltui.analyses.handoffs.transfer import HandOff, Part
from reltui.core.life.compare.groups import Comparison
from reltui.core.life.compare.modes import ModeFits
from reltui.core.life.fit import LifeFit
from reltui.report.laws.notation import describe
from reltui.report.model.report import Report

# By the id of the action. A tab lists the ones that it offers.
HANDOFFS = {
    "to_law": HandOff(to_law),
    "to_fit": HandOff(to_fit, "fit"),
    "to_availability": HandOff(to_availability, "availability"),
    "to_forecast": HandOff(to_forecast, "forecast", shares_data=True),
    "to_system": HandOff(to_system, "system", takes_all_modes=True),
    "to_replacement": HandOff(to_replacement, "replacement"),
    "to_spares": HandOff(to_spares, "spares"),
    "from_tabs": HandOff(to_availability, "availability", (POOLED_MTBF, MTTR)),
    "take_rate": HandOff(to_spares, "spares", (POOLED_MTBF, MEAN_LIFE, FORECAST), "Take the rate from", if_rate_varies),
}
# The actions that offer several hand-offs.
CHOICES_OF_HANDOFF = {
    "take_log": (
        HandOff(log_to_recurrence, "recurrence", purpose="is it getting worse?"),
        HandOff(log_to_fit, "fit", purpose="a law for times between failures"),
        HandOff(log_to_spares, "spares", purpose="how many to hold"),
    )
}


def parts_of(report: Report, handoff: HandOff) -> list[Part]:
    """The groups, the modes or the assets of a report, if it has several. The likeliest comes first."""
    fits: dict[str, LifeFit] = {}
    for subject in report.subjects:
        if isinstance(subject, Comparison):
            fits = {f"group {one.group}": one.fit for one in subject.groups} | {"all groups together": subject.pooled}
        elif isinstance(subject, ModeFits) and not handoff.takes_all_modes:
            fits = {f"mode {one.mode} alone": one.fit for one in subject.modes}
    ordered = sorted(fits.items(), key=lambda pair: pair[1] is not report.subjects[0])
    return [Part(name, describe(fit.law), [fit]) for name, fit in ordered if fit.law] or log_parts(report)
