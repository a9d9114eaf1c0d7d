"""From the bytes that a terminal sends to keys and pastes.

Textual's parser does the bulk of it. Pastes are cut out before it, whole, so that no byte in one can turn the rest
into keys. And Esc with a key behind it, which is also how a terminal spells Alt, is taken as the two keys.
"""

import codecs
import locale
import re
import time
from collections.abc import Iterable, Iterator
from contextlib import suppress

from textual import events
from textual._xterm_parser import XTermParser
from textual.message import Message

from reltui.core.errors import InputError
from reltui.reading.files.source import decode

# Seconds for which the rest of an escape sequence is awaited.
ESCAPE_TIMEOUT = 0.1

_ESC, _PASTE_START, _PASTE_END = b"\x1b", b"\x1b[200~", b"\x1b[201~"
# An old mouse report, a function key of the Linux console, and the two ordinary forms.
_SEQUENCE = re.compile(rb"\x1b(\[M...|\[\[[A-E]|\[(?!M|\[)[0-?]*(\$y|[$@-~])|O[0-9]?[A-DFHMP-Sa-dj-y])", re.S)
_UNFINISHED = re.compile(rb"\x1b(\[M.{0,2}|\[\[|\[[0-?]*|\[\?[0-9;]*\$|O[0-9]?)?", re.S)
# Shift+Tab on the Linux console, and the keys that move and delete by words on a Mac.
_EDITING = (b"\x1b\t", b"\x1bb", b"\x1bf", b"\x1b\x7f")


def pasted_text(content: bytes) -> str:
    """As UTF-8; failing that in the locale's encoding; failing that as a file would be read."""
    for encoding in ("utf-8", locale.getencoding()):
        with suppress(UnicodeDecodeError, LookupError):
            return content.decode(encoding).replace("\x00", "")
    try:
        return decode(content)[0]
    except InputError:
        return content.decode(errors="replace").replace("\x00", "")


def _parts(key: str) -> frozenset[str]:
    """A key's name in a form that does not depend on the order of its modifiers."""
    if len(key) == 1 and key.isupper():
        return frozenset(("shift", key.lower()))
    return frozenset(key.split("+"))


def _escape() -> events.Key:
    return events.Key("escape", "\x1b")


class Keyboard:
    """`bound` are the keys that actions have. `multiplexed` says that tmux or GNU screen stands in between."""

    def __init__(self, bound: Iterable[str], multiplexed: bool) -> None:
        self._with_alt = {_parts(key): key for key in bound if "alt" in _parts(key)}
        self._multiplexed = multiplexed
        self._parser = XTermParser()
        # A letter typed in an old encoding is dropped.
        self._decoder = codecs.getincrementaldecoder("utf-8")(errors="ignore")
        self._held = b""
        self._held_at = 0.0
        self._paste: bytearray | None = None

    def feed(self, data: bytes) -> Iterator[Message]:
        data, self._held = self._held + data, b""
        while data:
            if self._paste is not None:
                searched = max(len(self._paste) - len(_PASTE_END), 0)
                self._paste += data
                if (end := self._paste.find(_PASTE_END, searched)) < 0:
                    return
                content, data = bytes(self._paste[:end]), bytes(self._paste[end + len(_PASTE_END) :])
                self._paste = None
                yield events.Paste(pasted_text(content))
            elif data.startswith(_PASTE_START):
                self._paste, data = bytearray(), data.removeprefix(_PASTE_START)
            elif not data.startswith(_ESC):
                typed = data.partition(_ESC)[0]
                data = data.removeprefix(typed)
                yield from self._typed(typed)
            elif _UNFINISHED.fullmatch(data):
                self._held, self._held_at = data, time.monotonic()
                return
            elif sequence := _SEQUENCE.match(data):
                data = data[sequence.end() :]
                yield from self._sequence(sequence[0])
            elif data.startswith(_EDITING) and not self._multiplexed:
                editing, data = data[:2], data[2:]
                yield from self._sequence(editing)
            else:
                following = data[1:2].replace(_ESC, b"")
                data = data[1 + len(following) :]
                yield from self._after_escape(following)

    def idle(self) -> Iterator[Message]:
        """Call when nothing has come: what looked like the start of a sequence may have been keys after all."""
        if self._held and time.monotonic() - self._held_at >= ESCAPE_TIMEOUT:
            held, self._held = self._held, b""
            yield from self._after_escape(held[1:2])
            yield from self._typed(held[2:])

    def _typed(self, data: bytes) -> list[Message]:
        text = self._decoder.decode(data)
        return list(self._parser.feed(text)) if text else []

    def _after_escape(self, data: bytes) -> list[Message]:
        keys = self._typed(data)
        if keys and isinstance(keys[0], events.Key) and (bound := self._with_alt.get(_parts(keys[0].key) | {"alt"})):
            return [events.Key(bound, None)]
        return [_escape(), *keys]

    def _sequence(self, sequence: bytes) -> Iterator[Message]:
        # F3 with a modifier is spelled like a report of the cursor's place, which nothing here asks for.
        sequence = re.sub(rb"\[1;(\d)R", rb"[13;\1~", sequence)
        messages = list(self._parser.feed(sequence.decode("latin-1")))
        if not messages:
            # The parser does not know it, and would go on to type it into a field.
            self._forget_sequence()
        for message in messages:
            if not isinstance(message, events.Key) or "alt" not in _parts(message.key):
                yield message
            elif bound := self._with_alt.get(_parts(message.key)):
                yield events.Key(bound, None)
            elif self._multiplexed:
                # tmux rewrites Esc and then an arrow or a function key as that key with Alt.
                yield _escape()
                yield events.Key(message.key.replace("alt+", ""), None)
            else:
                yield message

    def _forget_sequence(self) -> None:
        old, self._parser = self._parser, XTermParser()
        self._parser.mouse_pixels = old.mouse_pixels
        self._parser.terminal_size, self._parser.terminal_pixel_size = old.terminal_size, old.terminal_pixel_size
