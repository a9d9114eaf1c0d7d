"""The app in a real pseudo-terminal: start-up, keystrokes, screens and memory."""

import os
import re
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

from reltui.analyses.registry import ENTRIES
from tests.benchmarks.measure import in_turn, show, show_ratio, write_life_file
from tests.terminal import RELTUI, Terminal

EMPTY_APP = """
from textual.app import App
from textual.widgets import Static
class Empty(App):
    def compose(self):
        yield Static("Weibull")
Empty().run()
"""
# Its cursor is still, as ours is, so that a blink is not taken for a repaint.
BARE_INPUT = """
from textual.app import App
from textual.widgets import Input
class Bare(App):
    def compose(self):
        box = Input("Weibull")
        box.cursor_blink = False
        yield box
Bare().run()
"""
# Nudges, typed digits and a half-typed number, which dims the results and shows a message.
KEYS = ["ctrl+up"] * 10 + ["ctrl+down"] * 10 + [*"1.5e", "backspace", "backspace", "6", "tab", "tab", "tab", *"510"]


def until(terminal, wanted, start=None):
    """Seconds until these bytes arrive. The raw stream is searched, since pyte is slower than the app."""
    start, seen = start or time.perf_counter(), len(terminal.raw)
    while wanted.encode() not in terminal.raw[seen:]:
        assert terminal.read(30), f"{wanted!r} never came:\n{terminal.text}"
    return time.perf_counter() - start


def first_frame(program):
    start = time.perf_counter()
    with Terminal(program=program) as terminal:
        return until(terminal, "Weibull", start)


def repaint(terminal, *keys, gap=0.12):
    """Seconds from the keys to the last byte of their repaint, and how many bytes it took."""
    start = last = time.perf_counter()
    seen = len(terminal.raw)
    terminal.press(*keys)
    while terminal.read(gap if len(terminal.raw) > seen else 2):
        last = time.perf_counter()
    return last - start, len(terminal.raw) - seen


def megabytes(terminal):
    status = Path(f"/proc/{terminal.process.pid}/status").read_text()
    return int(status.split("VmRSS:")[1].split()[0]) / 1000


def processor_seconds(terminal):
    """Unlike the clock's time, this changes little when the machine is busy."""
    return int(Path(f"/proc/{terminal.process.pid}/schedstat").read_text().split()[0]) / 1e9


def keystroke(terminal, key, gap=0.12):
    """Seconds to the new figure and to the last byte, the bytes sent, and seconds of the main thread's work.

    The new figure has come when the reliability on the screen changes. That is read from the bytes
    afterwards, since pyte is slower than the app. Where it stays as it was, or there is none, that time is NaN.
    """

    def figure():
        return re.findall(r"Reliability +p\(t\) +(\S+)", terminal.text)[:1]

    shown, before, start, arrivals = figure(), processor_seconds(terminal), time.perf_counter(), []
    terminal.press(key)
    while data := terminal.read(gap if arrivals else 2):
        arrivals.append((time.perf_counter() - start, data))
    work, size, changed = processor_seconds(terminal) - before, sum(len(data) for _, data in arrivals), []
    terminal.raw = terminal.raw[: len(terminal.raw) - size]
    for seconds, data in arrivals:
        terminal.raw += data
        if figure() != shown:
            changed.append(seconds)
    return min(changed, default=np.nan), arrivals[-1][0], size, work


def opened(*arguments, **settings):
    terminal = Terminal(*arguments, **settings)
    terminal.read(30)
    terminal.quiet(2.5)
    return terminal


def open_weibull(terminal):
    terminal.press("1", "ctrl+r")
    until(terminal, "0.366444")
    terminal.quiet(1)


