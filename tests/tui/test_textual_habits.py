"""Things that Textual does by itself, and that must not reach the user."""

import asyncio
import os
import time
from itertools import count
from types import SimpleNamespace

from textual import events, timer

from reltui.tui.screens import document_screen
from tests.terminal import Terminal
from tests.tui.driving import using


async def visit_another_window(user):
    for event in (events.AppBlur(), events.AppFocus()):
        user.app.post_message(event)
        await user.wait()


async def test_typing_goes_on_where_it_was_after_a_visit_to_another_window():
    async with using(fresh=True) as user:
        await user.press("1")
        await visit_another_window(user)
        await user.paste("2")
        await visit_another_window(user)
        await user.press("=.5")
        assert user.app.focused.value == "2.5"


async def test_results_follow_the_keys_though_the_process_stalls_as_a_timer_starts(monkeypatch):
    stalls = count()

    def stalling_clock():
        is_one_shot = asyncio.current_task().get_name().startswith("set_timer")
        return time.monotonic() + (next(stalls) if is_one_shot else 0)

    async with using(fresh=True) as user:
        await user.press("1")
        monkeypatch.setattr(timer, "_time", SimpleNamespace(get_time=stalling_clock))
        monkeypatch.setattr(document_screen, "MIN_INTERVAL", 1.0)
        user.send("2", ".", "5")
        await asyncio.wait_for(user.wait(), 20)
        assert user.app.screen.report is not None


def test_a_mouse_turned_on_later_reports_in_the_pixels_that_the_parser_expects():
    with Terminal("--no-mouse", "--fresh") as terminal:
        terminal.wait_for("in the example")
        # As kitty and Ghostty do: the terminal says that it can report its size, and then reports it.
        os.write(terminal.master, b"\x1b[?2048;2$y\x1b[48;24;80;480;800t\x10mouse\r")
        terminal.wait_for("The mouse is on")
        assert terminal.raw.rfind(b"\x1b[?1016h") > terminal.raw.rfind(b"\x1b[?1006h") > 0
