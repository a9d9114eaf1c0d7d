"""Handing keys to screens, one at a time.

Textual queues a typed character and a bound key by different routes, so in a burst from a slow line a Tab or a
Backspace can be overtaken. Here each key is finished, and each screen opened, before the next key is looked at.
"""

import asyncio
from abc import abstractmethod
from collections.abc import Awaitable, Callable
from contextlib import suppress

from textual import events
from textual.app import App
from textual.message_pump import MessagePump

from reltui.tui.keys import Keymap
from reltui.tui.screens.base import BaseScreen
from reltui.tui.widgets.lines import Actions, Lines


class SerialKeysApp(App[None], inherit_bindings=False):
    keymap: Keymap

    def __init__(self, ansi_color: bool | None) -> None:
        super().__init__(ansi_color=ansi_color)
        self._changing: list[Awaitable[object]] = []

    @abstractmethod
    def offered(self) -> Actions:
        """What can be done here and now."""

    @abstractmethod
    def say(self, text: str) -> None:
        """Show news until the next key."""

    @abstractmethod
    def explain(self, error: Exception) -> None:
        """Tell the user why an action failed."""

    def _await(self, change: Awaitable[object]) -> None:
        self._changing.append(change)
        self.call_later(self.settle)

    def show(self, screen: BaseScreen) -> None:
        self._await(self.push_screen(screen))

    def close(self, then: Callable[[], object] | None = None) -> None:
        if len(self.screen_stack) > 1:
            self._await(self.pop_screen())
        if then:
            self.attempt(then)

    def perform(self, action: str) -> None:
        self.attempt(self.offered().get(action, lambda: None))

    def attempt(self, action: Callable[[], object]) -> None:
        try:
            action()
        except Exception as error:
            self.explain(error)

    async def on_event(self, event: events.Event) -> None:
        if isinstance(event, events.AppBlur):
            # Textual would take the focus away, and the field or cell being typed in would lose its place.
            return None
        if not isinstance(event, events.Key | events.Paste) or event.is_forwarded:
            return await super().on_event(event)
        await self.settle()
        screen, used = self.screen, list[bool]()
        if isinstance(screen, BaseScreen):
            self.say("")
            if isinstance(event, events.Paste):
                self.attempt(lambda: used.append(screen.take_paste(event.text)))
            else:
                self.attempt(lambda: used.append(self._route(screen, event)))
        if used != [False] or (focused := screen.focused) is None:
            return None
        if (
            isinstance(event, events.Key)
            and not event.is_printable
            and (bound := screen.active_bindings.get(event.key))
        ):
            await self.run_action(bound.binding.action, bound.node)
        elif not isinstance(focused, Lines):
            await super().on_event(event)
        return None

    def _route(self, screen: BaseScreen, event: events.Key) -> bool:
        """The focused widget first, then the actions, then the screen."""
        focused, key = screen.focused, event.key
        handle = getattr(focused, "take_key", None)
        if handle and handle(event):
            return True

        if not (focused and focused.check_consume_key(key, event.character)):
            for name, action in self.offered().items():
                if key in self.keymap[name]:
                    action()
                    return True
        return screen.take_key(event)

    async def settle(self) -> None:
        """Wait until screens have opened or closed, and the focused widget and its screen have caught up."""
        while self._changing:
            await self._changing.pop(0)
        if self.screen_stack and (focused := self.screen.focused) and not isinstance(focused, Lines):
            await _caught_up(focused)
        if self.screen_stack:
            await _caught_up(self.screen)
        while self._changing:
            await self._changing.pop(0)


async def _caught_up(pump: MessagePump) -> None:
    done = asyncio.Event()
    if pump.call_later(done.set):
        with suppress(TimeoutError):
            await asyncio.wait_for(done.wait(), 1)
