"""What is saved for a reader: one analysis's report, or those of a study."""

import os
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

    @property
    def title(self) -> str:
        """What tells it from the others in a study."""
        if not self.report:
            return self.command.partition("\n")[0].removeprefix("reltui ") or "An analysis with no command"
        data = self.report.inputs.get("data")
        return f"{self.report.title} ({os.path.basename(data.text)})" if data else self.report.title


class Writeup(NamedTuple):
    sections: Sequence[Section]
    title: str = ""
    author: str = ""
    # A study lists its analyses, even if it has only one.
    is_study: bool = False

    @classmethod
    def of(cls, subject: "Writeup | Report") -> "Writeup":
        return subject if isinstance(subject, Writeup) else cls([Section(subject)])

    @property
    def heading(self) -> str:
        return self.title or ("Reliability study" if self.is_study else self.sections[0].title)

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
