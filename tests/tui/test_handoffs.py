"""Every hand-off, by keys, with a unit typed in a field, a unit from the file, and no unit."""

import ast
import math
from pathlib import Path

import pytest

import reltui.tui
from reltui.analyses import analysis
from reltui.analyses.declaration.inputs import Inputs
from reltui.analyses.handoffs.table import CHOICES_OF_HANDOFF, HANDOFFS
from reltui.analyses.registry import TABS, find_tab
from reltui.reading.options import ReadOptions
from tests.tui.driving import using

# Each case: the unit in the file's header, what is typed after a time, and the unit that the screen is then in.
UNITS = pytest.mark.parametrize(
    ("in_file", "typed", "unit"),
    [("", " year", "hours"), (" (days)", "", "days"), ("", "", "hours")],
    ids=["typed", "from the file", "none"],
)
HOURS = {"hours": 1, "days": 24}
# A mean life of 5900 under the exponential law, and a pooled MTBF of 4200.
LIVES = "time{},status\n1900,F\n4400,F\n7300,F\n10000,F\n"
ITEMS = "item,failures,time{}\na,1,4000\nb,2,8600\n"


def give(user, command, content="", unit="", **values):
    inputs = Inputs(values, unit)
    if content:
        inputs = analysis(command).with_content(inputs, content, "data.csv", ReadOptions())
    user.app.documents[command].replace(inputs)


async def hand_off(user, command, *keys):
    """The report of the screen on which the keys end."""
    user.app.call_later(user.app.open_tab, *find_tab(command))
    await user.wait()
    await user.press(*keys)
    return user.app.screen.report


@UNITS
async def test_a_mean_life_and_an_mtbf_reach_spares_in_the_unit_that_their_screens_show(in_file, typed, unit):
    async with using(fresh=True) as user:
        give(user, "fit", LIVES.format(in_file), law="exponential", time=f"1{typed}")
        give(user, "mtbf", ITEMS.format(in_file), mttr=f"1{typed}")
        for keys, mean in ((["enter"], 4200), (["down", "enter"], 5900)):
            give(user, "spares", mtbf="1", units="130", time="1 year")
            report = await hand_off(user, "spares", "ctrl+f", *keys)
            assert report.data["expected"] == pytest.approx(130 * 8760 / (mean * HOURS[unit]))
            assert "No spare is needed" not in user.text and "example" not in user.text


@UNITS
async def test_an_mtbf_and_an_mttr_reach_availability_in_the_unit_that_their_screens_show(in_file, typed, unit):
    async with using(fresh=True) as user:
        give(user, "mtbf", ITEMS.format(in_file), mttr="30 min" if typed else "30")
        give(user, "mttr", "repair time (min)\n60\n180\n")
        for command, repair in (("availability", 2), ("mtbf", 0.5 if typed else 30 * HOURS[unit])):
            give(user, "availability", mtbf="1", mttr="45 min")
            report, hours = await hand_off(user, command, "ctrl+f"), 4200 * HOURS[unit]
            assert report.data["availability"] == pytest.approx(hours / (hours + repair), abs=1e-10)
            assert "example" not in user.text
        report = await hand_off(user, "mttr", "ctrl+f")
        assert report.data["availability"] == pytest.approx(hours / (hours + 2), abs=1e-10)


@pytest.mark.parametrize(("on_mtbf", "on_availability"), [("30 min", ""), ("", "30 min")])
async def test_an_examples_mttr_does_not_replace_one_that_was_typed(on_mtbf, on_availability):
    async with using(fresh=True) as user:
        give(user, "mtbf", ITEMS.format(""), mttr=on_mtbf)
        if on_availability:
            give(user, "availability", mtbf="1", mttr=on_availability)
        report = await hand_off(user, "availability", "ctrl+f")
        assert report.data["availability"] == pytest.approx(4200 / 4200.5, abs=1e-10)


