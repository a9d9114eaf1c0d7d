"""What a hand-off is, and what goes with its numbers: their origin, their cautions and the marks of an example."""

import os
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

from reltui.analyses.declaration.inputs import DATA, Inputs, Origin
from reltui.reading.table.table import lines_named
from reltui.report.model.report import Report, in_words


class Transfer(NamedTuple):
    """The receiving analysis's new inputs, a line that says what was done, and the field that needs the user next."""

    inputs: Inputs
    message: str
    focus: str = ""
    # They stay with the receiver's data, or else with the figure that was taken, until that is replaced.
    cautions: Sequence[str] = ()


class Part(NamedTuple):
    """One of the things in a report that can be handed on, such as "group Borg", with a few words about it."""

    name: str
    about: str
    subjects: Sequence[object]

    def of(self, report: Report) -> Report:
        return replace(report, subjects=self.subjects, whose=f" of {self.name}")


class Source(NamedTuple):
    """An analysis that a hand-off fetches from, and the name of the figure that it gives."""

    command: str
    figure: str


class HandOff(NamedTuple):
    """It sends the open screen's result to the `receiver`, or fetches the results of `sources` to the open screen."""

    convert: Callable[[Report, Inputs], Transfer]
    # A command. With none, a fit goes to the screen of its own law.
    receiver: str = ""
    sources: tuple[Source, ...] = ()
    # If there is a question, the user picks one of the sources; otherwise all are fetched.
    question: str = ""
    # What the user must know before relying on a fetched figure, or nothing.
    caution: Callable[[Report], str] = lambda report: ""
    # The receiver gets the data set itself, and not a result.
    shares_data: bool = False
    takes_all_modes: bool = False
    # What it is for, where the user picks it from several.
    purpose: str = ""

    def convert_all(self, results: Sequence[tuple[Inputs, Report]], into: Inputs) -> Transfer:
        """Each report comes with its inputs. Several fill every field between them, in the unit of the first."""
        if len(results) > 1:
            into = replace(into.with_values({}), unit=results[0][1].unit.name)
        message, focus = [], ""
        for source, report in results:
            taken, sentence, focus, cautions = self.convert(report, into)
            doubts = [f"On the screen that this came from: {doubt}" for doubt, _ in report.doubts[:1]]
            cautions = [*doubts, *source.cautions, *cautions, self.caution(report)]
            origin = Origin(_origin(source, report), tuple(filter(None, cautions)))
            into = _with_marks(taken, into, source, origin)
            message.append(sentence)
        return Transfer(into, " ".join(message), focus if len(results) == 1 else "")


def _origin(source: Inputs, report: Report) -> str:
    """Such as "Life data fit of group Borg, on field.csv, with Site=North". A law screen passes its own on."""
    if not source.has_data or source.example:
        return source.origin
    rows = list(source.options.where)
    if source.table is not None and (lines := source.table.lines[source.options.rows(source.table.lines, "skip")]).size:
        rows.append(f"{lines_named(lines.tolist())} left out")
    data = os.path.basename(source.path) or "a typed table"
    return f"{report.title}{report.whose}, on {data}" + (f", with {in_words(rows)}" if rows else "")


def _with_marks(taken: Inputs, before: Inputs, source: Inputs, origin: Origin) -> Inputs:
    """What a hand-off wrote gets its origin, and a mark if that is an example. The rest keeps what it had."""
    marks_lost = {*before.from_example, *before.origins} - {*taken.from_example, *taken.origins}
    written = [name for name, text in taken.values.items() if text != before.values.get(name) or name in marks_lost]
    lent = [name for name in taken.from_example if name not in written]
    origins = {name: text for name, text in taken.origins.items() if name not in written}
    written = [name for name in written if taken.values[name]]
    if taken.table is not before.table or taken.text != before.text:
        written.append(DATA)
    # A result rests on the data if there are any, and otherwise on the law's parameters.
    rests_on_example = DATA in source.from_example if source.has_data else bool(set(source.from_example) - {"time"})
    for name in written:
        if name in source.from_example if name in source.values else rests_on_example:
            lent.append(name)
        if origin.text and name != "time":
            earlier = origins.get(name, origin).text
            origins[name] = Origin("; ".join(dict.fromkeys([earlier, origin.text])))
    if origin.cautions and written:
        first = DATA if DATA in written else taken.evidence.of if taken.evidence else written[0]
        origins[first] = origins.get(first, origin)._replace(cautions=origin.cautions)
    return replace(taken, from_example=tuple(dict.fromkeys(lent)), origins=origins)
