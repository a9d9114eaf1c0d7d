"""A user who presses keys at random, in bursts, and pastes junk and resizes the terminal between them."""

import asyncio
import os
import random
from collections import Counter, deque
from contextlib import contextmanager
from unittest.mock import patch

from textual import events

from reltui.analyses.registry import ENTRIES, TABS
from reltui.tui.keys import ACTIONS
from reltui.tui.screens import file_dialogs

# Each place is an entry and one of its tabs. Practice has no tab, and the selector has neither.
PLACES = {tab.id: (entry, tab) for entry, tab in TABS}
PLACES |= {entry.page: (entry, None) for entry in ENTRIES if not entry.tabs} | {"selector": (None, None)}

BOUND = [key for name, action in ACTIONS.items() if name != "quit" for key in action.keys]
MOVES = ["tab", "shift+tab", "up", "down", "enter", "enter"]
EDITS = ["left", "right", "home", "end", "delete", "backspace", "backspace", "backspace"] * 4 + ["tab", "down"]
# No slash or tilde is ever typed or pasted, so that nothing is saved outside the test's own folder.
TYPED = [
    f"={text}"
    for text in [
        "1",
        "0",
        "7",
        "3",
        "25",
        "0.5",
        "1e",
        "-",
        "1e300",
        "1e-300",
        ",",
        ";",
        "F",
        "S",
        "(",
        "λ",
        "%",
        "界",
        "a",
        "f",
        "m",
        "p",
        "2*3",
        "B10=9",
        "kV=",
    ]
]
TYPED.append("= ")
JUNK = [
    "",
    "\n",
    "1\t2\n3\t4",
    "time,status\n1,F\n2,S\n5,F",
    "time,status,kV,mode\n9,F,1,a\n7,F,1,b\n3,F,2,a\n2,F,2,b\n12,S,1,",
    "system,time,event\na,3,failure\na,9,end\nb,4,failure\nb,5,end",
    "lot,units,Nov,Dec\nOct,100,2,5\nNov,120,,2",
    "p(150)=0.93; mean=900",
    "system = standby(exponential(rate=0.01) * 2)",
    "[bold][\\]",
    "\x1b[2J\x00\x07",
    "9" * 500,
    "a = series(a)",
    '"',
    "界\t界\n" * 40,
    "1,500\n2,500",
]
SIZES = [(1, 1), (2, 40), (120, 3), (40, 12), (79, 23), (80, 23), (80, 23), (80, 24), (100, 30), (160, 48)]
KINDS, WEIGHTS = [BOUND, MOVES, TYPED, JUNK, SIZES], [4, 4, 1, 0.8, 0.25]
# Seconds for the app to work through one burst.
TIMEOUT = 60


class Monkey:
    """`keys` counts the keys by the screen that got them, and `errors` has each unexpected error."""

    def __init__(self, seed):
        self.chooser, self.keys, self.others = random.Random(seed), Counter(), Counter()
        self.errors, self.last_moves = [], deque(maxlen=60)
        self._place = ""

    @contextmanager
    def watching(self, app):
        handle, complete = app.on_event, file_dialogs.completions

        async def counting(event):
            if isinstance(event, events.Key) and not event.is_forwarded:
                tab = getattr(app.screen, "tab", None)
                self.keys[tab.id if tab else type(app.screen).__name__.lower()] += 1
            await handle(event)

        def not_upwards(typed):
            return [name for name in complete(typed) if name != "../"] if not os.path.dirname(typed) else []

        with (
            patch.object(app, "on_event", counting),
            patch.object(file_dialogs, "completions", not_upwards),
            patch("reltui.tui.screens.pickers.show_unexpected_error", lambda app, error: self.errors.append(error)),
        ):
            yield

    async def visit(self, user, place, bursts, longest):
        """A burst is up to `longest` edits, then a few moves of any kind, which may lead anywhere."""
        for _ in range(bursts):
            # A dialog or another screen that the last burst opened sometimes gets this one.
            if self.chooser.random() < 0.8 or place != self._place:
                user.app.call_later(_go, user.app, *PLACES[place])
            self._place = place
            for _ in range(self.chooser.randint(0, longest)):
                await self._move(user, self.chooser.choice([EDITS, EDITS, TYPED]))
            if self.chooser.random() < 0.3:
                # A result has time to arrive, and to be drawn.
                await _caught_up(user.app)
                await asyncio.sleep(0.05)
            for kind in self.chooser.choices(KINDS, WEIGHTS, k=self.chooser.randint(1, 8)):
                await self._move(user, kind)
            await _caught_up(user.app)
            if self.errors or user.app.failure:
                raise AssertionError(list(self.last_moves)) from (user.app.failure or self.errors[0])

    async def _move(self, user, kind):
        self.last_moves.append(move := self.chooser.choice(kind))
        if kind is SIZES:
            self.others["resizes"] += 1
            await _caught_up(user.app)
            await user.pilot.resize_terminal(*move)
        elif kind is JUNK:
            self.others["pastes"] += 1
            user.app.post_message(events.Paste(move))
        else:
            user.send(move)


def _go(app, entry, tab):
    while len(app.screen_stack) > (2 if entry else 1):
        app.close()
    if tab and getattr(app.screen, "tab", None) is not tab:
        app.open_tab(entry, tab)
    elif entry and getattr(app.screen, "entry", None) is not entry:
        app.open_entry(entry)


async def _caught_up(app):
    handled = asyncio.Event()
    app.call_later(handled.set)
    async with asyncio.timeout(TIMEOUT):
        while not (handled.is_set() or app.failure):
            await asyncio.wait([asyncio.ensure_future(handled.wait())], timeout=1)
