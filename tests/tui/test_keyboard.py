import pytest
from textual import events
from textual._ansi_sequences import ANSI_SEQUENCES_KEYS
from textual._xterm_parser import XTermParser

from reltui.tui import keyboard
from reltui.tui.document.store import Store
from reltui.tui.keyboard import Keyboard
from reltui.tui.keys import parse_keymap
from reltui.tui.terminal import Terminal


@pytest.fixture(autouse=True)
def impatient(monkeypatch):
    monkeypatch.setattr(keyboard, "ESCAPE_TIMEOUT", 0)


def heard(*chunks, bound=(), multiplexed=True):
    board = Keyboard(bound, multiplexed)
    messages = [message for chunk in chunks for message in board.feed(chunk)] + list(board.idle())
    return [[one.text] if isinstance(one, events.Paste) else one.key for one in messages]


@pytest.mark.parametrize(
    ("sent", "keys"),
    [
        ("\x1b", "escape"),
        ("\x1b2", "escape 2"),
        ("\x1bb", "escape b"),
        ("\x1bO", "escape O"),
        ("\x1bλ", "escape λ"),
        ("\x1b\t", "escape tab"),
        ("\x1b\x7f", "escape backspace"),
        ("\x1b\x11", "escape ctrl+q"),
        ("\x1b\x1b3", "escape escape 3"),
        ("\x1b\x1b[A", "escape up"),
        ("\x1b[1;3B", "escape down"),
        ("\x1b[1;3P", "escape f1"),
        ("\x1b[1;3R", "escape f3"),
        ("£", "pound_sign"),
        ("\x1b[?1;2c7", "7"),
    ],
)
def test_esc_with_a_key_behind_it_is_both_keys_however_the_bytes_are_cut(sent, keys):
    data = sent.encode()
    assert heard(data) == heard(*(bytes([byte]) for byte in data)) == keys.split()


def test_a_users_alt_keys_are_theirs():
    bound = ["alt+2", "alt+shift+g", "ctrl+alt+s", "alt+up"]
    assert heard(b"\x1b2\x1bG\x1b\x13\x1b[1;3A\x1b3", bound=bound) == [*bound, "escape", "3"]


def test_without_a_multiplexer_the_editing_keys_stay():
    assert heard(b"\x1b\t\x1bb\x1b[1;3D", multiplexed=False) == ["shift+tab", "ctrl+left", "alt+left"]


def test_every_sequence_that_textual_knows_is_still_known():
    for sequence in ANSI_SEQUENCES_KEYS:
        expected = [one.key for one in XTermParser().feed(sequence) if isinstance(one, events.Key)]
        if expected and sequence.startswith(("\x1b[", "\x1bO")):
            assert heard(sequence.encode(), multiplexed=False) == expected, repr(sequence)


@pytest.mark.parametrize(
    ("content", "text"),
    [(b"Ger\xe4t\t5", "Gerät\t5"), ("часы 5".encode("cp1251"), "часы 5"), ("λ\x1b1".encode(), "λ\x1b1")],
)
def test_a_paste_is_one_paste_whatever_is_in_it(content, text):
    data = b"1\x1b[200~" + content + b"\x1b[201~2"
    assert heard(data) == heard(*(bytes([byte]) for byte in data)) == ["1", [text], "2"]


def test_hints_lead_with_a_key_that_gnu_screen_passes(monkeypatch):
    monkeypatch.setenv("STY", "1.test")
    terminal = Terminal(Store(None, print), keymap := parse_keymap({}))
    assert (terminal.mouse, keymap["back"][0], keymap["add_row"][0]) == (False, "escape", "ctrl+u")
    assert "f12" in terminal.toggle_mouse() and keymap["back"][0] == "f12"
    assert parse_keymap({"save": "f12"})["back"] == ("escape",)
