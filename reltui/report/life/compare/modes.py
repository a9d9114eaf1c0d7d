"""The report on failure modes: each one's law, the whole, and what curing each would gain."""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import permutations
from typing import Any

import numpy as np

from reltui.core.life.compare.modes import Competing, Mode, ModeFits
from reltui.core.life.fit import FAR
from reltui.core.progress import Progress
from reltui.reading.life.labelled import Labelled
from reltui.reading.roles.records import Records
from reltui.report.laws.notation import AGEING, b_life
from reltui.report.life.compare.graphs import MOST_COLOURED, observed, paper
from reltui.report.life.compare.parts import (
    Part,
    bounds_sentence,
    part_notes,
    parts_grid,
    parts_working,
    reliability_grid,
)
from reltui.report.life.graphs import reliability_chart
from reltui.report.life.headline import OUT_OF_REACH, UNREACHED
from reltui.report.life.summary import FitOptions, head_data, read_sentences
from reltui.report.model.chart import MUTED, Bars, Graph, curve, linear_axis
from reltui.report.model.digits import chance, counted, estimate_texts, number
from reltui.report.model.report import (
    Column,
    Figure,
    Grid,
    Report,
    Step,
    Unit,
    gravest_first,
    if_it_fits,
    listed,
    routine_notes,
    step,
)

# A cure is called the best only if it gives a life this many times that of the next.
CLEAR_GAIN = 1.1

# A label of more characters may be cut in the smallest pane.
_LONG = 24


class _Lives:
    """The B-life of the whole, and that without each mode. `cures` has the greatest gain first."""

    def __init__(self, found: ModeFits, options: FitOptions, unit: Unit) -> None:
        self.found, self.options, self.unit = found, options, unit
        self.name = b_life(options.target)
        self.whole = found.combined.time_at(options.target) if found.combined else None
        cures = [(mode, mode.without.time_at(options.target)) for mode in found.modes if mode.without]
        self.cures = sorted(cures, key=lambda cure: -cure[1]) if len(found.modes) > 1 else []

    def reached(self, age: float) -> bool:
        return age <= OUT_OF_REACH * self.found.data.longest

    def text(self, life: float) -> str:
        return f"{estimate_texts(life, None)[0]} {self.unit.short}" if self.reached(life) else UNREACHED

    def gain(self, life: float) -> str:
        return f"×{life / self.whole:.2f}" if self.whole and self.reached(life) else ""

    def life_figure(self, id: str, label: str, life: float, remark: str = "") -> Figure:
        if not self.reached(life):
            return Figure(id, label, "", UNREACHED, life)
        return Figure(id, label, "", estimate_texts(life, None)[0], life, self.unit.short, None, remark)

    def chance_text(self, law: Competing, time: float) -> str:
        failed = -math.expm1(-float(law.cumulative_hazard(time)))
        return chance(law.reliability(time), failed, 3) if self.reached(time) else UNREACHED


def modes_report(
    records: Records[Labelled], found: ModeFits, options: FitOptions, unit: Unit, progress: Progress
) -> Report:
    data, lives = found.data, _Lives(found, options, unit)
    parts = [Part(one.mode, one.fit, one.fits, options, unit, progress) for one in found.modes]
    doubt = _doubt_of_order(lives, parts)
    fitted = [mode for mode in found.modes if mode.fit.law]
    first = min(fitted, key=lambda mode: mode.fit.law.time_at(options.target) if mode.fit.law else 0.0, default=None)
    cautions, explanations = part_notes("Mode", parts)

    def json() -> dict[str, Any]:
        modes = [
            {"mode": part.name} | part.data() | {"without": _life_data(mode.without, options)}
            for part, mode in zip(parts, found.modes, strict=True)
        ]
        return head_data(records, data, options) | {"modes": modes, "combined": _life_data(found.combined, options)}

    return Report(
        title="Life data by failure mode",
        unit=unit,
        heading=f"{counted(len(parts), 'mode')}: {data.failures} of {data.units} failed",
        figures=_figures(lives, parts),
        verdict=_verdict(lives, doubt),
        reading=_reading(lives, parts),
        make_data=json,
        make_graphs=lambda: _graphs(lives, parts),
        grids=[
            parts_grid("mode", "Each mode, as if it acted alone", parts),
            *_cures_grid(lives),
            *(grid._replace(extra=True) for grid in reliability_grid("mode", parts)),
        ],
        working=[*_working(lives), *parts_working("Mode", parts)],
        notes=gravest_first(records, [*doubt, *cautions, *_far_cures(lives)]),
        explanations=[*explanations, *routine_notes(records)],
        confidence=options.confidence,
        account=records.account,
        read=read_sentences(records, data),
        subjects=[first.fit, found] if first else [],
        whose=f" of mode {first.mode} alone" if first else "",
    )


