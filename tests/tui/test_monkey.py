"""Random keys, junk and sizes on every screen. Nothing may crash, hang, or end in an unexpected error."""

import pytest

from reltui.analyses.registry import find_tab
from reltui.report.writers.glyphs import Glyphs
from tests.effort import EFFORT
from tests.tui.driving import using
from tests.tui.monkey import PLACES, Monkey


@pytest.mark.parametrize("round_", range(EFFORT))
@pytest.mark.parametrize("place", PLACES)
async def test_a_monkey_breaks_nothing(place, round_):
    monkey, (_, tab) = Monkey(f"{place}{round_}"), PLACES[place]
    async with using(glyphs=monkey.chooser.choice(list(Glyphs))) as user:
        with monkey.watching(user.app):
            await monkey.visit(user, place, bursts=4, longest=12)
            assert monkey.keys[place]
            await user.resize(80, 24)
            user.app.call_later(user.app.open_tab, *find_tab(tab.command if tab else "weibull"))
            await user.wait()
            if len(user.app.screen_stack) > 2:
                await user.press("escape")
            await user.press("ctrl+r")
            assert user.app.screen.report and not monkey.errors
