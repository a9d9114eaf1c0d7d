"""One data set for every screen: its filter, the rows left out, its unit, and the marks on an example's numbers."""

import random
import re

import openpyxl
import pytest

from reltui.tui.app import Start
from tests.tui.driving import using

TO_TABLE = ("shift+tab",) * 3
CHART = "Shipped,Units,Jan 2024,Feb 2024,Mar 2024,Apr 2024\n" + "".join(
    f"{lot},1000,{returns}\n"
    for lot, returns in (("Dec 2023", "3,5,8,9"), ("Jan 2024", ",2,6,7"), ("Feb 2024", ",,4,5"))
)


def field_rows():
    dice = random.Random(3)
    for unit in range(60):
        site, supplier = ("North", "South")[unit % 2], ("Acme", "Borg", "Cato")[unit % 3]
        life = round(dice.weibullvariate(150 if supplier == "Borg" else 600, 2)) + 1
        yield [f"G{unit}", site, supplier, min(life, 700), "F" if life < 700 else "S"]


ROWS = list(field_rows())
HEADER = ["Serial", "Site", "Supplier", "Age (days)", "Status"]


@pytest.fixture
def field(home):
    (home / "field.csv").write_text("".join(",".join(map(str, row)) + "\n" for row in [HEADER, *ROWS]))
    return Start(path="field.csv")


def data(user):
    return user.app.screen.report.data


async def test_from_a_workbook_to_a_report_on_one_site_in_under_forty_keys(home):
    book = openpyxl.Workbook()
    book.active.title = "Gearboxes"
    for row in [HEADER, *ROWS]:
        book.active.append(row)
    book.save(home / "field.xlsx")
    keys = [
        *("ctrl+o", "=field.xlsx", "enter"),
        *("ctrl+d", "enter", "enter"),
        *("down", "down", "down", "enter", "down", "down", "enter"),
        *("down", "down", "down", "down", "down", "ctrl+d"),
        *("ctrl+s", "=north.html", "enter"),
    ]
    async with using() as user:
        await user.press(*keys)
        assert {one["group"]: one["units"] for one in data(user)["groups"]} == {"Acme": 10, "Borg": 10, "Cato": 9}
        assert "Site=North, 1 left out" in user.text and re.search("4× ?G2|4× ?Cato", user.text)
    report = (home / "north.html").read_text()
    assert len(keys) < 40 and "Site=North were used" in report and "line 4 (G2, North, Cato" in report
    assert "--by Supplier --row 4=skip --where Site=North" in report


async def test_a_row_that_is_left_out_comes_back_by_the_same_key_and_follows_edits(field):
    async with using(field) as user:
        await user.press(*TO_TABLE, "down", "ctrl+d")
        assert data(user)["units"] == 59 and "--row 3=skip" in await user.press("f7")
        await user.press("ctrl+d")
        assert data(user)["units"] == 60
        await user.press("ctrl+d", "up", "ctrl+a")
        assert "line 3 (G1," in user.app.screen.report.selection[0]
        await user.press("shift+delete", "shift+delete")
        assert "line 1 (G1," in user.app.screen.report.selection[0]
        await user.press("shift+delete")
        assert not user.app.screen.report.selection and data(user)["units"] == 58


async def test_a_bad_condition_stays_in_its_dialog(field):
    async with using(field) as user:
        text = await user.press("ctrl+d", "=age", "enter", "=9000", "enter")
        assert "No row has Age (days)>=9000" in text
        await user.press("backspace", "backspace", "enter")
        assert data(user)["units"] == sum(row[3] >= 90 for row in ROWS) and "biases" in user.text
        await user.press("ctrl+d", "enter")
        assert data(user)["units"] == 60


async def test_a_change_on_one_screen_is_on_the_others_also_after_a_restart(field):
    async with using(field) as user:
        await user.press("ctrl+d", "enter", "enter")
        assert "The data are as on Fit life data" in await user.press("escape", "f")
        assert user.app.screen.inputs.options.where == ("Site=North",) and data(user)["unit"] == "days"
        assert "Still from an example: Horizon H. Give your own." in data(user)["notes"]
        await user.press("=30")
        assert not [note for note in data(user)["notes"] if "example" in note]
        await user.press(*TO_TABLE, "ctrl+d")
    async with using() as user:
        await user.press("7")
        assert data(user)["units"] == 29
        assert "^l offers your own data" in await user.press("escape", "6")
        assert user.app.screen.inputs.example
        assert "Your data: field.csv" in await user.press("ctrl+l")
    async with using(field) as user:
        assert "as you left it" in user.text and "Site=North, 1 left out" in user.text


