"""A maintenance log."""

from reltui.analyses.declaration.analysis import Analysis, Request, TableInput
from reltui.analyses.declaration.fields import CONFIDENCE, Field, whole
from reltui.core.errors import InputError
from reltui.core.fleet.maintenance import maintenance_of
from reltui.reading.fleet.maintenance import MAINTENANCE_ROLES, WorkLog, read_maintenance
from reltui.reading.roles.records import Records
from reltui.reading.typed.units import same_unit
from reltui.report.fleet.maintenance.report import maintenance_report
from reltui.report.model.report import Report


def _read(request: Request) -> Records[WorkLog]:
    return read_maintenance(request.table, request.inputs.options, request["from"] or "", request["as_of"] or "")


def _run(request: Request) -> Report:
    records = request.records
    if records.data.dated and not same_unit(request.inputs.unit or records.unit, records.unit):
        raise InputError(f"a log of dates is in hours, so the unit of time cannot be set to {request.inputs.unit}")
    try:
        found = maintenance_of(records.data.orders, request["assets"], request["confidence"])
    except InputError as error:
        raise InputError(error.problem, field="assets" if error.field == "fleet_size" else error.field) from None
    return maintenance_report(records, found, request.unit(records.unit), request["assets"] is not None)


MAINTENANCE = Analysis(
    "maintenance",
    "from a log of work orders: the worst asset and cause, MTBF, MTTR and trend",
    (
        Field("from", "From", "the first day that the log covers", "date", if_empty="first date", of_data=True),
        Field("as_of", "As of", "the last day that the log covers", "date", if_empty="last date", of_data=True),
        whole(
            "assets",
            "Assets N",
            "the fleet's size, with assets that have no order",
            if_empty="all in log",
            of_data=True,
        ),
        CONFIDENCE,
    ),
    _run,
    "work-orders",
    TableInput(
        _read,
        (("asset", "down", "up", "kind", "cause"), ("asset", "down", "downtime", "kind", "cause")),
        MAINTENANCE_ROLES,
        options=("failed", "dates"),
    ),
)
