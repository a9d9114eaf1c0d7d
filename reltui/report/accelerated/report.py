"""The accelerated test's report put together."""

from collections.abc import Sequence
from typing import Any

from reltui.core.accelerated.fit import AcceleratedFit, fit_in_use
from reltui.core.accelerated.stress import StressData
from reltui.core.life.choice import shown_fit
from reltui.core.life.fit import LifeFit, best_first
from reltui.reading.roles.records import Records
from reltui.report.accelerated import interpretation
from reltui.report.accelerated.graphs import accelerated_graphs
from reltui.report.accelerated.summary import WORDING, StressSummary
from reltui.report.accelerated.working import working
from reltui.report.laws.notation import b_life, parameter_unit
from reltui.report.life.across_laws import range_reading, range_verdict, range_working, wider_range, with_range
from reltui.report.life.confidence import bounded_figure, reliability_figure
from reltui.report.life.interpretation import ranking_title
from reltui.report.life.report import ranking_grid
from reltui.report.life.summary import FitOptions, head_data, read_sentences
from reltui.report.model.digits import counted, number, whole
from reltui.report.model.report import Column, Figure, Grid, Report, Unit, gravest_first, json_rows, routine_notes

# A longer list of levels is left out of a brief printed report.
MOST_PRINTED = 30


def accelerated_report(
    records: Records[StressData], fits: Sequence[AcceleratedFit], options: FitOptions, unit: Unit
) -> Report:
    data, ranked = records.data, best_first(map(fit_in_use, fits))
    chosen, fits = shown_fit(ranked), sorted(fits, key=lambda fit: ranked.index(fit_in_use(fit)))
    summaries = [StressSummary(fit, options, fit_in_use(fit) is chosen) for fit in fits]
    shown = summaries[ranked.index(chosen) if chosen else 0]
    figures, beyond = _headline(shown, unit), shown.fit.is_beyond_data(options.target)
    wider = wider_range(shown.in_use, figures)

    def json() -> dict[str, Any]:
        use = shown.fit.use
        stresses = [
            {"column": name, "relation": relation, "unit": scale, "use": use[name], "beyond": shown.beyond[name]}
            for name, relation, scale in data.stresses
        ]
        levels = json_rows(
            len(data.levels),
            stress=[dict(zip(use, level, strict=True)) for level in data.levels.tolist()],
            units=list(map(int, data.units)),
            failures=list(map(int, data.failures)),
            acceleration_factor=shown.factors,
        )
        return head_data(records, data.life, options) | {
            "stresses": stresses,
            "levels": levels,
            "shown": chosen.name if chosen else None,
            "across_laws": shown.in_use.across,
            "beyond_data": beyond,
            "fits": [summary.data() for summary in summaries],
        }

    return Report(
        title="Accelerated test",
        unit=unit,
        heading=f"{chosen.model.title} in use, at {shown.use_text}" if chosen else "No law fitted",
        figures=with_range(figures, wider),
        verdict=interpretation.verdict(shown.fit, range_verdict(shown.in_use, figures, wider, beyond)),
        reading=interpretation.reading(shown, ranked, unit, range_reading(shown.in_use, wider)),
        make_data=json,
        make_graphs=lambda: accelerated_graphs(shown, unit),
        grids=[_levels(shown, unit), *([_ranking(shown, ranked, unit)] if chosen and len(fits) > 1 else [])],
        working=working(shown, unit) + range_working(shown.in_use, unit),
        notes=gravest_first(records, interpretation.cautions(shown, ranked)),
        explanations=[*interpretation.explanations(shown, ranked), *routine_notes(records)],
        confidence=options.confidence,
        account=records.account,
        read=read_sentences(records, data.life, f", at {counted(len(data.levels), 'level')}"),
        subjects=[fit for fit in sorted(ranked, key=lambda fit: fit is not chosen) if fit.law],
    )


def _headline(summary: StressSummary, unit: Unit) -> list[Figure]:
    """The life in use comes first: it is what the test was run for."""
    fit, in_use, sided = summary.fit, summary.in_use, summary.options.sided
    if (law := fit.law) is None:
        return []
    name, target = f"{b_life(summary.options.target)} life", in_use.target
    figures = [bounded_figure("target", name, "", target["time"], unit.short, target["bounds"], sided)]
    for index, point in enumerate(in_use.points):
        figures.append(reliability_figure(f"reliability_{index}", law, point["time"], point["bounds"], sided))
    for index, (name, relation, _) in enumerate(fit.data.stresses):
        wording, value, bounds = WORDING[relation], fit.coefficients[name], summary.bounds[name]
        label = wording.label if len(fit.use) == 1 else name
        figures.append(
            bounded_figure(f"coefficient_{index}", label, wording.symbol, value, wording.unit, bounds, sided)
        )
    for p in law.declared:
        if p.name in law.given:
            value, pair = law.given[p.name], in_use.bounds.get(p.name)
            figures.append(bounded_figure(p.name, p.label, p.symbol, value, parameter_unit(p, unit), pair, sided))
    return figures


def _rough(value: float) -> str:
    return number(value, 3)


def _levels(summary: StressSummary, unit: Unit) -> Grid:
    data = summary.fit.data
    columns = [Column(stress.name, values) for stress, values in zip(data.stresses, data.levels.T, strict=True)]
    columns += [Column("units", data.units, whole), Column("failed", data.failures, whole)]
    if summary.fit.law:
        lives = summary.in_use.target["time"] / summary.factors
        columns.append(Column(unit.axis(b_life(summary.options.target)), lives, _rough))
        columns.append(Column("acceleration factor", summary.factors, _rough))
    return Grid("levels", "Levels", "The levels tested", tuple(columns), extra=len(data.levels) > MOST_PRINTED)


def _ranking(summary: StressSummary, fits: Sequence[LifeFit], unit: Unit) -> Grid:
    shown, target = summary.in_use.fit, summary.options.target
    lives = Column(unit.axis(f"{b_life(target)} in use"), [fit.law and fit.law.time_at(target) for fit in fits], _rough)
    return ranking_grid(ranking_title(shown, fits, target), shown, fits, lives)
