"""An estimate takes its number of failures to Spares, and its shape's lower bound to Replacement."""

import math

import pytest

import reltui
from reltui.analyses import analysis
from reltui.analyses.declaration.inputs import Inputs
from reltui.analyses.handoffs.results import to_law, to_replacement, to_spares
from reltui.reading.table.table import Table
from reltui.tui.document.saved_inputs import from_state, to_state
from tests.tui.driving import using

SHORT, LONG = [12, 25, 31, 47, 66], [410, 520, 690, 800, 1100, 1500]
LIVES = SHORT + LONG
KINDS = ["a"] * len(SHORT) + ["b"] * len(LONG)


def report_of(command, headers, *columns, **values):
    table = Table.typed(headers, [list(map(str, column)) for column in columns])
    return analysis(command).evaluate(Inputs(values, table=table), quick=True)


def fitted(**values):
    return report_of("fit", ("time", "status", "kind"), [*LIVES, 1600], "F" * len(LIVES) + "S", [*KINDS, "b"], **values)


def lower_bound(times, failures, confidence=0.95):
    fit = reltui.fit_life(times, [index < failures for index in range(len(times))])
    return fit.bounds(confidence, "adjusted")["shape"][0]


def handed_bound(report):
    return float(to_replacement(report, Inputs()).inputs.values["shape_low"])


@pytest.mark.parametrize(("values", "failures"), [({}, 11), ({"by": "kind"}, 5), ({"modes": "kind"}, 6)])
def test_a_fit_takes_its_own_failures_to_spares(values, failures):
    into = Inputs({"rate": "1", "failures": "99", "units": "2", "time": "720"})
    transfer = to_spares(fitted(law="exponential", **values), into)
    assert analysis("spares").evaluate(transfer.inputs).data["failures"] == failures
    assert f"from {failures} failures" in transfer.message


def test_a_pooled_mtbf_takes_the_failures_of_all_its_items():
    report = report_of("mtbf", ("failures", "time"), [2, 0, 5], [100, 200, 300])
    assert to_spares(report, Inputs()).inputs.values["failures"] == "7"


@pytest.mark.parametrize("values", [{}, {"method": "rry"}, {"bounds": "wald"}, {"sided": "upper"}])
def test_the_bound_is_the_adjusted_one_whatever_the_fit_shows(values):
    assert handed_bound(fitted(**values)) == pytest.approx(lower_bound([*LIVES, 1600], 11))


def test_the_bound_is_at_the_confidence_of_the_fit():
    assert handed_bound(fitted(confidence="90%")) == pytest.approx(lower_bound([*LIVES, 1600], 11, 0.9))


def test_the_bound_is_that_of_the_group_or_mode_that_is_taken():
    assert handed_bound(fitted(law="weibull", by="kind")) == pytest.approx(lower_bound(SHORT, 5))
    assert handed_bound(fitted(law="weibull", modes="kind")) == pytest.approx(lower_bound([*LIVES, 1600], 5))


def test_an_accelerated_tests_bound_allows_for_the_stress():
    volts = [20] * len(SHORT) + [10] * len(LONG)
    report = report_of("accelerated", ("time", "volts"), LIVES, volts, stress="volts=power", use="volts=5")
    fit = reltui.fit_accelerated(LIVES, stress={"volts": ("power", volts)}, use={"volts": 5})
    assert 1 < handed_bound(report) < fit.parameter_bounds()["shape"][0]


def test_the_bound_of_rank_regression_is_never_above_its_shape():
    lives = [1, *range(100, 130)]
    values = to_replacement(report_of("fit", ("time",), lives, law="weibull", method="rry"), Inputs()).inputs.values
    assert lower_bound(lives, math.inf) > float(values["shape"]) == float(values["shape_low"])


def test_a_shape_that_the_user_gave_has_no_bound_and_keeps_no_old_one():
    into, weibull = to_replacement(fitted(), Inputs()).inputs, analysis("weibull")
    for report in (fitted(law="weibull", shape="2"), weibull.evaluate(weibull.example())):
        assert "shape_low" not in to_replacement(report, into).inputs.values


def test_the_bound_passes_through_the_law_screen_and_a_restart_until_the_shape_is_changed():
    report, weibull = fitted(law="weibull"), analysis("weibull")
    law = from_state(to_state(to_law(report, Inputs()).inputs))
    assert handed_bound(weibull.evaluate(law.with_values({**law.values, "time": "5"}))) == handed_bound(report)
    changed = weibull.evaluate(law.with_values({**law.values, "shape": "3"}))
    assert "shape_low" not in to_replacement(changed, Inputs()).inputs.values


def test_a_state_that_was_saved_without_evidence_opens():
    state = to_state(Inputs({"shape": "2"}))
    del state["evidence"]
    assert from_state(state) == Inputs({"shape": "2"})


def test_failures_that_the_user_retyped_stay_when_the_rate_changes():
    taken = to_spares(fitted(), Inputs()).inputs
    retyped = taken.with_values({**taken.values, "failures": "4"})
    assert retyped.with_values({**retyped.values, "mtbf": "9"}).values["failures"] == "4"


async def test_typing_another_rate_empties_the_failures_that_came_with_the_old_one():
    async with using() as user:
        assert "Failures R 73" in await user.press("f", "ctrl+n", "ctrl+f", "enter")
        text = await user.press("5")
        assert "Failures R exact rate" in text and "Failures R is emptied" in text
        assert user.app.screen.report.data["failures"] is None
        assert "Failures R 73" in await user.press("ctrl+z")


async def test_a_fit_that_allows_a_constant_rate_gets_no_replacement_age_by_way_of_its_law():
    async with using() as user:
        assert "No proof of wear-out" in await user.press("7", "ctrl+f", "f9", "1", "tab", "=10")
