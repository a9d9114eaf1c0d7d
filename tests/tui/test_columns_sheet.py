"""The Columns sheet, by keys alone on the smallest screen."""

import json
import re
from pathlib import Path

from reltui.analyses import analysis
from reltui.analyses.declaration.inputs import Inputs
from reltui.reading.files.load import read_table
from reltui.reading.options import ReadOptions
from reltui.report.writers.glyphs import Glyphs
from reltui.tui.app import Start
from reltui.tui.document.draft import Draft
from reltui.tui.document.store import state_folder
from reltui.tui.screens.columns import ColumnsSheet
from tests.cli.test_doubts import DOUBTFUL
from tests.tui.driving import using

FIELD = """Install Date,Removal Date,Outcome
2024-01-01,2024-01-11,Bearing
2024-01-01,2024-01-21,Bearing
2024-01-01,2024-01-31,Seal
2024-01-01,2024-02-10,Moved
2024-01-01,,
2024-01-21,,
"""


def fit_of(content, **options):
    Path("data.csv").write_text(content)
    inputs = analysis("fit").with_content(Inputs({"law": "weibull"}), content, "data.csv", ReadOptions(**options))
    return Start("fit", Inputs(inputs.values, table=inputs.table, options=inputs.options, path="data.csv"))


def on_sheet(user):
    return isinstance(user.app.screen, ColumnsSheet)


def counts(user):
    data = user.app.screen.report.data
    return data["units"], data["failures"]


async def test_a_doubt_opens_the_sheet_and_the_sentences_follow_each_change():
    async with using(fit_of(DOUBTFUL)) as user:
        assert "data.csv, for fit: is this right?" in user.text and "5 units" in user.text
        assert re.search(r"Zorbs +\? ‹ not used › +100 … 300", user.text)
        assert re.search(r"‹ count ›.*│ 1,000 units", await user.press("right"), re.S)
        assert "│ 5 units" in await user.press("ctrl+z")
        await user.press("right", "enter")
        assert counts(user) == (1000, 800)


async def test_escape_leaves_the_doubt_as_the_first_caution_and_enter_settles_it():
    async with using(fit_of(DOUBTFUL)) as user:
        assert "! Check the reading: if Zorbs" in await user.press("escape")
        assert "Check the reading" not in await user.press("ctrl+k", "enter")
        assert counts(user) == (5, 4)
        assert "Check the reading" in await user.press("ctrl+z")


async def test_another_reading_is_taken_from_the_list_and_keys_may_come_in_a_burst():
    async with using(fit_of(DOUBTFUL)) as user:
        await user.press("escape")
        user.send("ctrl+k", "down", "space", "enter")
        await user.wait()
        assert counts(user) == (1000, 800)


async def test_passing_over_a_role_leaves_it_with_the_column_that_had_it():
    async with using(fit_of(DOUBTFUL)) as user:
        assert re.search(r"Zorbs +‹ time ›", await user.press("t"))
        assert re.search(r"time +‹ time ›.*│ 5 units", await user.press("delete"), re.S)


async def test_statuses_are_ticked_one_by_one_and_a_blank_is_running():
    async with using(fit_of(FIELD, column={"status": "Outcome"}, as_of="2024-03-01")) as user:
        assert "☐ Bearing 2  ☐ Seal 1  ☐ Moved 1" in user.text and "☐ (blank) 2" in user.text
        await user.press("enter", "enter")
        assert on_sheet(user)
        assert "2 failed" in await user.press("space")
        assert "Some value must mean failed" in await user.press("space")
        assert "3 failed" in await user.press("right", "space")
        assert "☒ (blank) 2" in await user.press("right", "right", "space")
        await user.press("space", "enter")
        assert counts(user) == (6, 3)


async def test_a_value_of_a_mode_column_can_be_unticked():
    async with using(fit_of(FIELD, column={"mode": "Outcome"}, as_of="2024-03-01")) as user:
        assert "☒ Moved 1" in await user.press("ctrl+k")
        assert re.search("‹ status ›.*☐ Moved 1", await user.press("down", "down", "down", "right", "right", "space"))
        await user.press("enter")
        assert counts(user) == (6, 3)


async def test_enter_picks_no_date_and_one_can_be_typed_and_taken_back():
    async with using(fit_of(FIELD, column={"status": "Outcome"}, failed="Bearing")) as user:
        assert "Answer this first" in await user.press("enter")
        assert "Running until   ‹ 2024-03-01 ›" in await user.press("=2024-03-01")
        assert "Up to what date" in await user.press("delete")
        assert "‹ 2024-02-10 ›" in await user.press("space")
        await user.press("enter")
        assert user.app.screen.inputs.options.as_of == "2024-02-10"


async def test_the_order_of_dates_is_answered_and_changed_in_the_sheet():
    content = "installed,last seen,status\n01/01/2024,01/02/2024,F\n01/01/2024,01/03/2024,F\n"
    async with using(fit_of(content)) as user:
        assert re.search("‹ day first ›.*31 to 60", await user.press("space"), re.S)
        assert re.search("‹ month first ›.*1 to 2", await user.press("end", "right"), re.S)


async def test_a_file_is_split_anew_when_its_decimal_mark_is_changed():
    async with using(fit_of("10,3\n20,1\n30,2\n", decimal="point", column={"time": "1"}, confirm=True)) as user:
        assert len(user.app.screen.inputs.table.columns) == 2
        assert "‹ comma ›" in await user.press("ctrl+k", "down", "right")
        await user.press("enter")
        assert len(user.app.screen_stack[1].inputs.table.columns) == 1


