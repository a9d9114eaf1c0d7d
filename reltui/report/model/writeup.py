"""What is saved for a reader: one analysis's report, or those of a study."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from reltui.report.model.report import Report


class Section(NamedTuple):
    """One analysis, with the command that repeats it. One that failed has an `error` and no report."""

    report: Report | None
    command: str = ""
    # The user's own remark.
    note: str = ""
    error: str = ""


class Writeup(NamedTuple):
    sections: Sequence[Section]
    title: str = ""
    author: str = ""
    # A study lists its analyses, even if it has only one.
    is_study: bool = False

    @property
    def reports(self) -> list[Report]:
        return [section.report for section in self.sections if section.report]

    @property
    def data(self) -> dict[str, Any]:
        if not self.is_study:
            return self.reports[0].data | {key: getattr(self, key) for key in ("title", "author") if getattr(self, key)}
        analyses = [
            (one.report.data if one.report else {"error": one.error}) | {"command": one.command, "note": one.note}
            for one in self.sections
        ]
        return {"schema": 1, "analysis": "report", "title": self.title, "author": self.author, "analyses": analyses}
