"""The user's own settings files. A bad one is named with its cause, and blocks nothing."""

import tomllib
from pathlib import Path
from typing import Any

from platformdirs import user_config_path

from reltui.core.errors import InputError

VERSION = 1
LARGEST = 100_000


def config_folder() -> Path:
    return user_config_path("reltui", appauthor=False)


def parse_toml(content: bytes) -> dict[str, Any]:
    """The file's settings, less its format version."""
    try:
        settings = tomllib.loads(content.decode("utf-16" if content[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig"))
    except UnicodeDecodeError:
        raise InputError("it is not UTF-8 text") from None
    except (ValueError, RecursionError) as error:
        raise InputError(f"it is not valid TOML: {error}") from None
    if (version := settings.pop("version", VERSION)) != VERSION:
        raise InputError(f"its version is {version!r}, and this reltui reads version {VERSION}")
    return settings


def read_toml(path: Path) -> dict[str, Any]:
    try:
        if not path.is_file() or path.stat().st_size > LARGEST:
            raise InputError(f"it is not a file of at most {LARGEST // 1000} kB")
        return parse_toml(path.read_bytes())
    except OSError as error:
        raise InputError(f"it cannot be read: {error.strerror}") from None
