"""Every action, with its keys and its line of help. The footer, the palette and the help all read this."""

import os
import re
from collections.abc import Mapping
from functools import cache
from typing import Any, NamedTuple

from textual.keys import Keys, key_to_character

from reltui.core.errors import InputError
from reltui.tui.config import config_folder, read_toml


class Action(NamedTuple):
    """`short` is its word in the footer, which drops the highest `rank` first when it runs out of room."""

    keys: tuple[str, ...]
    title: str
    short: str = ""
    rank: int = 9


# In the footer's order. Terminals lose or change ctrl+h, i, m and b, ctrl with a digit, and Alt keys.
ACTIONS = {
    "back": Action(("escape", "f12"), "Go back, or cancel slow work", "Back", 0),
    "next_view": Action(("ctrl+g",), "Show the next graph, table or working", "View", 1),
    "previous_view": Action(("shift+f2",), "Show the previous view"),
    "pick_view": Action(("ctrl+j", "shift+f3"), "Jump to a view by its number"),
    "next_step": Action(("ctrl+g",), "Show the next step of the working", "Step", 1),
    "solve": Action(("ctrl+f",), "Open the screen that solves this exercise", "Solve", 2),
    "next_topic": Action(("ctrl+n",), "Go to the next topic", "Next", 1),
    "topics": Action(("ctrl+l",), "Pick a topic", "Topics", 2),
    "next_tab": Action(("ctrl+n",), "Go to the next tab"),
    "nudge_up": Action(("ctrl+up", "ctrl+right_square_bracket"), "Nudge the number up", "Nudge", 2),
    "nudge_down": Action(("ctrl+down", "ctrl+backslash"), "Nudge the number down"),
    "pin": Action(("ctrl+t",), "Pin this curve, to compare others with it", "Pin", 2),
    "clear_pins": Action(("ctrl+d",), "Clear the pinned curves", "Unpin", 1),
    "cursor_left": Action(("shift+left",), "Move the graph's cursor left, to read its values", "Cursor", 8),
    "cursor_right": Action(("shift+right",), "Move the graph's cursor right"),
    "highlight": Action(("ctrl+t",), "Highlight the next line of the graph", "Line", 1),
    "axes": Action(("ctrl+x",), "Set the range of the graph's axes", "Axes", 7),
    "to_law": Action(("ctrl+f",), "Take this fit to its law screen", "To law", 3),
    "to_fit": Action(("ctrl+f",), "Fit laws to this life table", "Fit", 3),
    "to_availability": Action(("ctrl+f",), "Take this result to Availability", "Use", 3),
    "from_tabs": Action(("ctrl+f",), "Take the MTBF and the MTTR from the other tabs", "From tabs", 3),
    "to_spares": Action(("ctrl+f",), "Take this forecast to Spares", "Spares", 3),
    "take_log": Action(("ctrl+f",), "Take this log to Recurring failures, Fit or Spares", "Send to", 3),
    "take_rate": Action(
        ("ctrl+f",), "Take the failure rate from the MTBF tab, the fit or the forecast", "Take rate", 3
    ),
    "open": Action(("ctrl+o",), "Open a file", "Open", 2),
    "examples": Action(("ctrl+l",), "Pick an example", "Examples", 5),
    "contents": Action(("ctrl+l",), "Pick another page of the manual", "Contents", 1),
    "save": Action(("ctrl+s",), "Save a report, a picture or the data", "Save", 2),
    "add_to_study": Action(("shift+f7", "f11"), "Add this analysis to the study", "+Study", 2),
    "filter": Action(("ctrl+d", "shift+f4"), "Filter the rows by a column's values", "Filter", 2),
    "to_system": Action(("f8",), "Send this law to System as a part", "System", 6),
    "to_replacement": Action(("f9",), "Send this Weibull law to Replacement", "Replace", 6),
    "to_forecast": Action(("f10",), "Forecast the failures to come from these data", "Forecast", 6),
    "new_table": Action(("ctrl+e",), "Start an empty table or system"),
    "add_row": Action(("ctrl+a", "ctrl+u", "insert"), "Add a row above this one"),
    "leave_out": Action(("ctrl+d",), "Leave this row out, or bring it back"),
    "delete_row": Action(("shift+delete", "ctrl+delete"), "Delete this row for good"),
    "columns": Action(("ctrl+k",), "Check the columns: how the table is read"),
    "save_data": Action(("ctrl+w",), "Save the data as a file"),
    "undo": Action(("ctrl+z",), "Undo", "Undo", 7),
    "redo": Action(("ctrl+y",), "Redo"),
    "reset": Action(("ctrl+r",), "Reset this screen to its example", "Reset", 7),
    "earlier": Action((), "Earlier inputs: bring back what was replaced"),
    "more": Action((), "Show or hide the further inputs"),
    "zoom": Action(("f2",), "Give this pane the whole screen, or put it back", "Zoom", 6),
    "theme": Action(("f3",), "Change the theme", "Theme", 8),
    "mouse": Action((), "Turn the mouse off or on"),
    "unit": Action(("f4",), "Set the unit of time", "Unit", 8),
    "again": Action(("f5",), "Compute again, or answer the open question"),
    "copy_results": Action(("f6",), "Copy the results", "Copy", 8),
    "copy_command": Action(("f7",), "Copy the command that gives these results"),
    "study": Action(("shift+f8",), "Show the study: its analyses, and its report", "Study", 9),
    "write_note": Action(("n",), "Write a note on this analysis", "Note", 2),
    "edit_command": Action(("e",), "Edit this analysis's command", "Edit", 5),
    "set_title": Action(("t",), "Set the study's title and author", "Title", 2),
    "move_up": Action(("u", "shift+up"), "Move this analysis up", "Up", 4),
    "move_down": Action(("d", "shift+down"), "Move this analysis down", "Down", 4),
    "remove_analysis": Action(("x", "delete"), "Remove this analysis from the study", "Remove", 3),
    "copy_study": Action(("ctrl+w",), "Save the study under another name"),
    "new_study": Action(("ctrl+e",), "Start another study"),
    "page_down": Action(("pagedown",), "Scroll the view down a page"),
    "page_up": Action(("pageup",), "Scroll the view up a page"),
    "scroll_down": Action(("shift+down",), "Scroll the view down"),
    "scroll_up": Action(("shift+up",), "Scroll the view up"),
    "palette": Action(("ctrl+p",), "List every action", "Menu", 0),
    "help": Action(("f1", "question_mark"), "Open the manual at this screen's page", "Help", 0),
    "quit": Action(("ctrl+q", "ctrl+c"), "Quit", "Quit", 4),
}

