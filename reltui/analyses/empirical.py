"""The life table, MTBF, repair time and availability."""

from reltui.analyses.declaration.analysis import Analysis, Request, TableInput
from reltui.analyses.declaration.fields import CONFIDENCE, Field, between, whole
from reltui.core import checks
from reltui.core.empirical.life_table import LifeTable
from reltui.core.empirical.repairable import availability
from reltui.reading.empirical import repairable
from reltui.reading.empirical.life_table import LIFE_TABLE_ROLES, read_life_table
from reltui.reading.roles.records import Records
from reltui.report.empirical.life_table import life_table_report
from reltui.report.empirical.repairable import availability_report, mtbf_report, mttr_report
from reltui.report.model.report import Report

_MTTR = Field("mttr", "MTTR", "the mean time to repair, in the same unit as the MTBF", "time", checks.non_negative)


def _read_life_table(request: Request) -> Records[LifeTable]:
    table, options, units = request.table, request.inputs.options, request["units"]
    if request.has_unit("width"):
        # The width is needed to read the data, and the data's unit to convert the width.
        request.unit(read_life_table(table, options, units, 1.0).unit)
    return read_life_table(table, options, units, request["width"])


def _life_table(request: Request) -> Report:
    records = request.records
    return life_table_report(records, request.unit(records.unit), request.between, request["units"] is not None)


def _mtbf(request: Request) -> Report:
    records = request.records
    return mtbf_report(records, request.unit(records.unit), request["mttr"])


def _mttr(request: Request) -> Report:
    records = request.records
    return mttr_report(records, request.unit(records.unit))


LIFE_TABLE = Analysis(
    "empirical",
    "a life table from failures counted in intervals",
    (
        whole("units", "Units N₀", "how many units the test began with", if_empty="all in table", of_data=True),
        Field(
            "width",
            "Width Δt",
            "the width of every interval, for a table that has only the counts",
            "time",
            if_empty="from table",
            of_data=True,
        ),
        *between("the share that survives", labels=("Survival from", "Survival to"), of_data=True),
    ),
    _life_table,
    "example-1.3",
    TableInput(
        _read_life_table,
        (("start", "end", "failures"), ("start", "end", "failures", "withdrawn"), ("failures",)),
        LIFE_TABLE_ROLES,
        several_columns=True,
    ),
)
MTBF = Analysis(
    "mtbf",
    "mean time between failures, of like items pooled and of unlike items in series",
    (_MTTR, CONFIDENCE._replace(more=False)),
    _mtbf,
    "example-1.6",
    TableInput(
        lambda request: repairable.read_mtbf(request.table, request.inputs.options, request["confidence"]),
        (("item", "failures", "time"), ("item", "failures", "start", "end")),
        repairable.MTBF.roles,
        several_columns=True,
        options=("dates",),
    ),
)
MTTR = Analysis(
    "mttr",
    "mean time to repair, by groups",
    (),
    _mttr,
    "example-1.10",
    TableInput(
        lambda request: repairable.read_mttr(request.table, request.inputs.options),
        (("time",), ("group", "time")),
        repairable.MTTR.roles,
        options=("dates",),
    ),
)
AVAILABILITY = Analysis(
    "availability",
    "availability from an MTBF and an MTTR",
    (
        Field("mtbf", "MTBF", "the mean time between failures", "time", required=True),
        _MTTR._replace(required=True),
    ),
    lambda request: availability_report(availability(request["mtbf"], request["mttr"]), request.unit()),
    "example-1.8",
)
