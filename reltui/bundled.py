"""Where the files that ship with reltui are."""

from pathlib import Path

_PACKAGE = Path(__file__).parent
# A wheel carries the two data folders inside the package; a checkout has them beside it.
_DATA = _PACKAGE / "_bundled" if (_PACKAGE / "_bundled").is_dir() else _PACKAGE.parent

THEMES = _DATA / "themes"
EXAMPLES = _DATA / "examples"
MANUAL = _PACKAGE / "manual"
