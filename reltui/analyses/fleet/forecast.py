"""The failures to come in a fleet."""

from dataclasses import replace
from typing import Any

from reltui.analyses.declaration.analysis import Analysis, Request, TableInput
from reltui.analyses.declaration.fields import CONFIDENCE, Field, choice, whole
from reltui.core.fleet.forecast import FORECAST_LAWS, MOST_PERIODS, candidate_fits, forecast_from
from reltui.core.fleet.forecast_fleet import under_warranty
from reltui.reading.fleet.forecast import read_fleet
from reltui.reading.fleet.nevada import CHART_ROLES, RETURNS, read_chart, with_warranty_in_doubt
from reltui.reading.life.data import LIFE_ROLES
from reltui.reading.roles.records import Records
from reltui.reading.table.nevada_header import is_chart, is_turned
from reltui.report.fleet.forecast import FromChart, forecast_report
from reltui.report.model.report import Report


def _has_chart(request: Request) -> bool:
    return is_chart(request.table) or any(role.name in request.inputs.options.column for role in CHART_ROLES)


def _read(request: Request) -> Records[Any]:
    table, options = request.table, request.inputs.options
    if not _has_chart(request):
        return read_fleet(table, options)
    records = read_chart(table, options)
    return records if options.confirm or request.as_typed.values.get("warranty") else with_warranty_in_doubt(records)


def _warranty(request: Request) -> float | None:
    """A length that was converted must not miss a period's end by its last digit."""
    return float(f"{request['warranty']:.14g}") if request["warranty"] else None


def _run(request: Request) -> Report:
    if _has_chart(request):
        return _from_chart(request)
    records = request.records
    if request["returns"] != RETURNS[0]:
        records = replace(records, notes=(*records.notes, "Returns applies only to a Nevada chart, and was not used."))
    unit = request.unit(records.unit)
    fleet = under_warranty(records.data, _warranty(request))
    fits = candidate_fits(fleet.data, request["law"])
    found = forecast_from(fleet, fits, request["horizon"], request["periods"] or 1, request["confidence"])
    return forecast_report(records, found, unit, None)


def _from_chart(request: Request) -> Report:
    records = request.records
    unit, chart, returns = request.unit(records.unit), records.data, request["returns"]
    horizon, confidence = request["horizon"], request["confidence"]
    periods = request["periods"] or (int(horizon) if horizon % 1 == 0 and horizon <= MOST_PERIODS else 1)
    readings = returns, "end" if returns == "within" else "within"
    fleet, other = (chart.fleet(reading, _warranty(request)) for reading in readings)
    fits = candidate_fits(fleet.data, request["law"])
    found = forecast_from(fleet, fits, horizon, periods, confidence)
    otherwise = forecast_from(other, candidate_fits(other.data, request["law"]), horizon, 1, confidence)
    names = chart.coming(periods) if periods == horizon else []
    return forecast_report(
        records, found, unit, FromChart(returns, otherwise, names, chart.stops_at, int(chart.ages.period.max()))
    )


FORECAST = Analysis(
    "forecast",
    "how many of a fleet's survivors will fail next, from life data or a Nevada chart",
    (
        Field("horizon", "Horizon H", "how far ahead to look", "time", required=True),
        Field(
            "warranty",
            "Warranty T",
            "the age at which a unit's warranty ends; only the failures before it count",
            "time",
            if_empty="no limit",
            of_data=True,
        ),
        whole("periods", "Periods", "cut the horizon into so many equal periods", if_empty="automatic"),
        choice("law", "Law", "the law to fit; all takes Weibull unless one is clearly better", (*FORECAST_LAWS, "all")),
        choice("returns", "Returns", "whether a chart's return failed within its period, or at its end", RETURNS),
        CONFIDENCE,
    ),
    _run,
    "warranty",
    TableInput(
        _read,
        (("time", "status", "count"), ("start", "end", "count"), ("lot", "shipped", "1", "2", "3", "4")),
        (*LIFE_ROLES, *CHART_ROLES),
        options=("failed", "dates", "as-of", "chart"),
        roles_in=lambda table: () if is_turned(table) else CHART_ROLES if is_chart(table) else LIFE_ROLES,
    ),
)
