"""On the smallest full screen, no amount of words pushes the answer out of view."""

from dataclasses import replace

import pytest

from reltui.analyses import analysis
from reltui.analyses.declaration.analysis import Analysis
from reltui.analyses.registry import COMMANDS
from reltui.core.laws import LAWS
from reltui.reading.examples import examples
from reltui.report.writers.terminal.lines import plain
from reltui.tui.app import Start
from tests.tui.driving import using

# The label of each analysis's main figure, on the example that its screen opens with.
MAIN = dict.fromkeys([*LAWS, "empirical", "system"], "Reliability") | {
    "mtbf": "Pooled MTBF",
    "mttr": "Mean time to repair",
    "availability": "Availability",
    "growth": "Next MTTF",
    "fit": "B10 life",
    "accelerated": "B10 life",
    "forecast": "Failures",
    "spares": "Spares to hold",
    "recurrence": "Per system",
    "maintenance": "MTBF",
    "test-plan": "Units to test",
    "replacement": "Replace at age",
}
COMPARISONS = [("fit", "remissions", "placebo B10"), ("fit", "gearboxes", "B10, all modes")]
NOTES = [f"Caution {place} {'goes on and on, ' * 25}and ends." for place in range(1, 6)]


@pytest.mark.parametrize(
    ("command", "example", "label"), [*((name, "", MAIN[name]) for name in COMMANDS), *COMPARISONS]
)
async def test_the_answer_verdict_and_gravest_caution_outlast_five_long_notes(command, example, label, monkeypatch):
    evaluate = Analysis.evaluate

    def wordy(*arguments, **options):
        return replace(evaluate(*arguments, **options), notes=NOTES, explanations=["An explanation."])

    monkeypatch.setattr(Analysis, "evaluate", wordy)
    inputs = analysis(command).example(examples().get(example))
    async with using(Start(command, inputs), size=(80, 23)) as user:
        pane = user.app.screen.results
        x, y, width, height = pane.region
        rows = [row[x : x + width] for row in user.text.splitlines()[y : y + height]]
        main = pane.report.figures[0]
        assert label in rows[1] and main.text in rows[1] and main.bounds_text in rows[1]
        assert pane.report.verdict in rows[-1]
        assert [row for row in rows[1:] if "!" in row] == [row for row in rows if "! Caution 1 goes on" in row] != []
        assert not any("explanation" in plain(line) for line in pane.lines)
