"""The forecast's report: the failures to come, in all and period by period."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from reltui.core.checks import HUGE, TINY
from reltui.core.fleet.forecast import (
    Forecast,
    ForecastRange,
    chances,
    check_of,
    expected_failures,
    plausible_of,
    unseen_share,
)
from reltui.core.fleet.forecast_bounds import data_weight
from reltui.core.fleet.forecast_check import LawCheck
from reltui.core.laws.law import Law
from reltui.core.life.across_laws import is_materially_wider
from reltui.core.life.choice import shown_fit
from reltui.core.life.fit import LifeFit
from reltui.core.numerics.confidence import critical_value
from reltui.reading.roles.records import Records
from reltui.report.laws.notation import describe, parameter_unit
from reltui.report.life.across_laws import laws_line, range_figure, why_wider
from reltui.report.life.bounds import FEW_FAILURES
from reltui.report.model.chart import Graph, chart, series
from reltui.report.model.digits import counted, number, operand, percent, supported_digits, whole
from reltui.report.model.report import (
    Column,
    Figure,
    Grid,
    Report,
    Step,
    Unit,
    ends,
    gravest_first,
    if_it_fits,
    in_words,
    listed,
    routine_notes,
    rows_read,
    step,
)

# The graph's bounds are worked out at so many times.
_BOUNDED_TIMES = 6
# Another reading of a chart gets a caution if it moves the forecast by more than this share.
_MATERIAL_SHARE = 0.1
_RETURNS = {"within": "within their periods", "end": "at their periods' ends"}


class FromChart(NamedTuple):
    """What a Nevada chart adds: how its returns were read, the forecast by the other reading, and periods' names."""

    returns: str
    other: Forecast
    names: Sequence[str]
    # The age at which its returns all stop, if they do, and the oldest age that it has a cell for.
    stops_at: int | None
    last_age: int


def forecast_report(records: Records[Any], found: Forecast, unit: Unit, nevada: FromChart | None) -> Report:
    data, law, check = found.fleet.data, found.law, check_of(found)

    def json() -> dict[str, Any]:
        other = nevada and {"law": nevada.other.fit.name, "expected": nevada.other.expected}
        return {
            "rows": records.rows,
            "status": found.status,
            "reason": found.reason,
            "law": found.fit.name if law else None,
            "parameters": found.parameters,
            "failures": data.failures,
            "survivors": found.survivors,
            "removed": found.removed,
            "warranty": found.warranty,
            "out_of_warranty": found.out_of_warranty,
            "after_warranty": found.fleet.late,
            "horizon": found.horizon,
            "confidence": found.confidence,
            "expected": found.expected,
            "bounds": found.bounds,
            "across_laws": found.across_laws and found.across_laws._asdict(),
            "beyond_data": found.beyond_data,
            "law_in_doubt": found.law_in_doubt,
            "spares": found.spares,
            "periods": [period._asdict() for period in found.periods],
            "returns": nevada.returns if nevada else None,
            "other_reading": other,
        }

    names = nevada.names if nevada else ()
    others = {"removed": found.removed, "out of warranty": found.out_of_warranty + found.fleet.late}
    seen = [counted(data.failures, "failure"), counted(found.survivors, "survivor")]
    seen += [f"{counted(units, 'unit')} {fate}" for fate, units in others.items() if units]
    asked = any(doubt.field == "warranty" for doubt in records.account.doubts)
    cautions = [*_of_warranty(found, unit, None if asked else nevada), *_doubts(found, check)]
    cautions += _cautions(found, unit, nevada)
    return Report(
        title="Forecast of failures",
        unit=unit,
        heading=f"{found.fit.model.title}: the next {unit.of(found.horizon)}" if law else "No law fitted",
        figures=_figures(found, unit),
        verdict=_verdict(found),
        reading=_reading(found, unit),
        make_data=json,
        make_graphs=lambda: _graphs(found, law, unit) if law and found.survivors else [],
        grids=[_periods(found, unit, names)] if law else [],
        working=_working(found, law, unit) if law and found.survivors else [],
        notes=gravest_first(records, cautions),
        explanations=[*_explanations(found, check.fits, nevada), *routine_notes(records)],
        confidence=found.confidence,
        account=records.account,
        read=rows_read(records, in_words(seen)),
        subjects=[law, found] if law else [found],
    )


