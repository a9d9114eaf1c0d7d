"""The stock of spares, and taking its failure rate from another result."""

import math
from dataclasses import replace

from reltui.analyses.declaration.analysis import Analysis
from reltui.analyses.declaration.fields import Field, probability, whole
from reltui.analyses.declaration.inputs import Inputs
from reltui.analyses.handoffs import Handed, best_law
from reltui.core.empirical.repairable import Mtbf
from reltui.core.errors import InputError
from reltui.core.fleet.spares import plan_spares
from reltui.core.laws import law_title
from reltui.reading.typed.units import DEFAULT_UNIT, conversion
from reltui.report.fleet.spares import spares_report
from reltui.report.model.digits import number
from reltui.report.model.report import Report, Unit

SPARES = Analysis(
    "spares",
    "how many spares to hold, so that the stock lasts a period",
    (
        Field("rate", "Rate λ", "one unit's failure rate", "rate", twin="mtbf"),
        Field("mtbf", "MTBF", "one unit's mean time between failures", "time", twin="rate"),
        whole("units", "Units N", "how many units are in service", required=True),
        Field("time", "Period t", "how long each unit runs before the stock is filled again", "time", required=True),
        probability("confidence", "Confidence", "the wanted chance that the stock lasts", default="0.95"),
    ),
    lambda request: spares_report(plan_spares(**request.typed.values), request.unit()),
    "spare-modules",
)


def _mean_time(report: Report) -> tuple[float, str, str]:
    """A unit's mean time between failures, what it is, and any caution."""
    if report.subjects and isinstance(pooled := report.subjects[0], Mtbf):
        if pooled.mtbf is None:
            raise InputError("with no failures there is no MTBF to take")
        return pooled.mtbf, "the pooled MTBF", ""
    law = best_law(report)
    title = law_title(law.name)
    if not 0 < law.mean < math.inf:
        raise InputError(f"the {title} fit has no finite mean life, so it gives no rate")
    constant = law.name == "exponential" or (law.given.get("shape") == 1 and law.name in ("weibull", "gamma"))
    if constant and not law.given.get("location"):
        return law.mean, "the fit's mean life", ""
    caution = (
        f"The {title} fit has no constant rate. One failure in each mean life holds only in the long run, once the "
        "units' ages are well mixed. For the coming period of a fleet whose ages you know, use the Forecast tab."
    )
    return law.mean, "the fit's mean life", caution


def to_spares(report: Report, into: Inputs) -> tuple[Handed, str]:
    """The new inputs, and any caution. If the MTBF cannot be put in the period's unit, the period is emptied."""
    mean, what, caution = _mean_time(report)
    values = {name: text for name, text in into.values.items() if name != "rate"}
    unit, remark = into.unit or DEFAULT_UNIT, ""
    if (factor := conversion(report.unit.name, unit)) is None:
        unit, factor, remark = report.unit.name, 1.0, f": now give the period in {report.unit.name}"
        values["time"] = ""
    elif factor != 1:
        remark = f", converted from {report.unit.name}"
    values["mtbf"] = number(mean * factor, 8)
    said = f"Took {what}, {Unit(unit).of(mean * factor)}{remark}."
    taken = replace(into, values=values, unit=unit)
    left = [word for name, word in (("units", "number of units"), ("time", "period")) if taken.has_from_example(name)]
    if left:
        said += f" Still the example's: the {' and the '.join(left)}."
    return Handed(replace(taken, example=""), said), caution
