"""Saving a report in the format that a file's extension names."""

import errno
import os
import sys
import time
from collections.abc import Sequence
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from reltui.core.errors import InputError
from reltui.report.writers.formats import BY_ENDING
from reltui.report.writers.glyphs import Glyphs

if TYPE_CHECKING:
    from reltui.report.model.chart import Graph
    from reltui.report.model.writeup import Writeup

_CAUSES = {
    errno.ENOENT: "its folder does not exist",
    errno.ENOSPC: "the disk is full",
    errno.EDQUOT: "your disk quota is used up",
    errno.EFBIG: "the file would be larger than this disk or your limits allow",
    errno.EROFS: "the disk is read-only",
    errno.EBADF: "it is not open for writing",
}


def format_of(path: Path) -> str:
    """The extension without its dot. One that is unknown, or whose extra is not installed, is refused."""
    ending = path.suffix.lower()
    if ending not in BY_ENDING:
        endings = " ".join(BY_ENDING)
        raise InputError(f"{path.name or path}: the extension picks the format, and must be one of {endings}")
    if extra := BY_ENDING[ending].extra:
        extra.check()
    return ending.removeprefix(".")


def render(writeup: "Writeup", kind: str, glyphs: Glyphs = Glyphs.UNICODE, graphs: "Sequence[Graph]" = ()) -> bytes:
    """`graphs` are those that a picture shows; all of the report's by default."""
    return BY_ENDING[f".{kind}"].render(writeup, glyphs, graphs)


def write_whole(path: Path, content: bytes, private: bool = False) -> None:
    """Replace a file in one step, so that a full disk or a kill leaves the old one as it was."""
    target = Path(os.path.realpath(path))
    if target.exists() and not (target.is_file() and (private or os.access(target, os.W_OK))):
        raise PermissionError(0, "it is a folder" if target.is_dir() else "it is not a file that you may write to")
    temporary = target.with_name(f".reltui-{os.urandom(6).hex()}")
    # The system takes the umask off a new file's mode. One that replaces another stays private until it has its mode.
    mode = 0o600 if private or target.exists() else 0o666
    try:
        with open(temporary, "xb", opener=partial(os.open, mode=mode)) as file:
            file.write(content)
            file.flush()
            _sync(file.fileno())
        if not private:
            # There may be no old file, and a FAT stick or a Windows share has no modes.
            with suppress(OSError):
                os.chmod(temporary, target.stat().st_mode)
        _replace(temporary, target)
    except BaseException:
        with suppress(OSError):
            os.unlink(temporary)
        raise


def _sync(handle: int) -> None:
    try:
        os.fsync(handle)
    except OSError as error:
        # Some network drives cannot do it.
        if error.errno not in (errno.EINVAL, errno.ENOTSUP, errno.ENOSYS):
            raise


def _replace(new: Path, old: Path) -> None:
    """Windows cannot replace a file that is open. A virus scanner soon lets go of one; Excel does not."""
    for pause in (0.02, 0.05, 0.2, 0):
        try:
            os.replace(new, old)
            return
        except PermissionError:
            if sys.platform != "win32":
                raise
            time.sleep(pause)
    raise PermissionError(0, "another program may have it open; close it there, or choose another name")


def cause_of(error: OSError) -> str:
    """Why a write failed, in plain words."""
    return _CAUSES.get(error.errno or 0) or error.strerror or str(error)


def save(path: Path, content: bytes) -> None:
    try:
        write_whole(path, content)
    except OSError as error:
        raise InputError(f"{path} cannot be written: {cause_of(error)}") from None
    except ValueError as error:
        raise InputError(f"{path} cannot be written: {error}") from None
