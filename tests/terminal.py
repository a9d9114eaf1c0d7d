"""A program in a real pseudo-terminal, read through pyte."""

import fcntl
import os
import pty
import select
import struct
import subprocess
import sys
import termios
import time

import pyte

KEYS = {
    "tab": "\t",
    "enter": "\r",
    "escape": "\x1b",
    "backspace": "\x7f",
    "up": "\x1b[A",
    "down": "\x1b[B",
    "right": "\x1b[C",
    "ctrl+up": "\x1b[1;5A",
    "ctrl+down": "\x1b[1;5B",
    "shift+right": "\x1b[1;2C",
    "pageup": "\x1b[5~",
    "pagedown": "\x1b[6~",
    "f1": "\x1bOP",
    "f2": "\x1bOQ",
    "f3": "\x1bOR",
    "f4": "\x1bOS",
    "f6": "\x1b[17~",
    "f7": "\x1b[18~",
    "f12": "\x1b[24~",
}
RELTUI = (sys.executable, "-m", "reltui")


class _Screen(pyte.Screen):
    def report_device_status(self, *args, **kwargs):
        """pyte cannot parse the private forms, and nothing here needs an answer."""


class Terminal:
    def __init__(self, *arguments, size=(80, 24), env=None, program=RELTUI, cwd=None):
        self.master, self.slave = pty.openpty()
        self.screen = _Screen(*size)
        self._stream = pyte.ByteStream(self.screen)
        self.raw, self._fed = b"", 0
        fcntl.ioctl(self.slave, termios.TIOCSWINSZ, struct.pack("HHHH", size[1], size[0], 0, 0))
        self.modes_before = termios.tcgetattr(self.slave)
        inherited = {k: v for k, v in os.environ.items() if not k.startswith(("LC_", "NO_COLOR", "COLUMNS", "LINES"))}
        settings = {"TERM": "xterm-256color", "COLORTERM": "truecolor", "LANG": "C.UTF-8"}
        self.process = subprocess.Popen(
            [*program, *arguments],
            stdin=self.slave,
            stdout=self.slave,
            stderr=self.slave,
            env=inherited | settings | (env or {}),
            cwd=cwd,
            start_new_session=True,
            preexec_fn=lambda: fcntl.ioctl(0, termios.TIOCSCTTY, 0),
        )

    def __enter__(self):
        return self

    def __exit__(self, *exception):
        self.process.kill()
        self.process.wait()
        os.close(self.master)
        os.close(self.slave)

    def read(self, wait):
        """Whatever arrives first within so many seconds."""
        data = os.read(self.master, 1 << 20) if select.select([self.master], [], [], wait)[0] else b""
        self.raw += data
        return data

    def quiet(self, gap=0.3):
        """Everything that arrives until nothing has for `gap` seconds."""
        start = len(self.raw)
        while self.read(gap):
            pass
        return self.raw[start:]

    @property
    def text(self):
        self._stream.feed(self.raw[self._fed :].replace(b"\x1b[>1u", b"").replace(b"\x1b[<u", b""))
        self._fed = len(self.raw)
        return "\n".join(self.screen.display)

    def wait_for(self, wanted, patience=60):
        deadline = time.monotonic() + patience
        while wanted not in self.text:
            assert time.monotonic() < deadline, f"{wanted!r} never appeared in:\n{self.text}"
            self.read(0.05)

    def press(self, *keys):
        for key in keys:
            code = KEYS.get(key) or (chr(ord(key[-1]) - 96) if key.startswith("ctrl+") else key)
            os.write(self.master, code.encode())
            if key == "escape":
                # On its own, or it would be read as the start of a sequence.
                time.sleep(0.25)

    def finish(self, patience=30):
        deadline = time.monotonic() + patience
        while self.process.poll() is None:
            assert time.monotonic() < deadline, "it did not exit"
            self.read(0.05)
        self.quiet(0.05)
        return self.process.returncode
