import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

from reltui.analyses.registry import ENTRIES
from reltui.report.writers.data import to_json
from reltui.tui.keys import ACTIONS
from tests.tui.driving import using


def results(text):
    return {key: value for key, value in json.loads(text).items() if key not in ("notes", "unused_rows")}


async def assert_the_command_gives_the_screen(user):
    await user.press("f7")
    path = f"{Path(sys.executable).parent}:{os.environ['PATH']}"
    first, newline, rest = user.app.clipboard.partition("\n")
    done = subprocess.run(
        ["sh", "-c", f"{first} --json{newline}{rest}"],
        capture_output=True,
        text=True,
        env=os.environ | {"PATH": path},
    )
    assert done.stderr == ""
    assert results(done.stdout) == results(to_json(user.app.screen.report))


@pytest.mark.parametrize("entry", ENTRIES, ids=lambda entry: entry.title)
async def test_each_screens_command_gives_its_numbers(entry):
    async with using() as user:
        for tab in entry.tabs:
            user.app.call_later(user.app.open_tab, entry, tab)
            await user.wait()
            await user.press("ctrl+up")
            await assert_the_command_gives_the_screen(user)


async def test_the_command_carries_typed_data_answers_and_awkward_names():
    Path("my $file's.csv").write_text("time;cens\n1,500;0\n7;1\n9;0\n12;0\n")
    async with using() as user:
        await user.press("7", "w", "ctrl+o", "=my $f", "enter", "space", "enter", "f4", "=flight hours", "enter")
        await assert_the_command_gives_the_screen(user)
        await user.press("up", "down", "=8,5", "enter")
        await assert_the_command_gives_the_screen(user)
        assert user.app.clipboard.count("\n") == 6


async def test_saving_asks_before_it_overwrites_and_keeps_a_name_that_fails():
    async with using() as user:
        assert "Saved weibull.md" in await user.press("1", "ctrl+s", "enter")
        assert "0.366444" in Path("weibull.md").read_text()
        assert "exists" in await user.press("down", "down", "down", "=510", "ctrl+s", "enter")
        await user.press("enter")
        assert "0.366444" in Path("weibull.md").read_text()
        await user.press("enter", "down", "enter")
        assert "0.116672" in Path("weibull.md").read_text()
        text = await user.press("ctrl+s", "=no/such.json", "enter")
        assert "folder does not exist" in text and "no/such.json" in text
        await user.press("ctrl+u", "=graph", *["down"] * 2, "enter")
        assert Path("graph.svg").read_bytes().startswith(b"<?xml")


async def test_an_edited_table_is_saved_and_reads_back(run):
    async with using() as user:
        await user.press("5", "ctrl+n", "ctrl+n", "==1+1", "tab", "=120", "enter", "ctrl+w", "enter")
        shown = user.app.screen.report.data
    assert run.json("mttr mttr-data.csv")["groups"] == shown["groups"]
    assert (shown["groups"][0]["group"], shown["mttr"]) == ("=1+1", 75.8)


async def test_help_opens_at_the_screens_page_with_its_keys():
    async with using() as user:
        assert "Software growth" in await user.press("6", "f1")
        assert "Open the manual" in await user.press("end")
        assert "The laws" in await user.press("ctrl+l", "=laws", "enter")
        assert "4844.88" in await user.press("escape")
        assert "Manual" in await user.press("escape", "?")


async def test_every_action_is_in_the_palette():
    listed = set()
    async with using() as user:
        for keys in (
            ["1", "ctrl+t"],
            ["5", "up"],
            ["5", "ctrl+n"],
            ["5", "ctrl+n", "ctrl+n"],
            ["6", "ctrl+n"],
            ["7"],
            ["f"],
            ["f", "ctrl+n"],
            ["f", "ctrl+n", "ctrl+n"],
            ["p"],
            ["f1"],
            ["1", "shift+f7", "enter", "shift+f8"],
        ):
            await user.press(*keys, "ctrl+p")
            listed |= {choice.label for choice in user.app.screen.choices}
            await user.press("escape", "escape")
    assert {name for name, action in ACTIONS.items() if action.title not in listed} == {"palette"}


async def test_the_mouse_works_too():
    async with using() as user:
        for place, shown in (
            ((8, 4), "Exponential"),
            ((24, 10), "Failure rate λ(t) (/h)"),
            ((3, 22), "in the example"),
        ):
            await user.pilot.click(offset=place)
            await user.wait()
            assert shown in user.text