async def test_a_figure_taken_from_another_tabs_example_is_marked():
    async with using(fresh=True) as user:
        await hand_off(user, "availability", "ctrl+f")
        assert set(user.app.screen.inputs.marked) == {"mtbf", "mttr"}
        await hand_off(user, "spares")
        assert "has no constant rate" in await user.press("ctrl+f", "down", "enter")
        assert "mtbf" in user.app.screen_stack[-2].inputs.marked


async def test_a_result_sent_on_from_an_example_is_marked_even_the_second_time():
    async with using(fresh=True, size=(160, 48)) as user:
        for command, key in (
            ("mttr", "ctrl+f"),
            ("empirical", "ctrl+f"),
            *[("accelerated", "f9")] * 2,
            ("weibull", "f8"),
        ):
            await hand_off(user, command, key)
            await user.press("down")
            assert "example)" in user.text, command


async def test_an_examples_number_is_named_even_after_typing_in_another_field():
    async with using(fresh=True, size=(160, 48)) as user:
        give(user, "mtbf", ITEMS.format(""))
        await hand_off(user, "availability", "=70")
        report = await hand_off(user, "mtbf", "ctrl+f")
        assert report.data["availability"] == pytest.approx(4200 / 4201.25, abs=1e-10)
        assert "The MTTR is the example's" in user.text
        await hand_off(user, "spares", "=70", "ctrl+f", "enter")
        assert "Still the example's: the number of units and the period" in user.text


async def test_a_unit_typed_on_the_receiving_screen_is_the_one_to_convert_to():
    async with using(fresh=True) as user:
        give(user, "mtbf", ITEMS.format(" (cycles)"))
        give(user, "spares", mtbf="9 cycles", units="2", time="8400 cycles")
        assert (await hand_off(user, "spares", "ctrl+f", "enter")).data["expected"] == pytest.approx(4)
        give(user, "availability", mtbf="9 cycles", mttr="50 cycles")
        assert (await hand_off(user, "mtbf", "ctrl+f")).data["availability"] == pytest.approx(4200 / 4250)


@UNITS
async def test_a_fit_goes_on_in_the_unit_that_its_screen_shows(in_file, typed, unit):
    async with using(fresh=True) as user:
        give(user, "fit", LIVES.format(in_file), law="weibull", shape="1", time=f"1{typed}")
        reliability = pytest.approx(math.exp(-(8760 if typed else 1) / 5900))
        for key in ("ctrl+f", "f8"):
            report = await hand_off(user, "fit", key)
            assert (report.unit.name, report.data["points"][0]["reliability"]) == (unit, reliability)
        await hand_off(user, "fit", "f9")
        inputs = user.app.screen.inputs
        assert (inputs.unit, float(inputs.values["scale"])) == (unit, pytest.approx(5900))
        assert (await hand_off(user, "fit", "f10")).unit.name == unit


@UNITS
async def test_a_life_table_goes_to_the_fit_in_the_unit_that_its_screen_shows(in_file, typed, unit):
    async with using(fresh=True) as user:
        table = f"start{in_file},end{in_file},failures\n0,8760,5\n8760,17520,3\n"
        give(user, "empirical", table, units="10", start="0", end=f"1{typed}" if typed else "8760")
        assert (await hand_off(user, "empirical", "ctrl+f")).unit.name == unit
        assert user.app.screen.inputs.table.columns[1][0] == "8760"


def test_every_hand_off_of_a_tab_is_in_the_one_table():
    assert {name for _, tab in TABS for name in tab.handoffs} == {*HANDOFFS, *CHOICES_OF_HANDOFF}


def test_only_the_document_evaluates_an_analysis_in_the_app():
    evaluating = [
        path.name
        for path in Path(reltui.tui.__file__).parent.rglob("*.py")
        if any(getattr(node, "attr", "") == "evaluate" for node in ast.walk(ast.parse(path.read_text("utf-8"))))
    ]
    assert evaluating == ["document.py"]
