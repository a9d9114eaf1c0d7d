"""Every screen at 80×23, and what must never be lost or shown stale."""

import threading
from pathlib import Path

import pytest

from reltui.analyses.declaration.analysis import Analysis
from reltui.analyses.registry import ENTRIES, TABS
from reltui.reading.files import source
from reltui.report.writers import files
from tests.tui.driving import using


async def test_the_selector_fits_and_each_key_opens_its_entry():
    async with using() as user:
        assert all(f" {entry.key} {entry.title}" in user.text for entry in ENTRIES) and "▾" not in user.text
        for entry in ENTRIES:
            await user.press(entry.key)
            assert user.app.screen.entry is entry
            await user.press("escape")


@pytest.mark.parametrize(("entry", "tab"), TABS, ids=[tab.id for _, tab in TABS])
async def test_each_screen_opens_with_its_answer_its_caution_and_a_wide_view(entry, tab):
    async with using() as user:
        user.app.call_later(user.app.open_tab, entry, tab)
        await user.wait()
        screen = user.app.screen
        if not screen.fields:
            await user.press("tab")
        report = screen.report
        assert screen.views.size.width == 78 and screen.views.size.height >= 10
        assert not report.figures or report.figures[0].text in user.text
        assert not report.notes or f"! {report.notes[0][:20]}" in user.text


async def test_the_table_is_tall_only_while_it_has_the_focus():
    async with using() as user:
        assert "Data: 31 rows" in await user.press("7")
        text = await user.press("up")
        assert "Data: 31 rows" not in text and user.app.screen.input.table.size.height > 12
        assert "Data: 31 rows" in await user.press("tab")


async def test_used_columns_come_first_under_their_roles_and_unused_rows_are_dimmed():
    async with using() as user:
        await user.press("7")
        await user.paste("Site\tOperator\tLife (h)\tOutcome\nA\tx\t5\tF\nB\ty\t9\tF\nTotal\t\t14\t\n")
        await user.press("up", "=7")
        marks, header, *rows = user.app.screen.input.table.lines
        assert marks[0][0].split()[:2] == ["=time", "=status"] and header[1][0].strip() == "Life (h)"
        assert rows[2][1][1] == "muted" and user.app.screen.inputs.table.columns[2][0] == "7"


async def test_a_fourth_pin_asks_which_to_drop_and_pins_follow_to_another_law():
    async with using() as user:
        await user.press("1", "ctrl+t", "ctrl+up", "ctrl+t", "ctrl+up", "ctrl+t", "ctrl+up")
        assert "Which gives way" in await user.press("ctrl+t")
        await user.press("down", "enter")
        assert [pin["shape"] for pin in user.app.screen.inputs.pins] == ["1.6", "1.8", "1.9"]
        await user.press("escape", "2")
        assert len(user.app.screen.views.graphs[0].series) == 4


async def test_an_axis_is_set_and_comes_back_after_a_restart():
    async with using() as user:
        assert "! " in await user.press("1", "ctrl+x", "enter", "=9 to 1", "enter")
        await user.press("=100 to 2000", "enter")
    async with using() as user:
        await user.press("1")
        axis = user.app.screen.views.graphs[0].x
        assert (axis.low, axis.high) == (100, 2000)


async def test_a_key_moves_the_highlight_among_many_lines():
    async with using() as user:
        before = await user.press("6", "right", "left", "left")
        for _ in range(6):
            if "highlight" not in user.app.offered():
                before = await user.press("ctrl+g")
        assert "^t Line" in before and await user.press("ctrl+t") != before


async def test_typing_narrows_a_short_list():
    async with using() as user:
        await user.press("f3", "=proj", "enter")
        assert user.app.colours.name == "projector"


async def test_a_format_whose_extra_is_missing_is_not_offered(monkeypatch):
    monkeypatch.setattr("reltui.report.writers.extras.find_spec", lambda name: None)
    async with using() as user:
        await user.press("1", "ctrl+s")
        assert not [choice for choice in user.app.screen.choices if ".png" in choice.label]


async def test_replacement_asks_for_the_costs():
    async with using() as user:
        await user.press("1", "f9", "=2", "down")
        assert "Replace" in await user.press("=9") and user.app.screen.inputs.values["planned_cost"] == "2"


async def test_saving_during_a_read_saves_the_new_data(monkeypatch):
    Path("new.csv").write_text("time\n3\n5\n")
    release = threading.Event()
    monkeypatch.setattr(
        "reltui.tui.screens.document_screen.read_bytes", lambda path: release.wait() and source.read_bytes(path)
    )
    async with using() as user:
        await user.press("5", "ctrl+n", "ctrl+n", "ctrl+o", "=new.csv")
        user.send("enter", "ctrl+w", "ctrl+s")
        await user.pilot.pause(0.2)
        assert "Save the" not in user.text
        release.set()
        await user.wait()
        await user.press("=out.txt", "enter")
    assert "4 h" in Path("out.txt").read_text()


async def test_quitting_waits_for_a_save(monkeypatch):
    Path("long.csv").write_text("time\n" + "2\n4\n" * 2000)
    release, save = threading.Event(), files.save
    monkeypatch.setattr(files, "save", lambda *arguments: release.wait() and save(*arguments))
    async with using() as user:
        await user.press("5", "ctrl+n", "ctrl+n", "ctrl+o", "=long.csv", "enter", "ctrl+s", "=out.json")
        user.send("enter", "ctrl+q")
        await user.pilot.pause(0.2)
        assert user.app.is_running and "as soon as the save" in user.text
        threading.Timer(0.2, release.set).start()
    assert '"repairs": 4000' in Path("out.json").read_text()


async def test_a_file_that_no_longer_reads_is_not_shown_under_its_name():
    Path("mine.csv").write_text("time\n3\n5\n")
    async with using() as user:
        await user.press("5", "ctrl+n", "ctrl+n", "ctrl+o", "=mine.csv", "enter")
    Path("mine.csv").write_text("only words\n")
    async with using() as user:
        text = await user.press("5", "ctrl+n", "ctrl+n", "down")
        assert "4 h" in text and "Input (an old copy)" in text and "! This is an old copy" in text


async def test_a_reset_table_is_offered_back_after_a_restart():
    async with using() as user:
        await user.press("5", "ctrl+n", "ctrl+n")
        await user.paste("time\n31\n33\n")
        await user.press("ctrl+r")
    async with using() as user:
        assert "2 rows: 31, 33" in await user.press("5", "ctrl+n", "ctrl+n", "ctrl+p", "=earlier", "enter")
        assert "32 h" in await user.press("enter")


async def test_a_fit_is_not_dimmed_or_cancelled_while_its_test_runs(monkeypatch):
    release, evaluate = threading.Event(), Analysis.evaluate

    def slow_to_complete(*arguments, **settings):
        return (settings.get("quick", True) or release.wait()) and evaluate(*arguments, **settings)

    monkeypatch.setattr(Analysis, "evaluate", slow_to_complete)
    async with using() as user:
        user.send("7")
        for _ in range(2000):
            await user.pilot.pause(0.01)
            if "B10 life" in user.text and user.app.screen.worker.slow:
                break
        assert not user.app.screen.results.dimmed and "Cancel" not in user.text
        assert "Rayleigh" in await user.press("escape")
        release.set()
