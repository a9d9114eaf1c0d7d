"""Driving the app by keys, and reading what it shows."""

import asyncio
from contextlib import asynccontextmanager, suppress

from textual import events

from reltui.tui.app import Reltui


def screen_text(app):
    return "\n".join(strip.text for strip in app.screen._compositor.render_strips())


class User:
    def __init__(self, app, pilot):
        self.app, self.pilot = app, pilot

    async def wait(self):
        """Until nothing is being read, computed or drawn."""
        calm = 0
        for _ in range(12_000):
            # A key may still be in the app's own queue, which the pilot does not wait for.
            handled = asyncio.Event()
            if self.app.is_running and self.app.call_later(handled.set):
                with suppress(TimeoutError):
                    await asyncio.wait_for(handled.wait(), 10)
            await self.pilot.pause(0.005)
            busy = (
                self.app.reader.busy
                or self.app.saver.busy
                or any(getattr(screen, "busy", False) for screen in self.app.screen_stack)
            )
            if (calm := 0 if busy else calm + 1) == 3:
                return
        raise TimeoutError(self.text)

    def send(self, *keys):
        """Keys in one burst. A text after "=" is typed."""
        for key in keys:
            for name in key[1:] if key[0] == "=" and len(key) > 1 else [key]:
                character = name if len(name) == 1 else None
                self.app.post_message(events.Key({" ": "space", "?": "question_mark"}.get(name, name), character))

    async def press(self, *keys):
        """Each key, or typed text, once the one before has had its effect."""
        for key in keys:
            self.send(key)
            await self.wait()
        return self.text

    async def paste(self, text):
        self.app.post_message(events.Paste(text))
        await self.wait()
        return self.text

    async def resize(self, width, height):
        await self.pilot.resize_terminal(width, height)
        await self.wait()
        return self.text

    @property
    def text(self):
        return screen_text(self.app)


@asynccontextmanager
async def using(*start, size=(80, 23), **settings):
    app = Reltui(*start, **settings)
    async with app.run_test(size=size) as pilot:
        await asyncio.to_thread(app.loaded.wait)
        user = User(app, pilot)
        await user.wait()
        yield user
