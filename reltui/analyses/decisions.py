"""Test plans and replacement."""

from reltui.analyses.declaration.analysis import Analysis
from reltui.analyses.declaration.fields import Field, probability, whole
from reltui.analyses.laws import parameter_fields
from reltui.core import checks
from reltui.core.decisions.demonstration import plan_test
from reltui.core.decisions.replacement import plan_replacement
from reltui.core.laws.weibull import Weibull
from reltui.report.decisions.demonstration import plan_report
from reltui.report.decisions.replacement import replacement_report

_SHAPE, _RATE, _SCALE, _ = parameter_fields(Weibull)

TEST_PLAN = Analysis(
    "test-plan",
    "how many units, for how long, to show a reliability or an MTBF",
    (
        probability("reliability", "Reliability", "the reliability over one mission that is to be shown", twin="mtbf"),
        Field("mtbf", "MTBF", "the MTBF that is to be shown", "time", twin="reliability"),
        probability("confidence", "Confidence", "the one-sided confidence", default="0.95"),
        whole("failures", "Failures f", "the most failures with which the test is passed", 0, default="0"),
        Field("lifetimes", "Length L", "each unit's test length, in missions", default="1"),
        Field("shape", "Shape δ", "the Weibull shape, needed for a length other than 1"),
    ),
    lambda request: plan_report(plan_test(**request.typed.values), request.unit(), request["shape"] is not None),
    "demonstration",
)
REPLACEMENT = Analysis(
    "replacement",
    "the cheapest age at which to replace a part before it fails",
    (
        _SHAPE,
        _SCALE,
        _RATE,
        Field("planned_cost", "Planned cost", "the cost of a planned replacement", required=True),
        Field("failure_cost", "Failure cost", "the whole cost of a failure, with its replacement", required=True),
        Field(
            "shape_low",
            "Shape low",
            "the lower confidence bound on an estimated shape; replacement is advised only if it is above 1",
            check=checks.non_negative,
            if_empty="exact shape",
        ),
    ),
    lambda request: replacement_report(plan_replacement(**request.typed.values), request.unit()),
    "wearing-part",
)