def _count(value: float, bounds: tuple[float, float] | None = None) -> str:
    return number(value, supported_digits(value, bounds))


def _wider_range(found: Forecast) -> ForecastRange | None:
    """The range across laws, if it is materially wider than the bounds. A count or two makes no difference."""
    across, bounds = found.across_laws, found.bounds
    if across is None or bounds is None or found.expected is None:
        return None
    return across if is_materially_wider(across.bounds, (bounds[0] - 1, bounds[1] + 1), found.expected) else None


def _figures(found: Forecast, unit: Unit) -> list[Figure]:
    label = "In warranty" if found.warranty else "Survivors"
    survivors = Figure("survivors", label, "N", whole(found.survivors), found.survivors)
    others = (("out_of_warranty", "Past warranty", found.out_of_warranty), ("removed", "Removed", found.removed))
    gone = [Figure(name, label, "", whole(units), units) for name, label, units in others if units]
    if found.law is None or found.expected is None or found.bounds is None:
        return [survivors, *gone]
    span = " to ".join(map(whole, found.bounds))
    label, text = "Returns" if found.warranty else "Failures", _count(found.expected, found.bounds)
    figures = [Figure("expected", label, "m", text, found.expected, "", found.bounds, span), survivors]
    if wider := _wider_range(found):
        figures.insert(1, range_figure(" to ".join(map(whole, wider.bounds)), "", wider.bounds))
    for parameter in found.law.declared:
        if (value := found.law.given.get(parameter.name)) is not None:
            label, symbol = parameter.label, parameter.symbol
            figures.append(
                Figure(parameter.name, label, symbol, number(value, 3), value, parameter_unit(parameter, unit))
            )
    return [*figures, *gone]


def _verdict(found: Forecast) -> str:
    if found.expected is None or found.bounds is None:
        return "No forecast: the data give no law"
    if not found.survivors:
        return "No unit is left under warranty" if found.out_of_warranty else "No unit is left to fail"
    if found.law_in_doubt:
        return "In doubt: the law does not fit the data"
    low, high = wider.bounds if (wider := _wider_range(found)) else found.bounds
    if found.beyond_data and low < found.survivors:
        plan = f"plan for {high or 1} or more" if high < found.survivors else "all of them may fail"
        return if_it_fits(f"Beyond the data: {plan}", "This forecast is beyond the data")
    if not high:
        return "Most likely none will fail"
    if low == found.survivors:
        return "Most likely all will fail"
    about = "under 1" if found.expected < 0.95 else f"about {number(round(found.expected), 3)}"
    return if_it_fits(f"Expect {about}; plan for up to {high}", f"Expect {about} failures")


def _reading(found: Forecast, unit: Unit) -> list[str]:
    if found.expected is None or found.bounds is None:
        return [found.reason or ""]
    if not found.survivors and (gone := _no_survivors(found, unit)):
        return gone
    if not found.survivors:
        return ["Every unit in the data has failed. Add those still in service, as suspensions at their present ages."]
    (low, high), across = found.bounds, []
    doubted = found.beyond_data or found.law_in_doubt
    given = "If the law holds, then with" if doubted else "With"
    sure = f"To be {percent(found.confidence)} sure of a spare for each failure"
    stock = [] if doubted else [f"{sure}, hold {found.spares}."]
    if wider := _wider_range(found):
        least, most = wider.bounds
        across = [f"{why_wider(plausible_of(found))}. Allowing for that, the count will be from {least} to {most}."]
    return [
        f"Of {counted(found.survivors, 'survivor')}, {_count(found.expected, found.bounds)} are expected to fail "
        f"{'under warranty ' if found.warranty else ''}in the next {unit.of(found.horizon)}. "
        f"{given} {percent(found.confidence)} confidence the count will be "
        f"from {low} to {high}, which allows for chance and for the fit's own error.",
        *across,
        *stock,
        "Every survivor is taken to stay in service for all that time, and no failed unit to be replaced.",
        *_no_survivors(found, unit),
    ]


def _no_survivors(found: Forecast, unit: Unit) -> list[str]:
    """The units that have not failed, and are not in the forecast."""
    said = []
    if found.removed:
        said.append(
            f"The forecast leaves out {counted(found.removed, 'unit')} that left service without failing. "
            "The time that a removed unit ran still counts in the fit."
        )
    if found.out_of_warranty:
        said.append(
            f"The forecast leaves out {counted(found.out_of_warranty, 'unit')} past the warranty. "
            f"The fit follows each unit to the age of {unit.of(found.warranty)} at most."
        )
    return said


