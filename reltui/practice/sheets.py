"""Exercises as a sheet for students or a key for the teacher, in the format that a file's extension names."""

import csv
import io
import json
from collections.abc import Iterator, Sequence
from itertools import groupby
from pathlib import Path

from reltui.analyses.declaration.quoting import with_stdin
from reltui.core.errors import InputError
from reltui.practice.checking import RULE, tolerance
from reltui.practice.exercise import Exercise
from reltui.practice.gift import to_gift
from reltui.report.writers.documents.pages import page_for
from reltui.report.writers.extras import DOCX
from reltui.report.writers.formats import encoded_csv
from reltui.report.writers.glyphs import Glyphs
from reltui.report.writers.terminal.lines import plain, working_lines, wrapped

ENDINGS = (".txt", ".md", ".html", ".docx", ".csv", ".gift", ".json")
WIDTH = 76


def check_format(path: Path) -> None:
    """Refuse an extension that is unknown, or whose extra is not installed."""
    if path.suffix.lower() not in ENDINGS:
        raise InputError(f"{path.name or path}: the extension picks the format, and must be one of {' '.join(ENDINGS)}")
    if path.suffix.lower() == ".docx":
        DOCX.check()


def render(exercises: Sequence[Exercise], ending: str, key: bool, glyphs: Glyphs = Glyphs.UNICODE) -> bytes:
    """CSV, GIFT and JSON always have the answers."""
    if ending == ".txt":
        return to_text(exercises, key, glyphs).encode()
    if ending == ".csv":
        return encoded_csv(to_csv(exercises, glyphs))
    if ending == ".gift":
        return to_gift(exercises, glyphs).encode()
    if ending == ".json":
        return to_json(exercises).encode()
    return _paged(exercises, ending, key, glyphs)


def _variants(exercises: Sequence[Exercise], key: bool) -> Iterator[tuple[str, list[tuple[str, Exercise]]]]:
    """Each variant's heading, and its exercises under theirs."""
    for (variant, seed), group in groupby(exercises, key=lambda one: (one.variant, one.seed)):
        # Whoever knows the seed can print the key, so a sheet does not give it.
        heading = f"Key to variant {variant} (seed {seed})" if key else f"Variant {variant}"
        yield heading, [(f"{place}. {one.title}", one) for place, one in enumerate(group, 1)]


def _solving(exercise: Exercise) -> list[str]:
    return (exercise.command if exercise.data is None else with_stdin(exercise.command, exercise.data)).split("\n")


def _working(exercise: Exercise, glyphs: Glyphs) -> list[str]:
    return [plain(line) for line in working_lines(exercise.working, WIDTH, glyphs)]


def to_text(exercises: Sequence[Exercise], key: bool, glyphs: Glyphs, width: int = WIDTH) -> str:
    def titled(title: str, lines: list[str]) -> list[str]:
        return ["", title, *(f"  {line}" for line in lines)]

    text: list[str] = []
    for heading, titled_exercises in _variants(exercises, key):
        if text:
            text += ["", ""]
        text += [heading, "=" * len(heading), *map(plain, wrapped(RULE, width))]
        for title, one in titled_exercises:
            text += ["", glyphs.say(title), "", *map(plain, one.lines(width, glyphs))]
            if key:
                text += titled("Answers", [glyphs.say(f"{answer.label} = {answer.text}") for answer in one.answers])
                text += titled("Working", _working(one, glyphs))
                # Not indented: the end of a here-document must begin its line.
                text += ["", "The command that solves it", *_solving(one)]
    return "\n".join(text) + "\n"


def _paged(exercises: Sequence[Exercise], ending: str, key: bool, glyphs: Glyphs) -> bytes:
    page = page_for(ending, "Reliability exercises: the key" if key else "Reliability exercises", glyphs)
    for index, (heading, titled_exercises) in enumerate(_variants(exercises, key)):
        if index:
            page.new_page()
        page.heading(1, heading)
        page.paragraph(RULE)
        for title, one in titled_exercises:
            page.heading(2, title)
            page.paragraph(one.problem.statement)
            if one.problem.table:
                page.table(one.problem.table[0], one.problem.table[1:])
            elif one.problem.scheme:
                page.preformatted(one.problem.scheme)
            page.paragraph(one.problem.question)
            if key:
                page.table(("Answer", "Value"), [(answer.label, answer.text) for answer in one.answers])
                page.working(one.working)
                page.paragraph("The command that solves it:")
                page.preformatted(_solving(one))
    return page.finish()


def to_csv(exercises: Sequence[Exercise], glyphs: Glyphs) -> str:
    """The key, with a row for each answer."""
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(["variant", "topic", "name", "label", "value", "unit", "tolerance", "seed"])
    writer.writerows(
        [one.variant, one.topic, a.name, glyphs.say(a.label), a.value, a.unit, tolerance(a), one.seed]
        for one in exercises
        for a in one.answers
    )
    return text.getvalue()


def to_json(exercises: Sequence[Exercise]) -> str:
    listed = [
        {
            "variant": one.variant,
            "topic": one.topic,
            "text": one.text,
            "command": one.command,
            "data": one.data,
            "answers": [
                {
                    "name": a.name,
                    "label": a.label,
                    "path": a.path,
                    "value": a.value,
                    "unit": a.unit,
                    "tolerance": tolerance(a),
                }
                for a in one.answers
            ],
        }
        for one in exercises
    ]
    head = {"schema": 1, "analysis": "exercises", "unit": "hours", "seed": exercises[0].seed}
    return json.dumps(head | {"exercises": listed, "reading": [RULE], "notes": []}, indent=2, allow_nan=False) + "\n"
