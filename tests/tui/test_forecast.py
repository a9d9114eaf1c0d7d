"""From a file to a forecast, by the command and by keys."""

from datetime import date

import openpyxl
import pytest

import reltui
from tests.tui.driving import using

CHART = reltui.example("warranty")


def test_each_reading_of_the_returns_gives_the_others_forecast(run):
    within, end = (run.json(f"forecast --horizon 3 --returns {how}", CHART) for how in ("within", "end"))
    assert within["other_reading"]["expected"] == end["expected"] > within["expected"]
    assert f"at their periods' ends, expect {end['expected']:.0f}." in within["notes"][0]
    assert [period["end"] for period in within["periods"]] == [1, 2, 3]


def test_a_far_horizon_gets_a_caution(run):
    assert "well beyond the data" in run.json("forecast --horizon 2yr", CHART)["notes"][0]


def test_fit_points_here(run):
    assert "reltui forecast" in run.refusal("fit", CHART)


def test_units_that_just_entered_are_survivors(run):
    found = run.json(
        "forecast --horizon 10 --law exponential", "time,status,count,entry\n30,F,2,10\n20,S,5,20\n60,S,1,0"
    )
    assert (found["survivors"], found["expected"]) == (6, pytest.approx(6 * (1 - 2.718281828459**-0.2)))


async def test_from_a_workbook_to_next_quarters_returns():
    book = openpyxl.Workbook()
    book.active.append(["Warranty returns"])
    book.active.append(["Shipped in", "Units", *(date(2025, month, 1) for month in (2, 3, 4)), "Total"])
    for row in ([1, 900, 2, 5, 6, 13], [2, 800, None, 3, 4, 7], [3, 950, None, None, 2, 2]):
        book.active.append([date(2025, row[0], 1), *row[1:]])
    book.save("returns.xlsx")
    async with using() as user:
        text = await user.press("f", "ctrl+o", "=returns.xlsx", "enter", "ctrl+g")
        assert all(
            said in text for said in ("the next 3 mo", "2628", "May 2025", "Jul 2025", "Beyond the data: plan for")
        )


async def test_one_key_brings_the_fits_data():
    async with using() as user:
        text = await user.press("7", "f10", "=20000")
        assert "the next 20000 mi" in text and user.app.screen.report.data["survivors"] == 21
