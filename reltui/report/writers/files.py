"""Saving a report in the format that a file's extension names."""

import os
import tempfile
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING

from reltui.core.errors import InputError
from reltui.report.writers.glyphs import Glyphs

if TYPE_CHECKING:
    from reltui.report.chart import Graph
    from reltui.report.report import Report

FORMATS = (".txt", ".md", ".csv", ".json", ".png", ".svg", ".pdf")


def format_of(path: Path) -> str:
    if path.suffix.lower() not in FORMATS:
        raise InputError(f"{path.name or path}: the extension picks the format, and must be one of {' '.join(FORMATS)}")
    return path.suffix.lower()[1:]


def render(report: "Report", kind: str, glyphs: Glyphs = Glyphs.UNICODE, graphs: "Sequence[Graph]" = ()) -> bytes:
    """`graphs` are those that a picture shows; all of the report's by default."""
    from reltui.report.writers import data, markdown, picture, text

    if kind == "txt":
        return text.to_text(report, glyphs, plot=True, working=True).encode()
    if kind == "md":
        return markdown.to_markdown(report, glyphs).encode()
    if kind == "csv":
        return encoded_csv(data.to_csv(report))
    return data.to_json(report).encode() if kind == "json" else picture.to_picture(graphs or report.graphs, kind)


def encoded_csv(text: str) -> bytes:
    """Excel reads UTF-8 only if a byte-order mark says so."""
    return text.encode("ascii" if text.isascii() else "utf-8-sig", errors="replace")


def write_whole(path: Path, content: bytes, private: bool = False) -> None:
    """Replace a file in one step, so that a full disk or a kill leaves the old one as it was."""
    target = Path(os.path.realpath(path))
    if target.exists() and not (target.is_file() and (private or os.access(target, os.W_OK))):
        raise PermissionError(0, "it is a folder" if target.is_dir() else "it is not a file that you may write to")
    handle, temporary = tempfile.mkstemp(dir=target.parent, prefix=".reltui-")
    try:
        with os.fdopen(handle, "wb") as file:
            file.write(content)
            file.flush()
            os.fsync(handle)
        if not private:
            os.umask(mask := os.umask(0o077))
            os.chmod(temporary, target.stat().st_mode if target.exists() else 0o666 & ~mask)
        os.replace(temporary, target)
    except BaseException:
        with suppress(OSError):
            os.unlink(temporary)
        raise


def save(path: Path, content: bytes) -> None:
    try:
        write_whole(path, content)
    except (OSError, ValueError) as error:
        cause = (
            "its folder does not exist" if isinstance(error, FileNotFoundError) else getattr(error, "strerror", error)
        )
        raise InputError(f"{path} cannot be written: {cause}") from None