def _of_warranty(found: Forecast, unit: Unit, nevada: FromChart | None) -> list[str]:
    fleet, notes = found.fleet, []
    if nevada and nevada.stops_at and nevada.stops_at + 1 <= fleet.warranty:
        notes.append(
            f"All returns stop at the age of {unit.of(nevada.stops_at)}: is that the Warranty? If so, give it "
            f"(--warranty {nevada.stops_at}). Here the later periods are read as having had no returns, which bends "
            "the law, and the forecast counts failures past that age too."
        )
    elif nevada and nevada.last_age < min(fleet.ages.max(initial=0.0), fleet.warranty):
        notes.append(
            f"Lots older than the chart's last age, {unit.of(nevada.last_age)}, are in the forecast. They are taken "
            "to have had no returns since. If the warranty ends there, give its length."
        )
    if fleet.late:
        notes.append(
            f"The fit leaves out {counted(fleet.late, 'failure')} after the warranty's end. Few such failures are "
            f"reported, so each counts only as a unit that lasted {unit.of(fleet.warranty)}. If they were under "
            "warranty, as when units are sold some time after they are shipped, give a longer one."
        )
    if fleet.spanning:
        notes.append(
            f"The warranty ends within the interval of {counted(fleet.spanning, 'failure')}. "
            "Each is taken to have come under warranty."
        )
    return notes


def _doubts(found: Forecast, check: LawCheck) -> list[str]:
    title, better, notes = found.fit.model.title, check.better, []
    if found.law is None or not found.survivors:
        return []
    if better and better.law:
        expected = _count(expected_failures(better.law, found.fleet, 0.0, found.horizon))
        notes.append(
            f"{better.model.title} fits far better, and would expect {expected}. That is a law of two populations, "
            f"which has no prediction bounds. The bounds shown take {title} to be right, so do not plan by them."
        )
    elif (best := shown_fit(check.fits)) and best.law and best.name != found.fit.name:
        expected = _count(expected_failures(best.law, found.fleet, 0.0, found.horizon))
        notes.append(f"{best.model.title} fits clearly better, and expects {expected}. Set the law to {best.name}.")
    if check.goodness.rejected:
        notes.append(
            f"{title} fails the test of fit, so the count may lie well outside the bounds. "
            "There may be two causes of failure, or lots that differ."
        )
    return notes


def _cautions(found: Forecast, unit: Unit, nevada: FromChart | None) -> list[str]:
    fleet, model, notes = found.fleet, found.fit.model, []
    if found.law is None or not found.survivors:
        return [_other_reading(nevada)] if nevada and nevada.other.expected else []
    if found.beyond_data:
        notes.append(
            f"{percent(unseen_share(found), 2)} of this forecast lies well beyond the data, which end at "
            f"{unit.of(fleet.data.longest)}. No unit has been older, so wear-out may not have shown yet, and no bounds "
            "allow for it. A shorter horizon is safer."
        )
    if model.assumes:
        notes.append(
            f"The {model.title} law fixes the shape, and the bounds leave out that doubt. It assumes {model.assumes}."
        )
    if fleet.data.failures < FEW_FAILURES:
        notes.append(f"With only {counted(fleet.data.failures, 'failure')}, go by the bounds, not the estimate.")
    if nevada and _other_reading_matters(found, nevada.other):
        notes.append(_other_reading(nevada))
    return notes


def _other_reading_matters(found: Forecast, other: Forecast) -> bool:
    """Whether a chart's returns, read the other way, give no forecast or one that a plan would feel."""
    if found.expected is None or other.expected is None:
        return True
    return abs(other.expected - found.expected) > max(_MATERIAL_SHARE * found.expected, 1)


def _explanations(found: Forecast, fits: Sequence[LifeFit], nevada: FromChart | None) -> list[str]:
    fleet, model, notes = found.fleet, found.fit.model, []
    if found.law is None or not found.survivors:
        return []
    if nevada and not _other_reading_matters(found, nevada.other):
        notes.append(_other_reading(nevada))
    weibull = next((fit for fit in fits if fit.model.is_reference), None)
    if weibull and weibull.law and not model.is_reference:
        expected = _count(expected_failures(weibull.law, fleet, 0.0, found.horizon))
        notes.append(f"{model.title} fits clearly better than Weibull, which would expect {expected}.")
    return notes


