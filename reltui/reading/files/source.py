"""From a path to bytes, and from bytes to text."""

import codecs
import os
import re
import sys

from reltui.core.errors import InputError

MOST_BYTES = 200_000_000
TOO_LARGE = f"it is over {MOST_BYTES // 1_000_000} MB, which is the limit"

_BOMS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# In UTF-16, at least this share of the high bytes are 0 (Latin) or 4 (Cyrillic).
_UTF16_SHARE = 0.9
# Text has fewer control characters than one in this many.
_CHARACTERS_PER_CONTROL = 100
_CONTROLS = re.compile("[\x00-\x08\x0e-\x19\x1c-\x1f]")
_MARKUP = re.compile(r"\s*(<[?!]|<html|MIME-Version:|<[a-z].*</\w)", re.I | re.S)
_NOT_TEXT = "it is a binary file, not text or a workbook (xlsx, xls, ods)"


def source_name(path: str) -> str:
    return "standard input" if path == "-" else path


def read_bytes(path: str) -> bytes:
    """A file's content; "-" is standard input."""
    name = source_name(path)
    try:
        if path == "-":
            content = sys.stdin.buffer.read(MOST_BYTES + 1) if sys.stdin else b""
        else:
            path = os.path.expanduser(path)
            if os.path.isdir(path):
                raise InputError(f"{name} is a folder: name a file in it")
            if (size := os.path.getsize(path)) > MOST_BYTES:
                raise InputError(f"{name}: {TOO_LARGE}")
            with open(path, "rb") as file:
                # A pipe or a device has no size, and may have no end.
                content = file.read(size or MOST_BYTES + 1)
    except FileNotFoundError:
        raise InputError(f"{name}: there is no such file") from None
    except InputError:
        raise
    except (OSError, ValueError) as error:
        raise InputError(f"{name} cannot be read: {getattr(error, 'strerror', None) or error}") from None
    if len(content) > MOST_BYTES:
        raise InputError(f"{name}: {TOO_LARGE}")
    return content


def decode(content: bytes) -> tuple[str, list[str]]:
    """The text, with newlines for line ends, and a note if its encoding had to be inferred."""
    if content.startswith((b"%PDF", b"\x89PNG", b"\x1f\x8b", b"\xff\xd8\xff")):
        raise InputError(_NOT_TEXT)
    notes = []
    encoding = next((name for bom, name in _BOMS if content.startswith(bom)), "") or _unmarked_utf16(content)
    try:
        text = content.decode(encoding or "utf-8-sig")
    except UnicodeDecodeError:
        if encoding:
            raise InputError(f"it starts as {encoding.upper()} text, but is cut short or is a binary file") from None
        encoding, title = _legacy_encoding(content)
        text = content.decode(encoding, errors="replace")
        notes.append(f"The file is not plain UTF-8, and was read as {title}.")
    head = text[:8192]
    if len(_CONTROLS.findall(head)) > 1 + len(head) // _CHARACTERS_PER_CONTROL:
        raise InputError(_NOT_TEXT)
    if _MARKUP.match(head):
        what = "a web page (HTML)" if re.search("(?i)<(html|body|t[rdh])\\b", head) else "an XML document"
        raise InputError(f"it is {what}, whatever its name says: open it in a spreadsheet, and save it as xlsx or CSV")
    if "\x00" in text:
        text = text.replace("\x00", "")
        notes.append("NUL characters were left out.")
    if "\r" in text:
        text = text.replace("\r\n", "\n").replace("\r", "\n")
    return text.removesuffix("\x1a"), notes


def _unmarked_utf16(content: bytes) -> str:
    even, odd = content[:4096:2], content[1:4096:2]
    for name, high, low in (("utf-16-le", odd, even), ("utf-16-be", even, odd)):
        if high and high.count(0) + high.count(4) > _UTF16_SHARE * len(high) and not low.count(0):
            return name
    return ""


def _legacy_encoding(content: bytes) -> tuple[str, str]:
    sample = content[:1_000_000]
    as_utf8 = sample.decode("utf-8", errors="replace")
    if len(re.findall("[^\x00-\x7f\ufffd]", as_utf8)) > 2 * as_utf8.count("\ufffd"):
        return "utf-8-sig", "UTF-8 with some damaged characters"
    # Russian words are runs of high bytes; a Western accent stands among ASCII letters.
    western = len(re.findall(rb"[A-Za-z][\xc0-\xff]|[\xc0-\xff][A-Za-z]", sample))
    russian = len(re.findall(rb"(?<![A-Za-z])[\xc0-\xff](?![A-Za-z])", sample))
    return ("cp1251", "Windows-1251") if russian > western else ("cp1252", "Windows-1252")
