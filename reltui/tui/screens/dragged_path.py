"""The path that is meant by what a terminal types when a file is dragged into it."""

import os
import platform
import re
import shlex
import sys
from contextlib import suppress
from urllib.parse import unquote


def path_in(text: str) -> str:
    """Without its quotes and a shell's escapes, or from its file:// URL. A file's own name is left as it is."""
    if os.path.lexists(os.path.expanduser(text)):
        return text
    windows, text = sys.platform == "win32", text.strip()
    path = _without_quotes(text) if windows else _without_escapes(text)
    return _from_url(path, windows)


def _without_quotes(text: str) -> str:
    """PowerShell puts & before a path, and doubles an apostrophe in it."""
    if quoted := re.fullmatch(r"""(?:& )?(['"])(.*)\1""", text):
        return quoted[2].replace("''", "'") if quoted[1] == "'" else quoted[2]
    return text


def _without_escapes(text: str) -> str:
    if text.startswith(("'", '"')):
        with suppress(ValueError):
            if len(words := shlex.split(text)) == 1:
                return words[0]
        return _without_quotes(text)
    # No shell escapes a letter, so such a backslash is Windows's.
    return re.sub(r"\\(\W)", r"\1", text)


def _from_url(text: str, windows: bool) -> str:
    if not (url := re.fullmatch(r"file:(?://([^/]*))?(/.*)", text, re.I)):
        return text
    host, path = url[1] or "", unquote(url[2], errors="surrogateescape")
    if host.lower() not in ("", "localhost", platform.node().lower()):
        return f"//{host}{path}" if windows else text
    return re.sub(r"^/(?=[A-Za-z]:)", "", path) if windows else path
