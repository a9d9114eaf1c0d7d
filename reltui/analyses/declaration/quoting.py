"""Writing a command for the user's shell: a POSIX one, or PowerShell on Windows. No control character goes into it."""

import re
import shlex
import sys
from collections.abc import Sequence

from reltui.core.errors import InputError
from reltui.report.writers.glyphs import harmless


def command_of(words: Sequence[str]) -> str:
    quoted = _windows_word if sys.platform == "win32" else _posix_word
    return " ".join(map(quoted, words))


def with_stdin(command: str, content: str) -> str:
    """The command, with whole lines of text for its standard input."""
    plain = all(harmless(line) == line for line in content.split("\n"))
    if sys.platform == "win32":
        # Windows PowerShell pipes ASCII only.
        if not plain or not content.isascii() or re.search("^'@", content, re.M):
            raise InputError("PowerShell would change these data on their way to a command: save them to a file first")
        return f"@'\n{content}'@ | {command}"
    if not plain:
        # Even a tab would not do: pasted at a prompt, it asks for completion.
        return f"{_printf(content)} | {command}"
    stop = "END"
    while stop in content:
        stop += "_"
    return f"{command} <<'{stop}'\n{content}{stop}"


def _printf(text: str) -> str:
    def spelled(char: str) -> str:
        if named := {"\\": r"\\", "\n": r"\n", "\t": r"\t"}.get(char):
            return named
        if harmless(char) == char:
            return char
        # Python holds a file name's byte that is not UTF-8 as one of these.
        errors = "surrogateescape" if "\udc80" <= char <= "\udcff" else "replace"
        return "".join(f"\\0{byte:03o}" for byte in char.encode(errors=errors))

    return f"printf %b {shlex.quote(''.join(map(spelled, text)))}"


def _posix_word(word: str) -> str:
    if harmless(word) == word:
        return shlex.quote(word)
    if "\x00" in word or word.endswith("\n"):
        raise _unquotable(word)
    return f'"$({_printf(word)})"'


def _windows_word(word: str) -> str:
    """Double quotes where they do, since cmd reads those too."""
    if re.fullmatch(r"[\w+=:./\\-]+", word) and not re.match(r"-(?!-).*[.:]", word):
        return word
    if harmless(word) != word or '"' in word or word.endswith("\\"):
        raise _unquotable(word)
    if not re.search("[$`%“”„]", word):
        return f'"{word}"'
    return "'" + re.sub("['‘’‚‛]", r"\g<0>\g<0>", word) + "'"


def _unquotable(word: str) -> InputError:
    return InputError(f"a command cannot carry {harmless(word)}: rename it")
