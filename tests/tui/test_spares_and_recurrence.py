"""The Fleet screen's second and third tabs, by keys."""

import pytest

from reltui.analyses import analysis
from reltui.analyses.declaration.inputs import Inputs
from reltui.analyses.handoffs.results import to_spares
from reltui.analyses.handoffs.table import HANDOFFS
from reltui.reading.table.table import Table
from tests.tui.driving import using


async def test_the_rate_comes_from_mtbf_or_with_a_caution_from_a_fit():
    async with using() as user:
        assert "Hold 12 spares" in await user.press("f", "ctrl+n")
        assert "Took the pooled MTBF" in await user.press("ctrl+f", "enter")
        assert "Hold 12 spares" in await user.press("ctrl+z")
        assert "has no constant rate" in await user.press("ctrl+f", "down", "enter")
        await user.press("enter")
        assert user.app.screen.inputs.unit == "miles" and user.app.screen.inputs.values["time"] == ""
        assert "Wearing out" in await user.press("ctrl+n")


@pytest.mark.parametrize(("command", "values"), [("mtbf", {}), ("fit", {"law": "exponential"})])
def test_a_constant_rate_is_converted_to_the_unit_of_the_period(command, values):
    table = Table.typed(("days", "failures"), (["10", "30", "50"], ["1", "1", "1"]))
    report = analysis(command).evaluate(Inputs(values, table=table))
    transfer = to_spares(report, Inputs({"rate": "1", "units": "2", "time": "720"}))
    assert not HANDOFFS["take_rate"].caution(report) and "converted from days" in transfer.message
    assert analysis("spares").evaluate(transfer.inputs).data["expected"] == pytest.approx(2)


def test_taking_a_rate_names_what_is_still_the_examples():
    report, example = analysis("mtbf").evaluate(analysis("mtbf").example()), analysis("spares").example()
    assert to_spares(report, example).message.endswith("Still the example's: the number of units and the period.")
    typed = example.with_values({**example.values, "units": "7"})
    assert to_spares(report, typed).message.endswith("Still the example's: the period.")


async def test_the_header_has_the_unit_in_which_the_period_is_asked_for():
    async with using() as user:
        text = await user.press("f", "ctrl+n", "ctrl+f", "down", "enter", "enter")
        assert "a number is needed" in text and "time in miles" in text
