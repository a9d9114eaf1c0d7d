"""The accelerated test's report put together."""

from collections.abc import Sequence
from typing import Any

from reltui.core.accelerated.fit import AcceleratedFit
from reltui.core.accelerated.stress import StressData
from reltui.core.laws import law_title
from reltui.core.life.choice import CLEAR_LEAD
from reltui.core.numerics.confidence import Pair
from reltui.reading.roles.records import Records
from reltui.report.accelerated import interpretation as words
from reltui.report.accelerated.graphs import accelerated_graphs
from reltui.report.accelerated.levels import WORDING, Asked, Summary
from reltui.report.accelerated.working import working
from reltui.report.laws.notation import b_life, parameter_unit
from reltui.report.model.digits import chance, counted, estimate_texts, number, supported_digits, whole
from reltui.report.model.report import Column, Figure, Grid, Report, Unit, gravest_first, json_rows, rows_read

# A longer list of levels is left out of a brief printed report.
MOST_PRINTED = 30


def accelerated_report(
    records: Records[StressData],
    fits: Sequence[AcceleratedFit],
    chosen: AcceleratedFit | None,
    asked: Asked,
    unit: Unit,
) -> Report:
    data, life = records.data, records.data.life
    summaries = [Summary(fit, asked) for fit in fits]
    shown, suspensions = summaries[fits.index(chosen) if chosen else 0], life.units - life.failures

    def json() -> dict[str, Any]:
        stresses = [
            {
                "column": name,
                "relation": relation,
                "unit": scale,
                "use": fits[0].use[name],
                "beyond": shown.beyond[name],
            }
            for name, relation, scale in data.stresses
        ]
        levels = json_rows(
            len(data.levels),
            stress=[dict(zip(fits[0].use, level, strict=True)) for level in data.levels.tolist()],
            units=list(map(int, data.units)),
            failures=list(map(int, data.failures)),
            acceleration_factor=shown.factors,
        )
        return {
            "rows": records.rows,
            "units": life.units,
            "failures": life.failures,
            "suspensions": suspensions,
            "confidence": asked.confidence,
            "sided": asked.sided,
            "stresses": stresses,
            "levels": levels,
            "shown": chosen.name if chosen else None,
            "fits": [summary.data() for summary in summaries],
        }

    found = f"{counted(life.failures, 'failure')} and {counted(suspensions, 'suspension')}"
    return Report(
        title="Accelerated test",
        unit=unit,
        heading=f"{law_title(chosen.name)} in use, at {shown.use_text}" if chosen else "No law fitted",
        figures=_headline(shown, unit),
        verdict=words.verdict(shown.fit),
        reading=words.reading(shown, fits, unit),
        make_data=json,
        make_graphs=lambda: accelerated_graphs(shown, unit),
        grids=[_levels(shown, unit), *([_ranking(shown, fits, unit)] if chosen and len(fits) > 1 else [])],
        working=working(shown, unit),
        notes=gravest_first(records, words.cautions(shown, fits, unit)),
        account=records.account,
        read=rows_read(records, f"{found}, at {counted(len(data.levels), 'level')}"),
        subjects=[fit.law for fit in sorted(fits, key=lambda fit: fit is not chosen) if fit.law],
    )


def _estimate(id: str, label: str, symbol: str, value: float, unit: str, bounds: Pair | None) -> Figure:
    text, span = estimate_texts(value, bounds)
    return Figure(id, label, symbol, text, value, unit, bounds, span)


def _headline(summary: Summary, unit: Unit) -> list[Figure]:
    """The life in use comes first: it is what the test was run for."""
    fit, target = summary.fit, summary.target
    if (law := fit.law) is None:
        return []
    name = f"{b_life(summary.asked.target)} life"
    figures = [_estimate("target", name, "", target["time"], unit.short, target["bounds"])]
    for index, point in enumerate(summary.points):
        value, bounds = point["reliability"], point["bounds"]
        digits = min(supported_digits(value, bounds), 6)
        text, span = (
            chance(value, point["unreliability"], digits),
            " to ".join(chance(b, digits=digits) for b in bounds),
        )
        figures.append(Figure(f"reliability_{index}", f"p({number(point['time'])})", "", text, value, "", bounds, span))
    for index, stress in enumerate(fit.data.stresses):
        wording, value = WORDING[stress.relation], fit.coefficients[stress.name]
        label = wording.label if len(fit.use) == 1 else stress.name
        bounds = summary.bounds[stress.name]
        figures.append(_estimate(f"coefficient_{index}", label, wording.symbol, value, wording.unit, bounds))
    for p in law.declared:
        if p.name in law.given:
            bounds = summary.parameter_bounds.get(p.name)
            figures.append(_estimate(p.name, p.label, p.symbol, law.given[p.name], parameter_unit(p, unit), bounds))
    return figures


def _rough(value: float) -> str:
    return number(value, 3)


def _levels(summary: Summary, unit: Unit) -> Grid:
    data = summary.fit.data
    columns = [Column(stress.name, values) for stress, values in zip(data.stresses, data.levels.T, strict=True)]
    columns += [Column("units", data.units, whole), Column("failed", data.failures, whole)]
    if summary.fit.law:
        lives = summary.target["time"] / summary.factors
        columns.append(Column(unit.axis(b_life(summary.asked.target)), lives, _rough))
        columns.append(Column("acceleration factor", summary.factors, _rough))
    return Grid("levels", "Levels", "The levels tested", tuple(columns), extra=len(data.levels) > MOST_PRINTED)


def _ranking(shown: Summary, fits: Sequence[AcceleratedFit], unit: Unit) -> Grid:
    lowest, target = fits[0].aicc or 0.0, shown.asked.target
    titles = [law_title(fit.name) for fit in fits]
    marked = [f"{title} (shown)" if fit is shown.fit else title for fit, title in zip(fits, titles, strict=True)]
    columns = (
        Column("law", titles, None, marked),
        Column("ΔAICc", [None if fit.aicc is None else fit.aicc - lowest for fit in fits], "{:.2f}".format),
        Column("ln L", [fit.log_likelihood for fit in fits]),
        Column(unit.axis(f"{b_life(target)} in use"), [fit.law and fit.law.time_at(target) for fit in fits], _rough),
    )
    title = "The laws by AICc, lowest first"
    if shown.fit is not fits[0]:
        title = f"Laws by AICc: {law_title(shown.fit.name)} is shown, since {titles[0]} leads by {CLEAR_LEAD:g} or less"
    return Grid("ranking", "Ranking", title, columns)
