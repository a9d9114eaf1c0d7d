"""What the reports on groups and on failure modes share. A part is one group or one mode, with its fit."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from reltui.core.life.fit import FAR, LifeFit
from reltui.core.progress import Progress
from reltui.report.laws.notation import b_life, describe
from reltui.report.life import interpretation
from reltui.report.life.bounds import FEW_FAILURES, bounds_reading
from reltui.report.life.headline import headline
from reltui.report.life.summary import FitOptions, Summary
from reltui.report.life.working import working
from reltui.report.model.digits import NONE, counted, number, whole
from reltui.report.model.report import Column, Figure, Grid, Step, Unit, in_words

# If more parts than this have few failures, one caution speaks for them all.
_MOST_NAMED = 2
_ADJUST = "The lower bounds may be too high. Adjusted bounds (--bounds adjusted) hold better with few failures."


@dataclass(frozen=True)
class Part:
    name: str
    fit: LifeFit
    fits: Sequence[LifeFit]
    options: FitOptions
    unit: Unit
    progress: Progress

    @cached_property
    def summary(self) -> Summary:
        return Summary(self.fit, self.options, self.progress)

    @cached_property
    def figures(self) -> dict[str, Figure]:
        """The headline that this part would have alone, by id."""
        return {one.id: one for one in headline(self.summary, self.unit)} if self.fit.law else {}

    def figure(self, id: str, prefix: str, label: str) -> Figure:
        found = self.figures.get(id, Figure("", "", "", "no estimate"))
        return found._replace(id=f"{prefix}_{id}", label=f"{self.name} {label}", symbol="")

    def data(self) -> dict[str, Any]:
        fits = [self.summary if fit is self.fit else Summary(fit, self.options, self.progress) for fit in self.fits]
        shown = self.fit.name if self.fit.law else None
        return {"failures": self.fit.data.failures, "shown": shown, "fits": [summary.data() for summary in fits]}


def titled(noun: str, names: Sequence[str]) -> str:
    return f"{noun}{'s' if len(names) > 1 else ''} {in_words(names)}"


def part_notes(noun: str, parts: Sequence[Part]) -> tuple[list[str], list[str]]:
    """The cautions and the explanations. A note that several parts share stands once.

    Parts with no estimate come first, then those with the fewest failures.
    """
    missing: dict[str, list[str]] = {}
    cautions: dict[str, list[str]] = {}
    explanations: dict[str, list[str]] = {}
    few = []
    for part in sorted(parts, key=lambda part: part.fit.data.failures):
        if part.fit.law is None:
            missing.setdefault(part.fit.reason or "", []).append(part.name)
            continue
        for id, note in interpretation.cautions(part.summary, part.unit).items():
            if id == "few_failures":
                few.append(_few_failures(noun, part))
            elif id == "beyond" and not _shows_far_figure(part):
                explanations.setdefault(note, []).append(part.name)
            else:
                # Each part's advice to adjust its bounds has figures of its own, and twenty would bury the result.
                cautions.setdefault(_ADJUST if id == "adjust" else note, []).append(part.name)
        for note in interpretation.explanations(part.summary):
            explanations.setdefault(note, []).append(part.name)
    notes = [f"There is no estimate for {titled(noun.lower(), names)}. {why}" for why, names in missing.items()]
    each = few if len(few) > _MOST_NAMED else []
    if each:
        which = f"{len(few)} of the {len(parts)}" if len(few) < len(parts) else f"All {len(few)}"
        few = [f"{which} {noun.lower()}s have under {FEW_FAILURES} failures: their laws are uncertain."]
    return (
        [*notes, *few, *_once_each(noun, cautions, len(parts))],
        [*each, *_once_each(noun, explanations, len(parts))],
    )


def _shows_far_figure(part: Part) -> bool:
    """A comparison shows each part's B-life and reliabilities, but not its mean life."""
    return max(part.summary.target["time"], *part.options.times, 0.0) > FAR * part.fit.data.longest


def _once_each(noun: str, shared: dict[str, list[str]], count: int) -> list[str]:
    """Each note after the parts that it is about, unless it is about them all."""
    return [note if len(names) == count else f"{titled(noun, names)}: {note}" for note, names in shared.items()]


def _few_failures(noun: str, part: Part) -> str:
    said = f"{noun} {part.name} has only {counted(part.fit.data.failures, 'failure')}: its law is uncertain."
    return said if part.summary.bounds_method == "adjusted" else f"{said} Its bounds may be too narrow."


def bounds_sentence(parts: Sequence[Part]) -> list[str]:
    """What the brackets hold, in the words of a single fit."""
    return next((said[-1:] for part in parts if (said := bounds_reading(part.summary, part.unit))), [])


def parts_grid(noun: str, title: str, parts: Sequence[Part], *more: Column) -> Grid:
    options, unit = parts[0].options, parts[0].unit
    columns = (
        Column(noun, [part.name for part in parts], None),
        Column("failed", [part.fit.data.failures for part in parts], whole),
        *more,
        _figures_column(unit.axis(b_life(options.target)), "target", parts),
        Column("law", [_law_text(part.fit) for part in parts], None),
    )
    return Grid(f"{noun}s", f"{noun.capitalize()}s", title, columns)


def reliability_grid(noun: str, parts: Sequence[Part]) -> list[Grid]:
    if not (times := parts[0].options.times):
        return []
    names = Column(noun, [part.name for part in parts], None)
    columns = [_figures_column(f"p({number(t)})", f"reliability_{i}", parts) for i, t in enumerate(times)]
    return [Grid("table", "Table", f"The reliability of each {noun}", (names, *columns))]


def _law_text(fit: LifeFit) -> str:
    return f"{fit.model.title} {describe(fit.law)}" if fit.law else "no estimate"


def _figures_column(title: str, id: str, parts: Sequence[Part]) -> Column:
    found = [part.figures.get(id, Figure(id, "", "", NONE)) for part in parts]
    texts = [f"{one.text} ({one.bounds_text})" if one.bounds_text else one.text for one in found]
    return Column(title, [one.value for one in found], texts=texts)


def parts_working(noun: str, parts: Sequence[Part]) -> list[Step]:
    return [
        Step(f"{noun} {part.name}. {title}", lines)
        for part in parts
        for title, lines in working(part.summary, part.unit)
    ]
