import base64
import json
import os
import random
import re
import signal
import termios
import time

import pyte
import pytest

from reltui.tui.document.store import state_folder
from reltui.tui.driver import shorten_styles
from tests.terminal import RELTUI, Terminal

# Every screen, view and dialog in turn, each with a text that shows it has come.
TOUR = [
    ("1", "0.366444"),
    *[("ctrl+g", "Working")] * 5,
    ("ctrl+s", "Save the results"),
    ("escape", "0.366444"),
    ("ctrl+p", "Every action"),
    ("escape", "0.366444"),
    ("f4", "Unit of time"),
    ("escape", "0.366444"),
    ("f1", "The laws"),
    *[("pagedown", "Manual")] * 3,
    ("escape", "0.366444"),
    ("λ", "not a"),
    *[
        step
        for key, shown in zip("45", ("0.97725", "Bathtub"), strict=True)
        for step in (("escape", "Decisions"), (key, shown))
    ],
    ("ctrl+o", "Open a file"),
    ("escape", "Bathtub"),
    ("ctrl+l", "Example 1.1"),
    ("escape", "Bathtub"),
    *[("ctrl+n", shown) for shown in ("34.8219", "74.8", "0.981132")],
    ("escape", "Decisions"),
    ("6", "4844.88"),
    *[("ctrl+n", shown) for shown in ("2192.06", "3414.45")],
    *[
        step
        for key, shown in zip("789", ("19200", "0.975659", "22 units"), strict=True)
        for step in (("escape", "Decisions"), (key, shown))
    ],
    ("ctrl+n", "493.047"),
    ("f3", "Theme"),
]


def toured(*arguments, **env):
    with Terminal(*arguments, env=env) as terminal:
        terminal.wait_for("in the example")
        for key, shown in TOUR:
            terminal.press(key)
            terminal.quiet(0.1)
            if shown == "Decisions":
                while shown not in terminal.text and "Cancelled" not in terminal.text:
                    assert terminal.read(60), terminal.text
                if shown not in terminal.text:
                    # On a busy machine the first Esc still finds slow work to cancel.
                    terminal.press(key)
            terminal.wait_for(shown)
        return terminal.raw


@pytest.mark.parametrize("key", ["ctrl+q", "ctrl+c"])
def test_the_main_job_and_the_terminal_is_restored(key):
    with Terminal() as terminal:
        terminal.wait_for("Weibull")
        terminal.press("1", "tab", "tab", "tab", "510")
        terminal.wait_for("0.116672")
        terminal.press(key)
        assert terminal.finish() == 0
        assert termios.tcgetattr(terminal.slave) == terminal.modes_before
        for on, off in ((b"?1049h", b"?1049l"), (b"?25l", b"?25h"), (b"?1000h", b"?1000l")):
            assert terminal.raw.rfind(off) > terminal.raw.rfind(on) >= 0


def test_the_c_locale_gets_only_ascii_with_the_symbols_spelled_out():
    raw = toured(LC_ALL="C")
    assert raw.isascii() and b"lambda(t)" in raw


def test_the_linux_console_gets_only_what_its_font_has():
    assert set(toured(TERM="linux", COLORTERM="").decode()) - set(map(chr, range(128))) <= set("─│┌┐└┘├┤┬┴┼█░•·")


def test_no_color_means_no_colour_codes():
    codes = {
        int(code or 0) for codes in re.findall(rb"\x1b\[([\d;]*)m", toured(NO_COLOR="1")) for code in codes.split(b";")
    }
    assert 7 in codes and codes <= {0, 1, 2, 3, 4, 7, 22}


def test_nothing_is_sent_while_idle_and_little_for_a_keystroke():
    with Terminal() as terminal:
        terminal.wait_for("in the example")
        for keys, shown in (
            (["8", "tab"], "0.975659"),
            (["ctrl+o"], "Open a file"),
            (["escape", "escape", "1"], "0.366444"),
        ):
            terminal.press(*keys)
            terminal.wait_for(shown)
            terminal.quiet(1.5)
            assert terminal.read(1.2) == b""
        for key in ("ctrl+up", "ctrl+t", "ctrl+up", "2", "e", "backspace", "tab", "ctrl+g"):
            terminal.press(key)
            assert 0 < len(terminal.read(30) + terminal.quiet()) < 8000, key


@pytest.mark.parametrize("number", [signal.SIGHUP, signal.SIGTERM, signal.SIGKILL])
def test_inputs_survive_a_dropped_line_or_a_kill(number):
    with Terminal() as terminal:
        terminal.wait_for("Weibull")
        terminal.press("1", "down", "down", "down", "510")
        terminal.wait_for("0.116672")
        # A kill gives no chance to finish a write, so the one under way is waited for.
        path, deadline = state_folder() / "weibull.json", time.monotonic() + 30
        while number == signal.SIGKILL and not (
            path.exists() and json.loads(path.read_text())["values"]["time"] == "510"
        ):
            assert time.monotonic() < deadline
        terminal.process.send_signal(number)
        terminal.finish()
    with Terminal() as terminal:
        terminal.wait_for("Weibull")
        terminal.press("1")
        terminal.wait_for("0.116672")


def test_a_letter_typed_in_an_old_encoding_does_no_harm():
    with Terminal(env={"LANG": "ru_RU.KOI8-R"}) as terminal:
        terminal.wait_for("Weibull")
        os.write(terminal.master, "часы".encode("koi8-r"))
        terminal.quiet(1)
        terminal.press("1")
        terminal.wait_for("0.366444")


def test_a_dumb_terminal_is_pointed_to_the_commands():
    with Terminal(env={"TERM": "dumb"}) as terminal:
        assert terminal.finish() == 2
        assert b"reltui weibull" in terminal.raw and b"\x1b" not in terminal.raw


def test_a_command_opens_its_screen_with_piped_data_and_copies_over_osc_52():
    with Terminal("-c", f"printf '3\\n9\\n' | {' '.join(RELTUI)} mttr - --tui", program=["sh"]) as terminal:
        terminal.wait_for("is this right?")
        terminal.press("enter")
        terminal.wait_for("6 h on average")
        terminal.press("f6")
        terminal.wait_for("clipboard")
        assert b"MTTR  6 h" in base64.b64decode(re.search(rb"\x1b]52;c;([^\a]*)\a", terminal.raw)[1])


def test_shortened_escape_codes_draw_the_same_picture():
    chooser = random.Random(1)
    styles = [
        "1",
        "7;38;2;1;2;7",
        "1;38;2;1;2;7;48;2;4;0;1",
        "38;2;9;1;1;48;2;4;0;1",
        "38;5;1;48;5;7",
        "4;31;49",
        "1;92;104",
        "39;49",
    ]
    pieces = [f"\x1b[{style}mab\x1b[0m" for style in styles] * 3 + ["\x1b[3;5H", "\n", "x"]
    for _ in range(200):
        data, screens = (
            "".join(chooser.choices(pieces, k=12)) + "end",
            [pyte.Screen(80, 24) for _ in range(2)],
        )
        for screen, sent in zip(screens, (data, shorten_styles(data)), strict=True):
            pyte.Stream(screen).feed(sent)
        assert screens[0].buffer == screens[1].buffer
