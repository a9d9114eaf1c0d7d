"""Saved state on disk: one small versioned JSON file for each screen, written whole by one thread.

A file for each screen means that two copies of reltui overwrite each other only on the same screen. A file
that cannot be read is never touched; `name.1.json`, and so on, is used beside it.
"""

import json
import os
import threading
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

from platformdirs import user_state_path

from reltui.core.errors import InputError
from reltui.report.writers.files import write_whole

T = TypeVar("T")
Parser = Callable[[dict[str, Any]], T]

VERSION = 1
SLOTS = 20
# Seconds from a change to its writing: long enough for the repaint to go first.
DELAY = 0.06


def state_folder() -> Path:
    return user_state_path("reltui", appauthor=False)


def parse_state(content: bytes, parse: Parser[T]) -> T:
    try:
        state = json.loads(content)
    except (ValueError, RecursionError):
        raise InputError("it is damaged") from None
    if not isinstance(state, dict) or type(version := state.get("version")) is not int:
        raise InputError("it is damaged")
    if version != VERSION:
        raise InputError("it is from a newer reltui" if version > VERSION else "it is damaged")
    return parse(state)


class Store:
    """With no folder it reads and writes nothing. `warn` may be called from the writing thread."""

    def __init__(self, folder: Path | None, warn: Callable[[str], None]) -> None:
        self.folder, self._warn = folder, warn
        self._pending: dict[str, tuple[Callable[[], dict[str, Any]], Parser[object]]] = {}
        self._ours: dict[Path, tuple[int, int]] = {}
        self._writing = threading.Lock()
        self._scheduled = self._failed = False

    def read(self, name: str, parse: Parser[T]) -> T | None:
        _, found, unreadable = self._find(name, parse)
        if found is None and unreadable:
            self._warn(unreadable[0])
        return found

    def _find(self, name: str, parse: Parser[T], trust_ours: bool = False) -> tuple[Path | None, T | None, list[str]]:
        """The first of a name's files that is missing or readable, what it holds, and why others were passed over."""
        unreadable: list[str] = []
        for slot in range(SLOTS if self.folder else 0):
            path = Path(self.folder or "", f"{name}.{slot}.json" if slot else f"{name}.json")
            try:
                if not os.path.lexists(path) or (trust_ours and self._ours.get(path) == _stamp(path)):
                    return path, None, unreadable
                if not path.is_file():
                    raise InputError("it is not a file")
                return path, parse_state(path.read_bytes(), parse), unreadable
            except (InputError, OSError) as error:
                cause = getattr(error, "strerror", None) or error
                unreadable.append(f"Saved state in {path} was not read ({cause}). It is kept as it is.")
        return None, None, unreadable

    def write(self, name: str, make: Callable[[], dict[str, Any]], parse: Parser[object]) -> None:
        """Save soon. If several changes wait, only the last is written."""
        if self.folder:
            self._pending[name] = make, parse
            if not self._scheduled:
                self._scheduled, timer = True, threading.Timer(DELAY, self.flush)
                timer.daemon = True
                timer.start()

    def flush(self) -> None:
        with self._writing:
            self._scheduled = False
            while self._pending and self.folder:
                name, (make, parse) = self._pending.popitem()
                try:
                    self.folder.mkdir(mode=0o700, parents=True, exist_ok=True)
                    path = self._find(name, parse, trust_ours=True)[0]
                    if path is None:
                        raise OSError(0, "its files cannot be read")
                    write_whole(path, json.dumps({"version": VERSION} | make()).encode(), private=True)
                    self._ours[path], self._failed = _stamp(path), False
                except OSError as error:
                    if not self._failed:
                        self._warn(f"Your inputs are not being saved in {self.folder}: {error.strerror}.")
                    self._failed = True


def _stamp(path: Path) -> tuple[int, int]:
    status = path.stat()
    return status.st_mtime_ns, status.st_size