async def test_incomplete_rows_are_left_out_together_and_that_can_be_taken_back():
    async with using(fit_of("time,status\n10,F\n,F\n30,F\n,S\n40,S\n")) as user:
        assert re.search("Incomplete rows +‹ left out ›.*3 units", await user.press("space"), re.S)
        assert "Leave them out" in await user.press("end", "right")


async def test_an_error_keeps_the_sheet_open_at_its_cause():
    async with using(fit_of("time,status\n10,F\n-5,F\n30,F\n40,S\n")) as user:
        assert re.search(r"time +! ‹ time ›.*! Line 3", await user.press("enter"), re.S)
        assert "‹ left out ›" in await user.press("end", "up", "space")
        await user.press("enter")
        assert counts(user) == (3, 2)


async def test_the_sheet_can_be_left_to_mend_a_cell_and_is_not_opened_by_typing():
    async with using(fit_of("time,status\n10,F\n-5,F\n30,F\n40,S\n")) as user:
        await user.press("end", "space", "up", "=-7", "enter")
        assert not on_sheet(user) and "row 2" in user.text
        await user.press("f5")
        assert on_sheet(user)


async def test_a_later_error_about_the_reading_reopens_the_sheet():
    async with using(fit_of("time,status\n10,F\n20,F\n30,S\n")) as user:
        assert not on_sheet(user)
        Path("data.csv").write_text("time,status\n10,F\n20,F\n-30,S\n")
        assert "! Line 4" in await user.press("f5") and on_sheet(user)


async def test_a_confirmed_reading_is_remembered_until_there_is_a_new_status(run):
    async with using(fit_of(FIELD, column={"status": "Outcome"}, failed="Bearing,Seal")) as user:
        await user.press("space", "enter")
    assert json.loads((state_folder() / "readings.json").read_text())["version"] == 1
    later = FIELD + "2024-02-01,2024-04-01,Seal\n"
    async with using(fit_of(later)) as user:
        assert counts(user) == (7, 4)
        assert user.app.screen.inputs.options.as_of == "2024-04-01"
        await user.press("f7")
        command = user.app.clipboard.removeprefix("reltui ")
        assert "--confirm" in command and "installed=Install Date" in command
    assert run.json(command)["failures"] == 4
    assert run("fit data.csv").status == 2
    async with using(fit_of(later + "2024-02-01,2024-03-01,Shaft\n")) as user:
        assert 'confirmed this reading: "Shaft"' in user.text and "☐ Shaft 1" in user.text


async def test_a_status_stays_confirmed_after_a_file_that_lacks_it():
    for other, keys in (("No fault", ["ctrl+k", "enter"]), ("Spare", ["enter"])):
        data = f"Hours,Status\n10,F\n20,F\n30,{other}\n"
        async with using(fit_of(data, failed="F" if other == "No fault" else "")) as user:
            await user.press(*keys)
    async with using(fit_of("Hours,Status\n15,F\n25,F\n35,No fault\n")) as user:
        assert not on_sheet(user) and counts(user) == (3, 2)


async def test_a_chart_has_its_own_roles_and_its_summary():
    chart = "Lot,Verkauft,Nov,Dec\nOct,1000,2,5\nNov,1200,,2\n"
    inputs = Inputs({"horizon": "3"}, table=read_table(chart, "chart.csv", ReadOptions()))
    draft = Draft(analysis("forecast"), inputs, ReadOptions())
    assert draft.roles_for(1) == ["", "shipped", "lot", "returns"] and "2,200 units shipped" in draft.account.summary[0]


async def test_a_reading_stays_confirmed_when_its_header_is_retyped():
    async with using(fit_of(DOUBTFUL)) as user:
        await user.press("right", "enter")
        inputs = user.app.screen.inputs
        retyped = inputs.with_edited(inputs.table.with_cells(-1, 2, [["Pieces"]]))
        assert analysis("fit").read(retyped).account.roles["count"] == 2


async def test_an_example_and_a_typed_table_are_not_interrupted():
    async with using() as user:
        await user.press("7", "e", "ctrl+e", "enter", "=10", "tab", "=leak", "enter", "=20", "tab", "=PM", "enter")
        await user.press("f4", "=days", "enter")
        assert not on_sheet(user) and "f5" in user.text
        assert "☒ leak 1  ☐ PM 1" in await user.press("ctrl+k") and "a suggestion" in user.text


async def test_many_columns_fit_the_smallest_screen_in_ascii():
    extra = "".join(f",note {number}" for number in range(40))
    rows = "".join(f"{time},F" + ",x" * 40 + "\n" for time in (10, 20, 30))
    async with using(fit_of(f"time,status{extra}\n{rows}", confirm=True), glyphs=Glyphs.ASCII) as user:
        text = await user.press("ctrl+k")
        assert "[x] F 3" in text and "3 units" in text and "enter Accept" in text and "note 39" not in text
        text = await user.press(*["pagedown"] * 5)
        assert "note 39" in text and "Holds" in text and "3 units" in text


async def test_a_click_ticks_a_status():
    async with using(fit_of(FIELD, column={"status": "Outcome"}, as_of="2024-03-01")) as user:
        y, line = next((y, line) for y, line in enumerate(user.text.splitlines()) if "☐ Seal" in line)
        await user.pilot.click(offset=(line.index("☐ Seal"), y))
        await user.wait()
        assert "☒ Seal" in user.text and "☐ Bearing" in user.text
