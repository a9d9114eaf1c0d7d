"""What the user has asked of a fit, for a plain one and for one by group or mode."""

from reltui.analyses.declaration.analysis import Request
from reltui.report.life.summary import FitOptions


def fit_options(request: Request) -> FitOptions:
    """Call it after `request.unit`, which converts the times."""
    return FitOptions(times=request["time"], **{name: request[name] for name in FitOptions._fields if name != "times"})
