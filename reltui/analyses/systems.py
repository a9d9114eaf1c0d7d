"""A system of parts."""

from reltui.analyses.declaration.analysis import Analysis, Request
from reltui.analyses.declaration.fields import Field, probability
from reltui.core import checks
from reltui.reading.systems.system import parse_system
from reltui.report.model.report import Report
from reltui.report.systems.report import system_report


def _system(request: Request) -> Report:
    system = parse_system(request.inputs.text, request.inputs.path)
    return system_report(system, request["time"], request.unit(), request["target"])


SYSTEM = Analysis(
    "system",
    "the reliability or availability of a system of parts, and which part to improve",
    (
        Field("time", "Time t", "the times at which to give the results", "times", checks.non_negative, required=True),
        probability("target", "Target p", "give the time at which reliability falls to this"),
    ),
    _system,
    "pumping-station",
    reads_text=True,
)