def keystrokes(size):
    name = "{}x{}".format(*size)
    with opened(size=size) as terminal, opened(size=size, program=(sys.executable, "-c", BARE_INPUT)) as bare:
        ours, theirs = [], []
        for _ in range(3):
            open_weibull(terminal)
            for index, key in enumerate(KEYS):
                ours.append(keystroke(terminal, key))
                theirs.append(keystroke(bare, "backspace" if index % 2 else "1"))
            terminal.press("escape")
        open_weibull(terminal)
        (figures, times, sizes, work), (_, bare_time, _, bare_work) = np.transpose(ours), np.median(theirs, axis=0)
        show_ratio(f"key to the new figure / a bare Input's, {name}", np.nanmedian(figures), bare_time, most=2.5)
        most = 5 if size == (80, 24) else 8
        show_ratio(f"key to the graphs' last byte / a bare Input's, {name}", np.median(times), bare_time, most=most)
        show_ratio(f"the same in processor time, {name}", np.median(work), bare_work)
        show(f"the keystroke's 95th percentile, {name}", 1e3 * np.quantile(times, 0.95), "ms", most=50)
        show(f"most bytes for a keystroke, {name}", sizes.max() / 1000, "kB", most=8 if size == (80, 24) else None)
        for index in range(150):
            terminal.press("ctrl+up" if index // 15 % 2 else "ctrl+down")
            due = time.perf_counter() + 1 / 50
            while time.perf_counter() < due:
                terminal.read(max(due - time.perf_counter(), 0))
        show(
            f"repainting after a key held for 3 s at 50 Hz, {name}",
            1e3 * repaint(terminal, "ctrl+up")[0],
            "ms",
        )


def settled(terminal, key):
    """Seconds from a key to the first byte of its screen's frame, and to the last byte of all."""
    start = time.perf_counter()
    terminal.press(key)
    framed = until(terminal, "╭", start)
    last = time.perf_counter()
    while terminal.read(1):
        last = time.perf_counter()
    return framed, last - start


def tour():
    with opened("--fresh") as terminal:
        opening, results = {}, {}
        for entry in ENTRIES:
            for index, tab in enumerate(entry.tabs):
                opening[tab.id], results[tab.id] = settled(terminal, "ctrl+n" if index else entry.key)
            if not entry.tabs:
                opening[entry.title], results[entry.title] = settled(terminal, entry.key)
            terminal.press("escape")
            terminal.quiet()
        slowest = max(opening, key=opening.get)
        show(f"opening a screen: slowest of {len(opening)}", opening[slowest], "s", most=0.3, detail=f"({slowest})")
        show("opening it with its example computed: median", np.median(list(results.values())), "s")
        slowest = max(results, key=results.get)
        show("opening it with its example computed: slowest", results[slowest], "s", detail=f"({slowest})")
        terminal.press("f1")
        terminal.quiet(1)
        terminal.press("escape", "1")
        terminal.quiet(1)
        show("memory after every screen and the manual", megabytes(terminal), "MB", most=130)
        show("bytes sent in 5 s of idleness", len(terminal.quiet(5)), most=0)
        used = []
        for _ in range(2):
            for index in range(1000):
                repaint(terminal, "ctrl+up" if index // 40 % 2 == 0 else "ctrl+down", gap=0.004)
            used.append(megabytes(terminal))
        show("memory after 1,000 edits", used[0], "MB", most=130)
        show("growth over 1,000 more", used[1] - used[0], "MB")


def fit_edit(folder):
    with opened("fit", str(write_life_file(folder / "life.csv", 1000)), "--tui", "--fresh") as terminal:
        terminal.press("up")
        terminal.quiet()
        times = [repaint(terminal, str(digit), "enter", gap=0.5)[0] for digit in range(11, 31)]
        show("fit screen after an edit, 1,000 rows, every law: median", np.median(times), "s", most=0.2)


def main():
    with tempfile.TemporaryDirectory() as folder:
        os.environ["XDG_STATE_HOME"] = os.environ["XDG_CONFIG_HOME"] = folder
        # The app's own setting, given to the apps that it is compared with too.
        os.environ["TEXTUAL_FPS"] = "500"
        frames = in_turn(lambda: first_frame(RELTUI), lambda: first_frame((sys.executable, "-c", EMPTY_APP)), rounds=15)
        show_ratio("first frame / an empty Textual app's", *frames, most=1.2)
        keystrokes((80, 24))
        keystrokes((160, 48))
        tour()
        fit_edit(Path(folder))
