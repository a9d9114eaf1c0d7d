"""What differs on Windows, imitated by taking calls away and by making others fail as they do there."""

import asyncio
import errno
import os
import signal
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest
from textual.drivers.headless_driver import HeadlessDriver

from reltui.analyses.declaration import quoting
from reltui.cli import launch, output
from reltui.core.errors import InputError
from reltui.report.writers import files, glyphs
from reltui.tui.app import Reltui
from reltui.tui.driver import app_driver
from tests.tui.driving import using


class _WindowsSys:
    platform = "win32"

    def __getattr__(self, name):
        return getattr(sys, name)


@pytest.fixture(autouse=True)
def windows(monkeypatch):
    for module in (quoting, launch, output, files, glyphs):
        monkeypatch.setattr(module, "sys", _WindowsSys())
    for name in ("ttyname", "fchmod", "getuid", "fork"):
        monkeypatch.delattr(os, name)
    for name in ("SIGHUP", "SIGWINCH"):
        monkeypatch.delattr(signal, name)


def failing(error):
    def fail(*_):
        raise error

    return fail


def test_with_piped_data_the_keys_come_from_the_console(monkeypatch):
    Path("CONIN$").write_text("keys")
    with open(os.devnull) as piped, monkeypatch.context() as patch:
        patch.setattr(sys, "stdin", piped)
        patch.setattr(sys, "stdout", SimpleNamespace(isatty=lambda: True))
        with pytest.raises(InputError, match="needs a terminal"):
            launch._check_terminal(data_on_stdin=True)
        assert piped.read() == "keys"


async def test_the_app_runs_without_posix_signals(monkeypatch):
    monkeypatch.setattr(asyncio.get_running_loop(), "add_signal_handler", failing(NotImplementedError()))
    async with using() as user:
        assert "Saved weibull.md" in await user.press("1", "ctrl+s", "enter")


async def test_the_driver_needs_no_file_descriptor():
    app = Reltui(fresh=True, mouse=False)
    assert not app_driver(HeadlessDriver, lambda: app.terminal)(app, mouse=True)._mouse


def test_a_file_that_is_open_elsewhere_is_kept_and_the_cause_named(monkeypatch):
    Path("out.csv").write_text("old")
    monkeypatch.setattr(os, "replace", failing(PermissionError(errno.EACCES, "Access is denied")))
    with pytest.raises(InputError, match="another program"):
        files.save(Path("out.csv"), b"new")
    assert os.listdir() == ["out.csv"] and Path("out.csv").read_text() == "old"


def test_a_drive_without_modes_or_fsync_is_written(monkeypatch):
    Path("out.csv").write_text("old")
    monkeypatch.setattr(os, "chmod", failing(PermissionError()))
    monkeypatch.setattr(os, "fsync", failing(OSError(errno.EINVAL, "")))
    files.save(Path("out.csv"), b"new")
    assert Path("out.csv").read_text() == "new"


def test_a_closed_pipe_is_no_error(run, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr("sys.stdout.write", failing(OSError(errno.EINVAL, "")))
        assert run("examples") == (0, "", "")


def test_the_streams_encoding_decides_the_symbols(monkeypatch):
    monkeypatch.setenv("LANG", "ru_RU")
    assert glyphs.detect_glyphs(False, "utf-8") is glyphs.Glyphs.UNICODE
    assert glyphs.detect_glyphs(False, "cp1251") is glyphs.Glyphs.ASCII


def test_a_copied_command_is_for_powershell():
    words = ["reltui", "fit", r"C:\data\a.csv", r"C:\my data\a.csv", "1,5", "it's $5"]
    assert quoting.command_of(words) == r"""reltui fit C:\data\a.csv "C:\my data\a.csv" "1,5" 'it''s $5'"""
    assert quoting.with_stdin("reltui fit -", "1\n2\n") == "@'\n1\n2\n'@ | reltui fit -"
    with pytest.raises(InputError, match="save them to a file"):
        quoting.with_stdin("reltui fit -", "часы\n1\n")
