"""Themes: TOML files of a few named colours, bundled or the user's own."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any

from rich.style import Style
from textual.theme import Theme as TextualTheme

from reltui.bundled import THEMES
from reltui.core.errors import InputError
from reltui.tui.config import config_folder, read_toml

DEFAULT_THEME = "dark"
# The theme that names no colour of its own, and so the one that NO_COLOR starts from.
PLAIN_THEME = "terminal"
_ANSI = ("black", "red", "green", "yellow", "blue", "magenta", "cyan", "white")
_NAMED = {"default", *_ANSI, *(f"bright_{name}" for name in _ANSI)}
SLOTS = 6


@dataclass(frozen=True)
class Theme:
    name: str
    description: str = ""
    background: str = "default"
    foreground: str = "default"
    muted: str = "default"
    border: str = "default"
    accent: str = "default"
    warning: str = "default"
    error: str = "default"
    series: tuple[str, ...] = ("default",)

    @cached_property
    def styles(self) -> dict[str, Style]:
        """The style of each role that a line of text can have."""

        def ink(colour: str, **attributes: Any) -> Style:
            return Style(color=colour, bgcolor=self.background, **attributes)

        return {
            "": ink(self.foreground),
            "muted": ink(self.muted, dim=self.muted == self.foreground or None),
            "strong": ink(self.foreground, bold=True),
            "accent": ink(self.accent, bold=True),
            "chosen": ink(self.accent, reverse=True),
            "warning": ink(self.warning),
            "error": ink(self.error, bold=True),
            **{f"series{slot}": ink(self.series[slot % len(self.series)]) for slot in range(SLOTS)},
        }

    def for_textual(self) -> TextualTheme:
        def css(colour: str) -> str:
            return colour if colour.startswith("#") else f"ansi_{colour}"

        ground = css(self.background)
        colours = [*(getattr(self, name) for name in _SINGLE_COLOURS), *self.series]
        variables = {
            "muted": css(self.muted),
            "edge": css(self.border),
            "ink": css(self.foreground),
            "focus": css(self.accent),
        }
        return TextualTheme(
            name=f"reltui-{self.name}",
            primary=css(self.accent),
            foreground=css(self.foreground),
            background=ground,
            surface=ground,
            panel=ground,
            variables=variables
            | {"ground": ground, "ansi-background": "ansi_default", "ansi-foreground": "ansi_default"},
            ansi=not all(colour.startswith("#") for colour in colours),
        )


_SETTINGS = [field.name for field in fields(Theme) if field.name != "name"]
_SINGLE_COLOURS = [name for name in _SETTINGS if name not in ("description", "series")]


def _colour(key: str, value: object) -> str:
    if isinstance(value, str) and re.fullmatch("#[0-9a-fA-F]{3}", value):
        return "#" + "".join(2 * digit for digit in value[1:])
    if not isinstance(value, str) or not (value in _NAMED or re.fullmatch("#[0-9a-fA-F]{6}", value)):
        raise InputError(f'{key} is {value!r}, which is not a colour such as "#3366cc", "blue" or "default"')
    return value


def parse_theme(name: str, settings: Mapping[str, Any], bases: Mapping[str, Theme]) -> Theme:
    """What the file leaves out comes from its `base`, which is the default theme unless it says otherwise."""
    changes: dict[str, Any] = {"description": ""}
    for key, value in settings.items():
        if key == "series":
            if not isinstance(value, list) or not value:
                raise InputError("series must be a list of colours")
            changes[key] = tuple(_colour(key, colour) for colour in value)
        elif key in _SETTINGS:
            changes[key] = str(value) if key == "description" else _colour(key, value)
        elif key != "base":
            raise InputError(f"{key} is not a setting; they are base, {', '.join(_SETTINGS)}")
    base = settings.get("base", DEFAULT_THEME)
    if "base" in settings and str(base) not in bases:
        raise InputError(f"base is {base!r}, which is not one of {', '.join(bases)}")
    return replace(bases.get(base, Theme(name)), name=name, **changes)


def load_themes() -> tuple[dict[str, Theme], list[str]]:
    """The themes by name, and a line for each of the user's files that could not be used."""
    bundled = {path.stem: parse_theme(path.stem, read_toml(path), {}) for path in sorted(THEMES.glob("*.toml"))}
    themes, problems = dict(bundled), []
    try:
        own = sorted(path for path in (config_folder() / "themes").iterdir() if path.suffix.lower() == ".toml")
    except OSError:
        own = []
    for path in own:
        try:
            themes[path.stem] = parse_theme(path.stem, read_toml(path), bundled)
        except InputError as error:
            problems.append(f"The theme {path} was left out: {error}.")
    return themes, problems
