"""What a field shows besides its text, and the dialog in which several choices are ticked."""

import re

from reltui.tui.screens.dialogs import Checklist, Choice
from tests.tui.driving import using


async def test_an_empty_field_and_an_example_are_seen_without_colour(monkeypatch):
    monkeypatch.setenv("NO_COLOR", "1")
    async with using() as user:
        assert re.search(r"Shape δ +_{5}", await user.press("1", "backspace"))
        assert re.search(r"Time t +317 \(example\)", user.text)
        assert re.search(r"Time t +50 +│", await user.press("down", "down", "down", "=50"))


async def test_ticks_outlast_a_search_and_none_means_the_one_under_the_cursor():
    taken = []
    async with using() as user:
        for keys in (["=sou", " ", "=nor", " "], ["down"]):
            user.app.show(Checklist("Site", [Choice(name) for name in ("North", "East", "South")], taken.append))
            await user.press(*keys, "enter")
    assert taken == [["North", "South"], ["East"]]