async def test_a_typed_table_never_gives_way_to_another_data_set(field):
    async with using() as user:
        await user.press("f")
        await user.paste("time,status\n10,F\n20,F\n35,F\n40,S\n")
        await user.press("escape", "7")
        assert data(user)["units"] == 4
        await user.press("ctrl+o", "=field.csv", "enter", "escape", "f")
        assert len(user.app.screen.inputs.table) == 4


async def test_the_unit_belongs_to_the_data_set(field, home):
    (home / "chart.csv").write_text(CHART)
    async with using(field) as user:
        await user.press("f10", "=90", "f4", "=days", "enter")
        assert "time in days" in user.text
        await user.press("ctrl+o", "=chart.csv", "enter")
        assert user.app.screen.report is None and user.app.screen.inputs.values["horizon"] == "90 days"
        await user.press(*["backspace"] * 7, "=3 months")
        assert (data(user)["unit"], data(user)["horizon"]) == ("months", 3)


async def test_a_hand_off_asks_for_the_group_and_esc_goes_back(field):
    async with using(field) as user:
        await user.press("down", "down", "down", "enter", "=supp", "enter")
        shapes = {group["group"]: group["fits"][0] for group in data(user)["groups"]}
        assert list(shapes) == ["Acme", "Borg", "Cato"]
        assert "Group Borg" in await user.press("f9")
        assert "of group Cato" in await user.press("=cato", "enter")
        await user.press("escape")
        assert user.app.screen.command == "fit"


async def test_an_examples_result_stays_marked_from_screen_to_screen():
    async with using() as user:
        await user.press("7", "ctrl+f", "f9", "=1", "down", "=5")
        labels = [given.label for given in user.app.screen.report.inputs.values()]
        assert labels[:3] == ["Shape δ (from an example)", "Scale η (from an example)", "Planned cost"]
    async with using() as user:
        await user.press("9", "ctrl+n")
        assert {"shape", "scale"} <= set(user.app.screen.inputs.marked)
        await user.press("=2")
        assert "shape" not in user.app.screen.inputs.marked


DATED = """Pump,Site,Installed,Removed
A,N,2024-01-01,2024-01-02
B,N,2024-01-01,2024-04-10
C,N,2024-01-01,
D,S,2024-01-01,2024-07-19
"""


async def test_next_months_file_loses_the_same_row_and_has_its_own_latest_date(run, home):
    (home / "pumps.csv").write_text(DATED)
    async with using(Start(path="pumps.csv")) as user:
        await user.press("space", "enter", *TO_TABLE, "ctrl+d", "shift+f4", "enter", "enter", "shift+f7", "enter")
        assert data(user)["units"] == 2
    header, rows = DATED.split("\n", 1)
    (home / "pumps.csv").write_text(f"{header}\nE,S,2024-01-01,2024-10-27\n{rows}")
    (result,) = run.json("report study.reltui")["analyses"]
    # B failed after 100 days, and C has now run for 300.
    assert next(fit["mean"] for fit in result["fits"] if fit["law"] == "exponential") == pytest.approx(400)
    async with using() as user:
        await user.press("7")
        assert data(user)["fits"][0]["parameters"] == result["fits"][0]["parameters"]
    (home / "pumps.csv").write_text(DATED.replace("2024-01-02", "2024-03-02"))
    (result,) = run.json("report study.reltui")["analyses"]
    assert result["units"] == 3 and "left out at line 2 has changed or gone" in result["notes"][0]


async def test_a_result_that_is_handed_on_keeps_its_source_and_its_marks_in_a_study(field, home):
    async with using(field) as user:
        await user.press("ctrl+d", "enter", "enter", "f10", "=365", "escape", "f10")
        assert data(user)["horizon"] == 365
        await user.press("ctrl+n", "ctrl+f", "enter", "enter")
        assert user.app.screen.report.inputs["origin"].text == "Life data fit, on field.csv, with Site=North"
        await user.press("shift+f7", "enter")
    saved = (home / "study.reltui").read_text()
    assert all(part in saved for part in ("Site=North.", "no constant rate", "an example: Units N and Period t."))
