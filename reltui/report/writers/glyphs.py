"""What a terminal can show, and text made safe and fit for it."""

import os
import re
import sys
import unicodedata
from enum import Enum


def _pairs(table: str) -> dict[str, str]:
    """Each word is a character, followed by what stands in for it."""
    return {word[0]: word[1:] for word in table.split()}


_SPELLED = _pairs(
    "αalpha βbeta γgamma δdelta εepsilon ηeta θtheta λlambda μmu νnu πpi σsigma τtau φphi χchi ωomega "
    "ΓGamma ΦPhi ΣSum ΠProd Δd °deg "
    "√sqrt ∂d ∞inf ≈~ ≤<= ≥>= ±+/- …... →-> ←<- ↑up ↓dn ²^2 ³^3 ⁻^- ¹1 ₀0 ₁1 ₂2 №No"
) | {"∫": "integral ", "☒": "[x]", "☐": "[ ]", "⇧": "shift+"}
_NARROW = {
    **dict.fromkeys("−–—─━", "-"),
    **dict.fromkeys("│┃┊▏▎▍▌▋▊▉", "|"),
    **dict.fromkeys("╭╮╰╯┌┐└┘├┤┬┴┼", "+"),
    **dict.fromkeys("█▁▂▃▄▅▆▇", "#"),
    **_pairs("·* ×x ›> ‹< •* ●O ▸> ▾v ▴^ ░. “\" ”\" ’' ′'"),
}
_RUSSIAN = _pairs(
    "аa бb вv гg дd еe ёe жzh зz иi йy кk лl мm нn оo пp рr сs тt уu фf хkh цts чch шsh щshch ъ' ыy ь' эe юyu яya"
)
_TO_ASCII = str.maketrans(
    _SPELLED | _NARROW | _RUSSIAN | {key.upper(): value.capitalize() for key, value in _RUSSIAN.items()}
)
# The Linux console's font has the plain line-drawing characters, a block and a bullet, but no Braille.
_ON_CONSOLE = "─│┌┐└┘├┤┬┴┼█░•·"

_TO_CONSOLE = {code: new for code, new in _TO_ASCII.items() if chr(code) not in _ON_CONSOLE} | str.maketrans(
    "╭╮╰╯┊━┃", "┌┐└┘│─│"
)
_UNSAFE = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")


def harmless(text: str) -> str:
    """Control characters written out, so that a user's label cannot drive the terminal."""
    return _UNSAFE.sub(lambda found: " " if found[0] in "\n\t" else ascii(found[0])[1:-1], text)


class Glyphs(Enum):
    UNICODE = "unicode"
    CONSOLE = "console"
    ASCII = "ascii"

    def say(self, text: str) -> str:
        """One line of text, harmless, and with the symbols spelled out where they cannot be shown."""
        text = harmless(text)
        if self is Glyphs.UNICODE or text.isascii():
            return text
        allowed = _ON_CONSOLE if self is Glyphs.CONSOLE else ""
        plain = unicodedata.normalize("NFKD", text.translate(_TO_CONSOLE if allowed else _TO_ASCII))
        return "".join(c if c.isascii() or c in allowed else "?" for c in plain if not unicodedata.combining(c))

    def in_place(self, text: str) -> str:
        """The same for text that is already laid out: every character keeps its width."""
        if self is Glyphs.UNICODE or text.isascii():
            return text
        from rich.cells import cell_len

        said = ((char, self.say(char)) for char in text)
        return "".join(new if new == char else (new[:1] or "?") * cell_len(char) for char, new in said)


def detect_glyphs(ascii_only: bool, encoding: str | None) -> Glyphs:
    """Python itself turns the C locale into UTF-8, so the environment is asked and not the locale module."""
    names = ("LC_ALL", "LC_CTYPE", "LANG")
    coerced = os.environ.get("LC_CTYPE") == "C.UTF-8" and sys.flags.utf8_mode and "PYTHONUTF8" not in os.environ
    locale = next(
        (os.environ[name] for name in names if os.environ.get(name) and not (coerced and name == "LC_CTYPE")), ""
    )
    # Windows has no use for these variables, whatever has set them: there the stream's encoding alone tells.
    utf8 = sys.platform == "win32" or bool(re.search("utf-?8", locale, re.I))
    if ascii_only or not utf8 or not re.search("utf-?8", encoding or "", re.I):
        return Glyphs.ASCII
    return Glyphs.CONSOLE if os.environ.get("TERM") == "linux" else Glyphs.UNICODE
