import re
import threading
from pathlib import Path

import pytest

from reltui.reading.examples import examples
from reltui.tui.app import Start
from tests.reading.test_tables import workbook
from tests.tui.driving import using


async def test_the_empirical_tabs_and_availability_from_the_others():
    async with using() as user:
        assert "Bathtub" in await user.press("5")
        assert "5.12821e-4" in await user.press("ctrl+g", "ctrl+g")
        assert "50/(100·(1000 + 950)/2)" in await user.press("ctrl+g", "f2")
        assert "7.56757 h" in await user.press("ctrl+n")
        assert "74.8 min" in await user.press("ctrl+n")
        assert "0.981132" in await user.press("ctrl+n")
        # 2542 h over 73 failures, against 74.8 minutes.
        assert f"{2542 / 73 / (2542 / 73 + 74.8 / 60):.6f}" in await user.press("ctrl+f")


async def test_every_example_can_be_picked_by_name():
    async with using() as user:
        for example in examples().values():
            user.send("ctrl+l")
            await user.paste(example.title)
            await user.press("enter")
            assert (user.app.screen.inputs.example, user.app.screen.report.analysis) == (
                example.name,
                example.command,
            )


async def test_typing_a_table_adding_and_deleting_rows_and_undo():
    async with using() as user:
        assert "table is empty" in await user.press("5", "ctrl+p", "=empty table", "enter", "enter")
        user.send("=0", "tab", "=10", "tab", "=3", "enter", "=10", "tab", "=20", "tab", "=1", "enter")
        await user.wait()
        assert "Results at t = 20 h" in user.text and "7.5 h" in user.text
        assert "Results at t = 10 h" in await user.press("up", "ctrl+d")
        assert "7.5 h" in await user.press("ctrl+z")
        assert "7.5 h" in await user.press("ctrl+a")
        text = await user.press("down", "=5")
        assert "row 3" in text and "Not current" in text
        assert "Not current" not in await user.press("escape")


async def test_pasting_from_a_spreadsheet():
    async with using() as user:
        await user.press("5", "ctrl+n", "ctrl+n")
        assert "15 h" in await user.paste("Группа\tВремя, ч\r\nа\t10,5\r\nб\t19,5\r\n")
        await user.press("right", "down")
        assert "20 h" in await user.paste("20\n29,5\n")
        assert "15 h" in await user.press("ctrl+z")


async def test_a_bad_file_is_explained_and_the_table_is_kept():
    Path("data").mkdir()
    Path("data/picture.png").write_bytes(b"\x89PNG....")
    Path("data/repairs.csv").write_text("time\n3\n5\n")
    async with using() as user:
        text = await user.press("5", "ctrl+n", "ctrl+n", "ctrl+o", "=da", "tab", "=p", "tab", "enter")
        assert "binary file" in text and "data/picture.png" in text
        assert "74.8 min" in await user.press("escape")
        assert "4 h" in await user.press("ctrl+o", "=data/", "down", "down", "enter")


async def test_a_sheet_a_column_and_a_status_are_asked_about():
    rows = [["hours", "cycles", "cens"], [10, 1, 0], [30, 7, 1], [50, 2, 0]]
    Path("book.xlsx").write_bytes(workbook(First=[["time"], [5]], Second=rows))
    async with using() as user:
        assert "2 sheets hold data" in await user.press("7", "e", "ctrl+o", "=book.xlsx", "enter")
        assert "Several columns" in await user.press("down", "enter")
        assert "Tools disagree" in await user.press("space")
        assert "f5" in await user.press("escape")
        assert "45.0 h" in await user.press("f5", "down", "space", "space", "enter")


@pytest.mark.parametrize(
    ("content", "keys", "shown"),
    [
        ("interval\n2\n3\n", [], "Jelinski-Moranda"),
        ("system = 0.75", [], "0.75"),
        ("3\n9\n", ["down", "down", "enter", "enter"], "6 h"),
    ],
)
async def test_a_file_opens_the_screen_that_fits_it(content, keys, shown):
    async with using(Start(path="file", content=content.encode())) as user:
        assert shown in await user.press("f20", *keys)
        assert user.app.screen.inputs.path == "file"


async def test_every_status_that_means_failed_can_be_ticked():
    async with using() as user:
        await user.press("7", "e")
        assert "☒ leak 1  ☐ PM 1  ☒ seized 1" in await user.paste("time\tstatus\n10\tleak\n20\tPM\n30\tseized\n")
        assert "1 of 3 failed" in await user.press("right", "right", "space", "enter")


