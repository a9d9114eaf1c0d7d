"""Exercises in GIFT, the format that Moodle imports: a category for each topic, and a question for each answer."""

import html
import re
from collections.abc import Sequence
from decimal import Decimal

from reltui.practice.checking import RULE, tolerance
from reltui.practice.exercise import Exercise
from reltui.practice.problem import Answer
from reltui.report.writers.glyphs import Glyphs
from reltui.report.writers.terminal.lines import plain

_IN_UNIT = {"": "", "h": ", in hours", "/h": ", per hour"}


def escaped(text: str) -> str:
    """A blank line would end the question, so a line's end is escaped too."""
    return re.sub(r"[\\~=#{}:]", r"\\\g<0>", text).replace("\n", r"\n")


def _decimal(value: float) -> str:
    """With no exponent, which not every reader of GIFT takes."""
    return f"{Decimal(f'{value:.9g}'):f}"


def _question(exercise: Exercise, answer: Answer, glyphs: Glyphs) -> str:
    def element(tag: str, *lines: str) -> str:
        content = "\n".join(html.escape(glyphs.say(line), quote=False) for line in lines)
        return f"<{tag}>{content}</{tag}>" if lines else ""

    body = (
        element("p", exercise.problem.statement),
        element("pre", *map(plain, exercise.figure_lines(glyphs))),
        element("p", exercise.problem.question),
        element("p", RULE),
        element("p", f"Enter this answer only: {answer.label}{_IN_UNIT[answer.unit]}."),
    )
    title = f"{exercise.topic}, variant {exercise.variant}, {answer.name}"
    right = f"{{#={_decimal(answer.value)}:{_decimal(tolerance(answer))}}}"
    return f"::{escaped(title)}::[html]{escaped(''.join(body))} {right}"


def to_gift(exercises: Sequence[Exercise], glyphs: Glyphs = Glyphs.UNICODE) -> str:
    categories: dict[str, list[str]] = {}
    for one in exercises:
        questions = categories.setdefault(f"reltui/seed {one.seed}/{one.topic}", [])
        questions += [_question(one, answer, glyphs) for answer in one.answers]
    blocks = [block for name, questions in categories.items() for block in (f"$CATEGORY: {name}", *questions)]
    return "\n\n".join(blocks) + "\n"