def _life_data(law: Competing | None, options: FitOptions) -> dict[str, Any]:
    return {
        "target": {"reliability": options.target, "time": law.time_at(options.target) if law else None},
        "points": [{"time": time, "reliability": law.reliability(time) if law else None} for time in options.times],
    }


def _figures(lives: _Lives, parts: Sequence[Part]) -> list[Figure]:
    whole = lives.found.combined
    if whole is None or lives.whole is None or len(parts) == 1:
        return [part.figure("target", f"mode_{index}", lives.name) for index, part in enumerate(parts)]
    figures = [lives.life_figure("target", f"{lives.name}, all modes", lives.whole)]
    for index, time in enumerate(lives.options.times):
        label, text = f"p({number(time)}), all modes", lives.chance_text(whole, time)
        figures.append(Figure(f"reliability_{index}", label, "", text, whole.reliability(time)))
    for mode, life in lives.cures:
        id = f"without_{lives.found.modes.index(mode)}"
        label, gain = f"{lives.name}, {mode.mode} cured", lives.gain(life)
        # A pane cuts a long label down to the mode's name, and the life could then pass for that mode's own.
        figures.append(lives.life_figure(id, label, life, f"{gain} if cured" if gain and len(label) > _LONG else gain))
    return figures


def _doubt_of_order(lives: _Lives, parts: Sequence[Part]) -> list[str]:
    """A caution if, of the two modes most worth curing, one's own B-life is within the other's two-sided bounds."""
    if lives.whole is None or not lives.cures or not lives.reached(lives.whole):
        return []
    leading = [mode.mode for mode, _ in lives.cures[:2]]
    options = lives.options._replace(sided="both")
    rivals = [
        part if part.options == options else replace(part, options=options) for part in parts if part.name in leading
    ]
    for own, other in permutations(part.summary.target for part in rivals):
        if other["bounds"] and other["bounds"][0] <= own["time"] <= other["bounds"][1]:
            return [
                f"The data do not settle which cure gains more. Of {' and '.join(leading)}, "
                f"one mode's own {lives.name} lies within the other's bounds."
            ]
    return []


def _verdict(lives: _Lives, doubt: Sequence[str]) -> str:
    if lives.whole is None:
        return "The whole has no estimate"
    if not lives.cures:
        return "Every failure has the same mode"
    if not lives.reached(lives.whole):
        return f"The data do not reach {lives.name}"
    (best, longest), (_, second) = lives.cures[:2]
    if longest <= CLEAR_GAIN * second:
        return "No one cure gains clearly the most"
    if doubt:
        return f"Curing {best.mode} may gain the most"
    return if_it_fits(f"Curing {best.mode} would raise {lives.name} the most", f"Curing {best.mode} gains the most")


def _reading(lives: _Lives, parts: Sequence[Part]) -> list[str]:
    sentences = []
    if lives.whole is None:
        sentences.append("Without a law for every mode, the others alone would promise too long a life.")
        if len(parts[0].fits) == 1:
            sentences.append("With --law all, a mode that cannot show its shape is given a constant failure rate.")
    for mode, life in lives.cures:
        was = "" if lives.whole is None else f", where now it is {lives.text(lives.whole)}"
        sentences.append(f"With {mode.mode} cured, {lives.name} would be {lives.text(life)}{was}.")
    sentences += [_course(part) for part in parts if part.fit.law]
    if len(parts) > 1:
        sentences.append(
            "Each mode was fitted with the others' failures as suspensions. The whole and the gains have no bounds, "
            "and hold only if the modes are independent, which these data cannot show."
        )
    return sentences + [f"For the modes themselves: {said[0].lower()}{said[1:]}" for said in bounds_sentence(parts)]


