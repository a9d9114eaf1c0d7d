"""One variant of one topic. Its answers are the analysis's own, and are computed when they are first asked for."""

import re
import shlex
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from decimal import localcontext
from functools import cached_property
from numbers import Integral
from typing import Any

from reltui import analyses
from reltui.analyses.declaration.command_line import arguments
from reltui.analyses.declaration.inputs import Inputs
from reltui.core import checks
from reltui.core.errors import InputError
from reltui.practice.dice import DRAWING, Dice
from reltui.practice.problem import Answer, Answers, Problem, Slip
from reltui.practice.topics import TOPICS
from reltui.reading.options import ReadOptions, quoted
from reltui.report.model.report import Step
from reltui.report.writers.glyphs import Glyphs
from reltui.report.writers.terminal.lines import Line, plain, wrapped

DEFAULT_SEED = 1
MOST_SEED = 999_999_999
MOST_VARIANT = 999

_GLUE = "\0"
# A line does not break inside "t = 500 h" or "N − i + 1".
_KEPT_TOGETHER = re.compile(r" (?=[=+−-] )|(?<= [=+−-]) |(?<=\d) (?=h\b)|(?<=Σ) |(?<=life) (?=T\b)")


@dataclass(frozen=True)
class Exercise:
    """`command` solves it, with `data` on standard input unless that is None."""

    topic: str
    variant: int
    seed: int
    problem: Problem = field(repr=False, compare=False)

    @property
    def title(self) -> str:
        return TOPICS[self.topic].title

    @property
    def analysis(self) -> str:
        return self.problem.analysis

    @property
    def data(self) -> str | None:
        return self.problem.data

    @property
    def text(self) -> str:
        figure = map(plain, self.figure_lines(Glyphs.UNICODE))
        return "\n".join([self.problem.statement, *figure, self.problem.question])

    @property
    def command(self) -> str:
        options = arguments(analyses.analysis(self.analysis), Inputs(self.problem.values))
        file = [] if self.data is None else ["-"]
        return shlex.join(["reltui", self.analysis, *file, *options])

    @cached_property
    def inputs(self) -> Inputs:
        inputs = Inputs(self.problem.values)
        if self.data is not None:
            inputs = analyses.analysis(self.analysis).with_content(inputs, self.data, "exercise", ReadOptions())
        if table := inputs.table:
            inputs = replace(inputs, table=table.typed(table.headers, table.columns, table.separator))
        return inputs

    @cached_property
    def answers(self) -> tuple[Answer, ...]:
        results = analyses.analysis(self.analysis).evaluate(self.inputs, quick=True).data
        return tuple(
            Answer(name, label, path, _value_at(results, path), unit, kind)
            for name, label, path, unit, kind in self.problem.quantities
        )

    @cached_property
    def working(self) -> Sequence[Step]:
        return tuple(self.problem.working(Answers(self.answers)))

    @cached_property
    def slips(self) -> Sequence[Slip]:
        return tuple(self.problem.slips(Answers(self.answers)))

    def lines(self, width: int, glyphs: Glyphs) -> list[Line]:
        """The whole problem. At 76 columns it takes at most 12 rows."""
        statement, question = (
            _paragraph(glyphs.say(text), width) for text in (self.problem.statement, self.problem.question)
        )
        return [*statement, *self.figure_lines(glyphs, width), *question]

    def figure_lines(self, glyphs: Glyphs, width: int = 76) -> list[Line]:
        """Its table or its scheme, if it has one."""
        if self.problem.table:
            return _table_lines([[glyphs.say(cell) for cell in row] for row in self.problem.table], width)
        return [[(f"  {glyphs.say(line)}", "strong")] for line in self.problem.scheme]


def _paragraph(text: str, width: int) -> list[Line]:
    return [[(plain(line).replace(_GLUE, " "), "")] for line in wrapped(_KEPT_TOGETHER.sub(_GLUE, text), width)]


def _table_lines(rows: Sequence[Sequence[str]], width: int) -> list[Line]:
    """Columns that do not fit go on underneath, with the titles again."""
    titles, *widths = (max(map(len, column)) + 2 for column in zip(*rows, strict=True))
    stretches, used = [list[int]()], titles
    for column, needed in enumerate(widths):
        if stretches[-1] and used + needed > width:
            stretches.append([])
            used = titles
        stretches[-1].append(column)
        used += needed
    return [
        [(f"  {title}".ljust(titles), "accent"), ("".join(cells[at].rjust(widths[at]) for at in stretch), "strong")]
        for stretch in stretches
        for title, *cells in rows
    ]


def _value_at(results: Any, path: str) -> float:
    for key in re.findall(r"\w+", path):
        results = results[int(key) if key.isdigit() else key]
    return results if isinstance(results, int) else float(results)


def _topic_named(name: object) -> str:
    if not isinstance(name, str) or name.strip().casefold() not in TOPICS:
        raise InputError(f"there is no topic {quoted(str(name))}: the topics are {', '.join(TOPICS)}", field="topic")
    return name.strip().casefold()


def _counted_from(name: str, value: object, least: int, most: int) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral) or not least <= int(value) <= most:
        raise InputError(f"{name} must be a whole number from {least} to {most}, not {quoted(str(value))}", field=name)
    return int(value)


def exercise(topic: str, variant: int, seed: int = DEFAULT_SEED) -> Exercise:
    topic = _topic_named(topic)
    variant, seed = _counted_from("variant", variant, 1, MOST_VARIANT), _counted_from("seed", seed, 0, MOST_SEED)
    with localcontext(DRAWING):
        return Exercise(topic, variant, seed, TOPICS[topic].problem(Dice(seed, topic, variant)))


def make_exercises(
    topics: str | Iterable[str] | None = None,
    *,
    variants: int | None = None,
    variant: int | None = None,
    seed: int = DEFAULT_SEED,
) -> tuple[Exercise, ...]:
    """Variants 1 to `variants`, or the one `variant`, of some topics or of all; variant by variant.

    A variant of a topic and a seed is the same whatever else is asked for, on any machine and in any release.
    Each has `variant`, `topic`, `text`, `command`, `data` and `answers`, with `name`, `path`, `value` and `unit`.

    >>> (first,) = make_exercises("records", variant=1)
    >>> [answer.name for answer in first.answers]
    ['reliability', 'unreliability', 'density', 'hazard']
    """
    if topics is None:
        topics = TOPICS
    elif isinstance(topics, str) or not isinstance(topics, Iterable):
        topics = [topics]
    names = list(dict.fromkeys(map(_topic_named, topics)))
    if not names:
        raise InputError(f"a topic is needed: the topics are {', '.join(TOPICS)}", field="topic")
    checks.either(variants=variants, variant=variant)
    numbers = [variant] if variant is not None else range(1, _counted_from("variants", variants, 1, MOST_VARIANT) + 1)
    return tuple(exercise(name, one, seed) for one in numbers for name in names)
