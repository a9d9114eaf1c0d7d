"""Saved state on disk: one small versioned JSON file for each screen, written whole by one thread.

A file that cannot be read is never touched; `name.1.json`, and so on, is used beside it. Inputs that were replaced,
also by another copy of reltui, go into a file each under `replaced/`, so that two copies never write the same one.
"""

import hashlib
import json
import os
import threading
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

from platformdirs import user_state_path

from reltui.analyses.registry import COMMANDS
from reltui.core.errors import InputError
from reltui.report.writers.files import cause_of, write_whole

T = TypeVar("T")
Parser = Callable[[dict[str, Any]], T]

VERSION = 1
SLOTS = 20
MOST_REPLACED = 10
# Seconds from a change to its writing: long enough for the repaint to go first.
DELAY = 0.06
DAMAGED = "it is damaged"


def state_folder() -> Path:
    return user_state_path("reltui", appauthor=False)


def expect(kind: type[T], value: object) -> T:
    """A value from a saved file, which is damaged if the value is of another type."""
    if type(value) is not kind:
        raise InputError(DAMAGED)
    return value


def expect_texts(value: object) -> dict[str, str]:
    return {key: expect(str, item) for key, item in expect(dict, value).items()}


def parse_state(content: bytes, parse: Parser[T]) -> T:
    try:
        state = expect(dict, json.loads(content))
    except (ValueError, RecursionError):
        raise InputError(DAMAGED) from None
    if (version := expect(int, state.get("version"))) != VERSION:
        raise InputError("it is from a newer reltui" if version > VERSION else DAMAGED)
    return parse(state)


class Replaced(NamedTuple):
    when: float
    path: Path

    def read(self, parse: Parser[T]) -> T | None:
        try:
            return parse_state(self.path.read_bytes(), parse)
        except (InputError, OSError):
            return None


class Store:
    """With no folder it reads and writes nothing. `warn` may be called from the writing thread."""

    def __init__(self, folder: Path | None, warn: Callable[[str], None]) -> None:
        self.folder, self._warn = folder, warn
        self._pending: dict[str, tuple[Callable[[], dict[str, Any]], Parser[object]]] = {}
        self._to_keep: list[tuple[str, Callable[[], dict[str, Any]]]] = []
        # Each file as this copy last read or wrote it.
        self._ours: dict[Path, tuple[str, int, int]] = {}
        self._writing = threading.Lock()
        self._scheduled = self._failed = False

    def read(self, name: str, parse: Parser[T]) -> T | None:
        path, found, unreadable = self._find(name, parse)
        if path and found is not None:
            self._ours[path] = file_stamp(path)
        if found is None and unreadable:
            self._warn(unreadable[0])
        return found

    def _find(self, name: str, parse: Parser[T], trust_ours: bool = False) -> tuple[Path | None, T | None, list[str]]:
        """The first of a name's files that is missing or readable, what it holds, and why others were passed over."""
        unreadable: list[str] = []
        for slot in range(SLOTS if self.folder else 0):
            path = Path(self.folder or "", f"{name}.{slot}.json" if slot else f"{name}.json")
            try:
                if not os.path.lexists(path) or (trust_ours and self._ours.get(path) == file_stamp(path)):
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
            self._schedule()

    def keep(self, name: str, make: Callable[[], dict[str, Any]]) -> None:
        """Save inputs that are about to be replaced."""
        if self.folder:
            self._to_keep.append((name, make))
            self._schedule()

    def replaced(self, name: str) -> list[Replaced]:
        """The latest first."""
        found = []
        with suppress(OSError):
            for path in (self.folder / "replaced").glob(f"{name}.*.json") if self.folder else ():
                found.append(Replaced(path.stat().st_mtime, path))
        return sorted(found, reverse=True)

    def _schedule(self) -> None:
        if not self._scheduled:
            self._scheduled, timer = True, threading.Timer(DELAY, self.flush)
            timer.daemon = True
            timer.start()

    def flush(self) -> None:
        with self._writing:
            self._scheduled = False
            while self.folder and (self._to_keep or self._pending):
                try:
                    # What is replaced must be safe before what replaces it is written.
                    if self._to_keep:
                        name, make = self._to_keep[0]
                        self._set_aside(self.folder, name, _encoded(make()))
                        self._to_keep.pop(0)
                    else:
                        name, (make, parse) = self._pending.popitem()
                        self._write(self.folder, name, _encoded(make()), parse)
                    self._failed = False
                except OSError as error:
                    if not self._failed:
                        self._warn(f"Your inputs are not being saved in {self.folder}: {cause_of(error)}.")
                    self._failed = True
                    return

    def _write(self, folder: Path, name: str, content: bytes, parse: Parser[object]) -> None:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        path, others, _ = self._find(name, parse, trust_ours=True)
        if path is None:
            raise OSError(0, "its files cannot be read")
        if others is not None and name in COMMANDS:
            self._set_aside(folder, name, path.read_bytes())
            self._warn("Another copy of reltui changed this screen. Its inputs are under Earlier inputs, in the menu.")
        write_whole(path, content, private=True)
        self._ours[path] = file_stamp(path)

    def _set_aside(self, folder: Path, name: str, content: bytes) -> None:
        for one in (folder, folder / "replaced"):
            one.mkdir(mode=0o700, parents=True, exist_ok=True)
        path = folder / "replaced" / f"{name}.{hashlib.sha256(content).hexdigest()[:16]}.json"
        write_whole(path, content, private=True)
        for old in self.replaced(name)[MOST_REPLACED:]:
            old.path.unlink(missing_ok=True)


def _encoded(state: dict[str, Any]) -> bytes:
    return json.dumps({"version": VERSION} | state).encode()


def file_stamp(path: str | Path) -> tuple[str, int, int]:
    """What changes when a file does. It is taken before the file is read."""
    try:
        status = os.stat(os.path.expanduser(path))
    except (OSError, ValueError):
        return str(path), 0, -1
    return str(path), status.st_mtime_ns, status.st_size
