"""The stock of spares."""

from reltui.analyses.declaration.analysis import Analysis
from reltui.analyses.declaration.fields import Field, probability, whole
from reltui.core.fleet.spares import plan_spares
from reltui.report.fleet.spares import spares_report

SPARES = Analysis(
    "spares",
    "how many spares to hold, so that the stock lasts a period",
    (
        Field("rate", "Rate λ", "one unit's failure rate", "rate", twin="mtbf"),
        Field("mtbf", "MTBF", "one unit's mean time between failures", "time", twin="rate"),
        whole("units", "Units N", "how many units are in service", required=True),
        Field("time", "Period t", "how long each unit runs before the stock is filled again", "time", required=True),
        probability("confidence", "Confidence", "the wanted chance that the stock lasts", default="0.95"),
        whole("failures", "Failures R", "how many failures the rate was estimated from", 0, if_empty="exact rate"),
    ),
    lambda request: spares_report(plan_spares(**request.typed.values), request.unit()),
    "spare-modules",
)
