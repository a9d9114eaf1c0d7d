"""The figures are painted first, and plotext's graphs in the next frame."""

import re
import threading
from dataclasses import replace

import plotext
import pytest

from reltui.analyses.declaration.analysis import Analysis
from tests.tui.driving import screen_text, using


def braille(text):
    return re.findall("[\u2800-\u28ff]", text)


def recorded_frames(app, monkeypatch):
    frames = []
    monkeypatch.setattr(app, "post_display_hook", lambda: frames.append(screen_text(app)))
    return frames


@pytest.mark.parametrize("size", [(80, 23), (160, 48)])
async def test_the_new_figure_comes_beside_the_old_graph_and_the_new_graph_follows(monkeypatch, size):
    async with using(size=size) as user:
        old = braille(await user.press("1"))
        frames = recorded_frames(user.app, monkeypatch)
        new = braille(await user.press("ctrl+up"))
    # exp(−0.0001·317^1.7)
    graphs = [braille(frame) for frame in frames if "0.16768" in frame]
    assert old != new and graphs[0] == old and graphs[-1] == new
    assert all(braille(frame) in (old, new) for frame in frames)


async def test_a_burst_of_keys_draws_few_graphs_and_ends_on_the_right_one(monkeypatch):
    async with using() as user:
        await user.press("1")
        threads, build = [], plotext.figure.build
        monkeypatch.setattr(plotext.figure, "build", lambda: threads.append(threading.current_thread()) or build())
        monkeypatch.setattr("reltui.tui.screens.document_screen.MIN_INTERVAL", 1.0)
        user.send(*["ctrl+up"] * 14)
        await user.wait()
        after_the_burst, drawn = user.text, len(threads)
        assert braille(await user.press("escape", "1")) == braille(after_the_burst)
    assert drawn < 7 and set(threads) == {threading.main_thread()}


async def test_a_graph_that_waits_under_a_dialog_is_painted_when_that_closes(monkeypatch):
    async with using() as user:
        old, screen = braille(await user.press("1")), user.app.screen
        monkeypatch.setattr(screen, "call_after_refresh", lambda callback: None)
        monkeypatch.setattr(type(screen), "busy", False)
        assert "0.16768" in await user.press("ctrl+up") and braille(user.text) == old
        assert braille(await user.press("f4", "escape")) != old


async def test_a_fault_in_making_the_graphs_is_told_once(monkeypatch):
    async with using() as user:
        await user.press("1")
        faulty = replace(user.app.screen.report, make_graphs=lambda: 1 / 0)
        monkeypatch.setattr(Analysis, "evaluate", lambda *_, **__: faulty)
        assert "ZeroDivisionError" in await user.press("ctrl+up")
        assert "ZeroDivisionError" not in await user.press("enter")


async def test_the_braille_of_the_preview_and_of_a_screen_is_plotexts(monkeypatch):
    async with using() as user:
        assert braille(await user.press("down")) and braille(await user.press("1"))
        monkeypatch.setattr(plotext.figure, "draw", lambda signal: None)
        assert not braille(await user.press("ctrl+up")) and not braille(await user.press("escape"))