_SHOWN = {"escape": "esc", "pageup": "pgup", "pagedown": "pgdn"}
_ARROWS = {"up": "↑", "down": "↓", "left": "←", "right": "→"}
# The actions that share a hint with their opposite.
OPPOSITES = {"nudge_up": "nudge_down", "cursor_left": "cursor_right"}
_BARE_KEYS = {key.value.rpartition("+")[2] for key in Keys}

Keymap = dict[str, tuple[str, ...]]


def shown_key(key: str) -> str:
    modifiers, plus, bare = key.rpartition("+")
    character = key_to_character(bare) if "_" in bare or bare == "backslash" else None
    return (modifiers + plus).replace("ctrl+", "^") + (character or _SHOWN.get(bare, bare))


@cache
def brief_keys(*keys: str) -> str:
    """Keys for a hint that is short of room. A modifier that they share is written once, as in ^↑/↓."""
    parts = [key.rpartition("+") for key in keys]
    texts = [
        shown_key(_ARROWS.get(bare, bare) if index and held == parts[0][0] else held + plus + _ARROWS.get(bare, bare))
        for index, (held, plus, bare) in enumerate(parts)
    ]
    return "/".join(texts).replace("shift+", "⇧")


def parse_keymap(settings: Mapping[str, Any]) -> Keymap:
    """An action's name set to a key or a list of keys. A key that the user assigns is taken from other actions."""
    chosen: Keymap = {}
    for name, value in settings.items():
        if name not in ACTIONS:
            raise InputError(f"{name} is not an action; they are {', '.join(ACTIONS)}")
        chosen[name] = tuple(str(key).lower() for key in (value if isinstance(value, list) else [value]))
        for key in chosen[name]:
            bare = re.sub(r"^((ctrl|shift|alt)\+)*", "", key)
            if bare not in _BARE_KEYS and len(key_to_character(bare) or "") != 1:
                raise InputError(f'{key!r} is not a key such as "ctrl+s" or "f5"')
    taken = {key for keys in chosen.values() for key in keys} - {"ctrl+c"}
    keymap = {name: tuple(key for key in action.keys if key not in taken) for name, action in ACTIONS.items()} | chosen
    return keymap | {"quit": tuple(dict.fromkeys((*keymap["quit"], "ctrl+c")))}


def load_keymap() -> tuple[Keymap, list[str]]:
    path = config_folder() / "keys.toml"
    try:
        return parse_keymap(read_toml(path) if os.path.exists(path) else {}), []
    except InputError as error:
        return parse_keymap({}), [f"The keys in {path} were left out: {error}."]