async def test_cautions_are_in_view_at_80_by_24():
    async with using() as user:
        assert "! Geometric fits better" in await user.press("6")
        assert "Distrust the claim" in await user.press("ctrl+l", "=System 3", "enter")
        await user.press("escape", "7")
        assert "! There is no status column" in await user.paste("time\n5\n9\n40\n")


async def test_a_long_file_draws_only_the_rows_in_view():
    Path("long.csv").write_text("time\n" + "2\n4\n" * 150_000)
    async with using() as user:
        assert "3 h" in await user.press("5", "ctrl+n", "ctrl+n", "ctrl+o", "=long.csv", "enter")
        assert "300001 4" in await user.press("end")
        assert len(user.app.screen.input.table.lines) < 24


async def test_users_text_shows_literally():
    async with using() as user:
        await user.press("5", "ctrl+n")
        text = await user.paste("item\tfailures\ttime\n[bold]x[/]\t9\t1\n\x1b[31m\t1\t1\n")
        text = await user.press("up")
        assert text.count("[bold]x[/]") >= 3 and "\\x1b[31m" in text and "\x1b" not in text


async def test_the_growth_tabs():
    async with using() as user:
        text = await user.press("6")
        assert all(shown in text for shown in ("141.9 (", "4844.88 s", "Reliability is growing"))
        assert "27857.3 s" in await user.press("down", "down", "down", "=10000")
        assert re.search(r"f\(141\) = .*f\(141.9029\) = 0.*f\(142\) = -", await user.press(*["ctrl+g"] * 4, "f2"), re.S)
        assert re.search("Geometric +best +337762 s.*! Do not rely on", await user.press("ctrl+n"), re.S)
        assert "3414.45 s" in await user.press("ctrl+n")


async def test_a_long_search_shows_its_convergence_and_can_be_cancelled():
    async with using() as user:
        await user.press("6", "ctrl+n", "ctrl+n", "down", "=3000", "down")
        user.send("=20000")
        for _ in range(6000):
            await user.pilot.pause(0.01)
            if "Cost in each generation" in user.text:
                break
        assert "esc cancels" in user.text and "┤" in user.text
        assert "Cancelled" in await user.press("escape")
        assert user.app.screen.report is None


async def test_a_late_result_never_replaces_a_newer_one():
    async with using() as user:
        await user.press("7")
        release, started, results = threading.Event(), threading.Event(), []
        user.app.screen.worker.start(
            lambda on_progress: (started.set(), release.wait(), "old"), results.append, results.append
        )
        started.wait()
        user.app.screen.worker.start(lambda on_progress: "new", results.append, results.append)
        release.set()
        await user.wait()
        assert results == ["new"]


async def test_a_fit_goes_to_its_law_to_system_and_to_replacement():
    async with using() as user:
        assert "Weibull: 10 of 31 failed" in await user.press("7")
        # The `reliability` package's manual gives 1.15443 and 134651 for these data.
        assert "135000 mi" in await user.press("w")
        text = await user.press("ctrl+f")
        assert "reltui › Weibull" in text and "1.15442" in text and "time in miles" in text
        assert re.search(r"Replacement.*Shape δ +1.15442", await user.press("f9"), re.S)
        assert "part1" in await user.press("escape", "escape", "f8")
        assert user.app.screen.inputs.text.startswith("part1 = weibull(shape=1.15442")


async def test_the_life_table_goes_to_the_fit_with_its_survivors():
    async with using() as user:
        await user.press("5", "ctrl+f")
        answer = user.app.screen.report.data
        assert (answer["units"], answer["failures"], answer["turnbull"][0]["reliability"]) == (
            1000,
            575,
            pytest.approx(0.95),
        )


async def test_a_system_is_edited_live_with_its_error_at_its_line():
    async with using() as user:
        assert "0.975659" in await user.press("8")
        assert "└ 3 × gauge" in await user.press(*["ctrl+g"] * 6)
        assert "line 2" in await user.press("tab", "tab", "down", "=?")
        assert user.app.screen.input.text.fault == 2
        assert "Not current" not in await user.press("backspace")
        assert "0.975659" in await user.press("enter", "ctrl+z")
        assert "0.72" in await user.press("ctrl+e", "=s = series(0.9, 0.8)")


async def test_the_test_plan_and_replacement_tabs():
    async with using() as user:
        assert "Test 22 units" in await user.press("9")
        assert "2302.59 h" in await user.press("down", "=1000")
        assert "493.047 h" in await user.press("ctrl+n")
        assert "only when they fail" in await user.press("=0.9")
