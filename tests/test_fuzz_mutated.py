"""A short, seeded run of each target of `python -m tests.fuzzing`, and the inputs that long runs have found."""

import random
from contextlib import suppress

import pytest

from reltui import InputError, forecast_failures
from tests.effort import EFFORT
from tests.fuzzing.targets import TARGETS

# The slow targets get few inputs.
INPUTS = {"fit": 4, "groups": 4, "modes": 3, "nevada": 5, "arithmetic": 300, "practice-progress": 100, "empirical": 30}
INPUTS["study"] = 60


@pytest.mark.parametrize("name", TARGETS)
def test_a_mutated_input_is_answered_whole_or_refused(name):
    tried, answered = INPUTS.get(name, 8) * EFFORT, 0
    for seed in range(tried):
        case = TARGETS[name](random.Random(seed))
        with suppress(InputError):
            case()
            answered += 1
    assert answered >= tried / 5


@pytest.mark.parametrize("power", [8, 11, 13])
def test_ages_that_agree_to_many_digits_have_no_gamma_estimate(run, power):
    rows = [f"{10**power + step * step / 50:.2f},{'FFS'[step % 3]}" for step in range(20)]
    done = run("fit --law gamma", "\n".join(["time,status", *rows]))
    assert "The ages differ too little for a gamma law" in done.out


def test_a_horizon_lost_in_rounding_needs_no_search(monkeypatch):
    monkeypatch.setattr("reltui.core.fleet.forecast_bounds.maximise", None)
    assert forecast_failures([40, 52, 75, 169, 230], [0, 1, 1, 1, 0], "gamma", horizon=1e-20).bounds == (0, 0)


def test_a_line_beyond_the_limit_is_refused_with_the_limit(run):
    assert "up to 999,999,999" in run.refusal("fit --row 5-1000000000=skip", "time\n1\n2\n3")


@pytest.mark.parametrize("ending", ["", "\n"])
def test_one_row_too_many_is_refused_before_the_text_is_cut(run, monkeypatch, ending):
    monkeypatch.setattr("reltui.reading.table.table.MOST_ROWS", 3)
    assert run("mttr", f"time\n1\n2\n3{ending}").status == 0
    monkeypatch.setattr("reltui.reading.files.load.split_text", None)
    assert "over 3 rows" in run.refusal("mttr", f"time\n1\n2\n3\n4{ending}")