def _course(part: Part) -> str:
    said = f"Mode {part.name} has {counted(part.fit.data.failures, 'failure')} and a {part.fit.model.title} law."
    if part.fit.family.fixed_spread:
        return f"Mode {part.name} has {counted(part.fit.data.failures, 'failure')}, and its law's shape is assumed."
    if not part.fit.model.is_reference or "shape" not in part.summary.two_sided:
        return said
    low, high = part.summary.two_sided["shape"]
    return (
        f"{said} {'Its failure rate may be constant' if low <= 1 <= high else AGEING['rises' if low > 1 else 'falls']}."
    )


def _far_cures(lives: _Lives) -> list[str]:
    longest = lives.found.data.longest
    return [
        f"Without {mode.mode}, {lives.name} lies well past the data's end at {lives.unit.of(longest)}. "
        "It rests on the other modes' laws alone."
        for mode, life in lives.cures
        if life > FAR * longest
    ]


def _cures_grid(lives: _Lives) -> list[Grid]:
    if lives.found.combined is None or lives.whole is None or not lives.cures:
        return []
    rows = [("nothing", lives.found.combined, lives.whole)]
    rows += [(mode.mode, mode.without, life) for mode, life in lives.cures if mode.without]
    names, laws, ages = zip(*rows, strict=True)
    columns = [
        Column("cured", names, None),
        Column(lives.name, ages, texts=[lives.text(age) for age in ages]),
        Column("gain", [age / lives.whole if lives.whole else None for age in ages], texts=list(map(lives.gain, ages))),
    ]
    for time in lives.options.times:
        texts = [lives.chance_text(law, time) for law in laws]
        columns.append(Column(f"p({number(time)})", [law.reliability(time) for law in laws], texts=texts))
    return [Grid("cures", "Cures", "The whole, and what curing each mode would gain", tuple(columns))]


def _graphs(lives: _Lives, parts: Sequence[Part]) -> list[Graph]:
    whole, data = lives.found.combined, lives.found.data
    graphs: list[Graph] = [paper(parts, "Probability plot of the modes", whole if lives.cures else None)]
    x = linear_axis(lives.unit.axis(), data.longest)
    times = np.linspace(0.0, x.high, 160)
    drawn = [curve("whole", times, whole.reliability)] if whole else []
    for index, (mode, _) in enumerate(lives.cures):
        if mode.without:
            drawn.append(curve(f"{mode.mode} cured", times, mode.without.reliability, (1 + index) % MUTED))
    # The data are left out where they alone would cost the curves their colours.
    if len(drawn) != MOST_COLOURED:
        drawn.append(observed("data", data, MUTED))
    graphs.append(reliability_chart("As it is, and with each mode cured: p(t)", x, drawn))
    if lives.whole and lives.cures and lives.reached(lives.whole):
        bars = [("as it is", lives.whole), *((f"{mode.mode} cured", life) for mode, life in lives.cures)]
        lengths = tuple(min(life, OUT_OF_REACH * data.longest) for _, life in bars)
        texts = tuple(lives.text(life) for _, life in bars)
        graphs.append(
            Bars("gain", "Gain", f"{lives.name} with each mode cured", tuple(n for n, _ in bars), lengths, texts)
        )
    return graphs


def _working(lives: _Lives) -> list[Step]:
    found, steps = lives.found, []
    if found.combined and lives.whole is not None:
        steps.append(_solved(lives, "The whole", found.modes, lives.whole))
        for time in lives.options.times[:5]:
            factors = listed([number(law.reliability(time)) for law in found.combined.laws], "·")
            steps.append(
                step("Its reliability", f"p({number(time)})", factors, number(found.combined.reliability(time)))
            )
    for cured, life in lives.cures:
        others = [mode for mode in found.modes if mode is not cured]
        steps.append(_solved(lives, f"With {cured.mode} cured", others, life))
    return steps


def _solved(lives: _Lives, title: str, modes: Sequence[Mode], life: float) -> Step:
    lines = [f"p(t) = {listed([f'p[{mode.mode}](t)' for mode in modes], '·')}"]
    if 0 < life < math.inf:
        factors = listed([number(mode.fit.law.reliability(life)) for mode in modes if mode.fit.law], "·")
        lines.append(
            f"p({number(life)}) = {factors}" + (f" = {number(lives.options.target)}" if len(modes) > 1 else "")
        )
    return Step(title, (*lines, f"{lives.name} = {lives.unit.of(life)}"))
