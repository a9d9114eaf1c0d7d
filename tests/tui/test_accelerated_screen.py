"""An accelerated test by keys alone, on the smallest screen."""

import pytest

from reltui.tui.app import Start
from tests.tui.driving import using

# The means are 1000 h at 80 °C and 10 V, a tenth of that at 120 °C, and a quarter at 20 V.
TEST = "hours,status,Temp (°C),volts\n" + "".join(
    f"{mean * share},F,{celsius},{volts}\n"
    for mean, celsius, volts in ((1000, 80, 10), (100, 120, 10), (250, 80, 20), (25, 120, 20))
    for share in (0.5, 1, 1.5)
)


async def test_a_file_is_offered_this_screen_which_asks_for_all_that_it_needs(home):
    (home / "test.csv").write_text(TEST, "utf-8")
    async with using(Start(path="test.csv")) as user:
        assert "Life in normal use" in user.text
        assert "Temp (°C): arrhenius and volts: power" in await user.press("enter")
        assert "from 80 °C to 120 °C" in await user.press("enter")
        assert "What is volts in normal use?" in await user.press("=40", "enter")
        assert "in use, at 40 °C, 5 V" in await user.press("=5", "enter")
        report = user.app.screen.report
        assert report.data["fits"][0]["coefficients"]["volts"] == pytest.approx(-2)
        await user.press("f9")
        assert float(user.app.screen.inputs.values["scale"]) == pytest.approx(report.subjects[0].law.scale)


async def test_enter_on_the_stress_changes_its_relation():
    async with using() as user:
        assert "Use is 6 kV below" in await user.press("a")
        assert "kV: linear" in await user.press("enter")
        assert "Slope" in await user.press("down", "down", "enter")
        assert "at 21 kV" in await user.press("down", "ctrl+up")


async def test_a_first_file_brings_no_word_of_the_example_and_its_stress_shows_whole(home):
    (home / "test.csv").write_text("".join(line.rpartition(",")[0] + "\n" for line in TEST.splitlines()), "utf-8")
    async with using(Start(path="test.csv")) as user:
        assert "Emptied" not in await user.press("enter")
        assert "up/down" not in await user.press("enter")
        assert "Temp (°C)=arrhenius" in await user.press("=40", "enter")
