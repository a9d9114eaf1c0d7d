"""The app in a real tmux and a real GNU screen, each on a socket of its own, typed at from outside."""

import os
import shutil
import subprocess
import tempfile
from contextlib import contextmanager
from pathlib import Path

import pytest

from reltui.tui.config import config_folder
from tests.terminal import RELTUI, Terminal

SELECTOR, WEIBULL = "in the example", "0.366444"


@contextmanager
def inside(name, *arguments):
    if not shutil.which(name):
        pytest.skip(f"{name} is not installed")
    # A socket's path must be short, which pytest's own folders are not.
    with tempfile.TemporaryDirectory() as folder:
        env = {"SCREENDIR": folder}
        if name == "tmux":
            program = ["tmux", "-S", f"{folder}/socket", "-f", os.devnull, "-u"]
            start, stop = ["new-session"], ["kill-server"]
        else:
            Path("screenrc").write_text("startup_message off\n")
            program = ["screen", "-c", "screenrc", "-S", "test"]
            start, stop = ["-U"], ["-X", "quit"]
        try:
            with Terminal(*start, *RELTUI, *arguments, program=program, env=env) as terminal:
                terminal.wait_for(SELECTOR)
                yield terminal
        finally:
            subprocess.run([*program, *stop], env=os.environ | env, capture_output=True)


def step(terminal, sent, shown):
    os.write(terminal.master, sent)
    terminal.wait_for(shown, patience=20)


@pytest.mark.parametrize("name", ["tmux", "screen"])
def test_keys_and_pastes_get_through(name):
    config_folder().mkdir(parents=True)
    (config_folder() / "keys.toml").write_text('unit = "alt+u"')
    with inside(name) as terminal:
        step(terminal, b"1", WEIBULL)
        step(terminal, b"\x1b4", "0.97725")
        step(terminal, b"\x1b", SELECTOR)
        step(terminal, b"1", WEIBULL)
        step(terminal, b"\x1bu", "Unit of time")
        step(terminal, "£x".encode(), "£x")
        step(terminal, b"\x1b[24~", WEIBULL)
        step(terminal, b"\x13", "Save the results")
        step(terminal, b"\x1b\x1b5", "1397.13")
        step(terminal, b"\x0e\x0e", "74.8")
        # A terminal brackets a paste only if it was asked to.
        assert terminal.raw.rfind(b"\x1b[?2004h") > terminal.raw.rfind(b"\x1b[?2004l")
        step(terminal, b"\x1b[200~item\trepair time\rGer\xe4t\t11\rPumpe\t20\x1b[201~", "15.5")
        step(terminal, b"\x15Ventil\t50\r", "27 h")
        step(terminal, b"\x1b\x1b[B", SELECTOR)


def test_in_gnu_screen_the_mouse_starts_off_and_the_choice_is_remembered():
    with inside("screen") as terminal:
        assert b"\x1b[?1003h" not in terminal.raw
        step(terminal, b"1\x10mouse\r", "holds esc back")
        assert b"\x1b[?1003h" in terminal.raw
        step(terminal, b"\t", "f12 Back")
        step(terminal, b"\x1b[24~", SELECTOR)
        terminal.press("ctrl+q")
        assert terminal.finish() == 0
    with inside("screen") as terminal:
        step(terminal, b"1", "f12 Back")
        step(terminal, b"\x10mouse\r", "The mouse is off")
        step(terminal, b"\x1b", SELECTOR)


def test_no_mouse_never_asks_for_it():
    with Terminal("--no-mouse") as terminal:
        terminal.wait_for(SELECTOR)
        assert b"\x1b[?1000h" not in terminal.raw
