"""What the user has asked of a fit, for a plain one and for one by group or mode."""

from dataclasses import replace

from reltui.analyses.declaration.analysis import Request
from reltui.reading.options import ReadOptions
from reltui.report.life.summary import FitOptions


def read_options(request: Request) -> ReadOptions:
    return replace(request.inputs.options, units=request["units"] or 0)


def fit_options(request: Request) -> FitOptions:
    """Call it after `request.unit`, which converts the times."""
    return FitOptions(times=request["time"], **{name: request[name] for name in FitOptions._fields if name != "times"})
