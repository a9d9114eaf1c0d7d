"""Running a study on today's files. An analysis that fails stops no other."""

import os
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from reltui.analyses.declaration.arguments import naming_options
from reltui.analyses.study.commands import is_outside, load, parse_command, path_of
from reltui.analyses.study.file import Item, Study
from reltui.core.errors import InputError
from reltui.core.progress import Progress, no_progress, portion
from reltui.report.model.report import Report
from reltui.report.model.writeup import Section, Writeup


class Outcome(NamedTuple):
    """One analysis's report, or the error that took its place."""

    command: str
    report: Report | None = None
    error: Exception | None = None
    # The name of its file, if that is outside the study's folder.
    outside_file: str = ""

    @property
    def cause(self) -> str:
        if isinstance(self.error, MemoryError):
            return "there is not enough memory for this input"
        if self.error is None or isinstance(self.error, InputError):
            return str(self.error or "")
        return f"an unexpected error ({type(self.error).__name__})"

    @property
    def caution(self) -> str:
        """For whoever runs the study, before they pass its report on."""
        if not (self.outside_file and self.report):
            return ""
        return f"{self.outside_file} is outside the study's folder. The report has names and figures from it."


def run_item(item: Item, folder: str, progress: Progress = no_progress, strict: bool = False) -> Outcome:
    outcome = Outcome(item.command)
    try:
        command = parse_command(item)
        outcome = Outcome(command.invocation.command or item.command)
        if (path := path_of(command, folder)) and os.path.isfile(path) and is_outside(path, folder):
            outcome = outcome._replace(outside_file=command.file)
        inputs = load(command, folder)
        # The report names the file as the study does, and so says nothing of where the study is kept.
        inputs = replace(inputs, path=command.file if path else "")
        strict = (strict or command.strict) and command.analysis.table is not None
        with naming_options(command.analysis):
            report = command.analysis.evaluate(inputs, lambda done, chart: progress(done), strict=strict)
        # A report makes its JSON when it is asked to. The run of the study may have been cancelled by then.
        progress = no_progress
        return outcome._replace(report=report)
    except Exception as error:
        return outcome._replace(error=error)


def run_items(
    items: Sequence[Item], folder: str, progress: Progress = no_progress, strict: bool = False
) -> list[Outcome]:
    outcomes = []
    for index, item in enumerate(items):
        outcomes.append(run_item(item, folder, portion(progress, index, len(items)), strict))
        # If the analysis failed because it was cancelled, this raises again.
        progress((index + 1) / len(items))
    return outcomes


def writeup_of(study: Study, outcomes: Sequence[Outcome]) -> Writeup:
    sections = [_section(outcome, item.note) for item, outcome in zip(study.items, outcomes, strict=True)]
    return Writeup(sections, study.title, study.author, is_study=True)


def _section(outcome: Outcome, note: str) -> Section:
    """A stranger's study could name any file, and ask for the report. So one from outside is not copied into it."""
    report, cause = outcome.report, outcome.cause
    if outcome.outside_file and report:
        why = f"The rows of {outcome.outside_file} are not listed, since it is outside the study's folder."
        if account := report.account:
            # The usual sentences quote the cells of a row that is left out.
            account = replace(account, selection=tuple(str(rows) for rows in account.unused_rows if rows.chosen))
        report = replace(report, source=None, account=account, explanations=[*report.explanations, why])
    elif outcome.outside_file:
        cause = (
            f"the cause may quote {outcome.outside_file}, which is outside the study's folder. "
            "So it is given only in the terminal where the study is run"
        )
    return Section(report, outcome.command, note, cause)
