"""Recurring failures of repairable systems."""

from reltui.analyses.declaration.analysis import Analysis, Request, TableInput
from reltui.analyses.declaration.fields import CONFIDENCE, Field
from reltui.core.fleet.recurrence_log import Log
from reltui.reading.fleet.recurrence import read_recurrence, unit_of_log
from reltui.reading.fleet.recurrence_layouts import RECURRENCE_ROLES
from reltui.reading.roles.records import Records
from reltui.report.fleet.recurrence.report import recurrence_report
from reltui.report.model.report import Report


def _read(request: Request) -> Records[Log]:
    table, options = request.table, request.inputs.options
    if request.has_unit("end"):
        # The end is needed to read the log, and the log's unit to convert the end.
        request.unit(unit_of_log(table, options))
    return read_recurrence(table, options, request["end"])


def _run(request: Request) -> Report:
    records = request.records
    return recurrence_report(records, request["confidence"], request.unit(records.unit), request["end"])


RECURRENCE = Analysis(
    "recurrence",
    "recurring failures of repaired systems: improving, steady or wearing out",
    (
        Field(
            "end",
            "Observed to",
            "the age up to which the systems with no end row were observed",
            "time",
            if_empty="from table",
            of_data=True,
        ),
        CONFIDENCE._replace(more=False),
    ),
    _run,
    "compressors",
    TableInput(
        _read,
        (("system", "time", "event"), ("system", "date", "event"), ("system", "start", "stop", "event")),
        RECURRENCE_ROLES,
        several_columns=True,
        options=("failed", "dates", "as-of", "times"),
    ),
)