def _other_reading(nevada: FromChart) -> str:
    name, other = "end" if nevada.returns == "within" else "within", nevada.other
    supposing = f"If the returns failed {_RETURNS[name]}"
    how = f"Here they are taken to fail {_RETURNS[nevada.returns]}; Returns (--returns {name}) changes that."
    if other.law is None or other.expected is None:
        return f"{supposing}, there is no estimate. {how}"
    law = f"The law would be {other.fit.model.title}, {describe(other.law)}."
    return f"{supposing}, expect {_count(other.expected)}. {law} {how}"


def _periods(found: Forecast, unit: Unit, names: Sequence[str]) -> Grid:
    start, end, expected = np.array(found.periods).T
    columns = [
        Column("from", start),
        Column(unit.axis("to"), end),
        Column("expected", expected, _count),
        Column("in all", np.cumsum(expected), _count),
    ]
    if names:
        columns.insert(0, Column("period", names, None))
    return Grid("periods", "Periods", "Failures expected in each coming period", tuple(columns))


def _graphs(found: Forecast, law: Law, unit: Unit) -> list[Graph]:
    times = np.linspace(0.0, found.horizon, 4 * _BOUNDED_TIMES + 1)
    expected = [expected_failures(law, found.fleet, 0.0, time) for time in times]
    bounded = times[::4]
    between = [found.bounds_within(time) if time > TINY else (0, 0) for time in bounded[:-1]]
    low, high = np.array([*between, found.bounds], np.float64).T
    drawn = (
        series("expected", times, expected),
        series(f"{percent(found.confidence)} bounds", bounded, high, "dotted", 1),
        series("", bounded, low, "dotted", 1),
    )
    return [chart("forecast", "Forecast", "Failures to come", unit.axis("time from now"), "failures", *drawn)]


def _working(found: Forecast, law: Law, unit: Unit) -> list[Step]:
    assert found.bounds is not None and found.across_laws is not None
    fleet, fit = found.fleet, found.fit
    shown = ends(len(fleet.ages))
    each = chances(law, fleet, 0.0, found.horizon)[shown]
    terms = [f"{whole(count)}·{operand(chance)}" for count, chance in zip(fleet.counts[shown], each, strict=True)]
    age, later = (min(max(float(fleet.ages[-1]) + time, 0.0), fleet.warranty) for time in (0.0, found.horizon))
    reliabilities = [operand(law.reliability(min(time, HUGE))) for time in (later, age)]
    failures, limit = fit.data.failures, number(critical_value(found.confidence) ** 2, 4)
    return [
        Step(
            f"The {fit.model.title} law, by maximum likelihood", (describe(law), f"ln L = {number(fit.log_likelihood)}")
        ),
        step(
            f"The chance that a survivor fails within H{' and its warranty T' * bool(found.warranty)}, "
            f"for the oldest, aged {unit.of(age)}",
            "q",
            "1 − p(min(age + H, T))/p(age)" if found.warranty else "1 − p(age + H)/p(age)",
            f"1 − {'/'.join(reliabilities)}",
            number(float(each[-1])),
        ),
        step(
            "Expected failures, summed over the survivors' ages",
            "m",
            "Σ count·q",
            listed(terms, count=len(fleet.ages)),
            number(found.expected),
        ),
        step(
            "The weight of the data, with r failures and k parameters",
            "w",
            "r/(r + k)",
            f"{failures}/({failures} + {fit.free_parameters})",
            number(data_weight(fit)),
        ),
        Step(
            "Prediction bounds: every count y that some law explains along with the data",
            (
                "D = 2·y·ln(y/m) + 2·(N − y)·ln((N − y)/(N − m))",
                f"2·w·(the drop in ln L) + D ≤ χ²({number(found.confidence)}; 1) = {limit}",
                "y = {} to {}".format(*found.bounds),
            ),
        ),
        Step(
            "Across laws",
            (
                laws_line(found.across_laws.laws),
                "from the lowest to the highest of their bounds: {} to {}".format(*found.across_laws.bounds),
                "the spares to hold are the highest of their one-sided bounds",
            ),
        ),
    ]
