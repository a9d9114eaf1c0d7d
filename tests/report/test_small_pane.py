"""What a results pane 44 columns wide can show."""

from dataclasses import replace

import pytest

from reltui.analyses import analysis
from reltui.reading.examples import examples
from reltui.report.model.report import Figure
from reltui.report.writers.glyphs import Glyphs
from reltui.report.writers.terminal.lines import figure_lines, first_sentence, plain

CASES = [(name, {}) for name in examples()] + [
    ("musa-1", {"mission": "100", "target_mttf": "1e5"}),
    ("musa-3", {"model": "all", "predict_from": "35", "mission": "100", "target_mttf": "1e5"}),
    ("musa-3", {"optimise": "yes", "generations": "5"}),
    *(("bearings", {"law": law, "time": "50; 900"}) for law in ("exponential", "rayleigh", "lognormal", "weibull3")),
]


@pytest.mark.parametrize(("name", "values"), CASES)
def test_words_fit_and_ids_are_unique(name, values):
    example = examples()[name]
    inputs = analysis(example.command).example(example)
    report = analysis(example.command).evaluate(replace(inputs, values={**inputs.values, **values}))
    assert len(report.verdict) <= 42 and len(report.heading) <= 42
    assert not any(word in report.verdict + report.heading for word in ("AIC", "Laplace", "prequential", "λ"))
    assert [note for note in report.notes if len(first_sentence(note)) > 84] == []
    assert len(figure_lines(report.figures, 44, Glyphs.UNICODE, compact=True)) == len(report.figures)
    for ids in ([one.id for one in report.figures], [one.id for one in (*report.graphs, *report.grids)]):
        assert len(set(ids)) == len(ids)
        assert all(one.isascii() and one == one.lower() for one in ids)


def test_compact_rows_lose_their_symbols_before_their_bounds_wrap():
    figures = [
        Figure("shape", "Shape", "δ", "1.15", bounds_text="0.655 to 1.82"),
        Figure("mean", "Mean life", "T", "128000", unit="mi", bounds_text="79900 to 301000"),
    ]

    def rows(width, compact=True):
        return [plain(line) for line in figure_lines(figures, width, Glyphs.UNICODE, compact)]

    assert rows(40)[1] == "Mean life T  128000 mi (79900 to 301000)"
    assert rows(38) == ["Shape      1.15 (0.655 to 1.82)", "Mean life  128000 mi (79900 to 301000)"]
    assert rows(37)[1] == "Mean life 128000 mi (79900 to 301000)"
    assert len(rows(38, compact=False)) == 3


def test_a_first_sentence_does_not_end_at_a_decimal_point():
    assert first_sentence("The data end at 1.5 h. See Working.") == "The data end at 1.5 h."


def test_routine_notes_follow_the_cautions_and_a_grave_guess_leads(run):
    notes = run.json("fit --time 60min --unit hours", "3\n5\n9\n14")["notes"]
    assert notes[0].startswith("There is no status column") and notes[1].startswith("With only 4 failures")
    assert any("was converted" in note for note in notes[2:])
    assert "stop testing" in run.json("growth", "12 25 9 41 33 60 52 110 95 180 150 310")["notes"][0]
