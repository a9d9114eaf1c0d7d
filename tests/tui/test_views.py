"""The keys of the lower pane, and the hints that lead to them."""

from tests.tui.driving import using


async def test_keys_that_scroll_change_no_input_and_the_nudge_is_shown():
    async with using() as user:
        top = await user.press("1", "ctrl+j", "6")
        inputs = user.app.screen.inputs
        assert "pgdn scrolls" in top and "^↑/↓ Nudge" in top and "⇧f7 +Study" in top
        assert await user.press("pagedown") != top and await user.press("pageup") == top
        await user.press("shift+down", "shift+up", "pageup")
        assert user.app.screen.inputs == inputs
        assert "^d Unpin" in await user.press("ctrl+t", "ctrl+up")
        assert user.app.screen.inputs.values["shape"] == "1.7"
        assert "Unpin" not in await user.press("ctrl+d")


async def test_a_view_is_two_keys_away_even_from_a_table_that_fills_the_screen():
    async with using() as user:
        text = await user.press("7")
        assert all(hint in text for hint in ("^j Jump", "⇧←/→ Cursor", "^d Filter"))
        assert "^d Filter" not in (await user.press("up")).splitlines()[-1]
        await user.press("f2", "ctrl+j", "5")
        assert user.app.screen.views.current == "ranking" and "AIC" in user.text


async def test_the_cursor_follows_the_inputs_until_escape():
    async with using() as user:
        # exp(−0.0001·320^1.6), and then exp(−0.0001·320^1.7).
        assert "t = 320 h  p(t): 0.3609" in await user.press("1", "shift+right", "shift+right")
        assert "t = 320 h  p(t): 0.1629" in await user.press("ctrl+up")
        assert "t = 320 h" not in await user.press("escape")
        await user.pilot.click("#views", offset=(77, 5))
        assert f"t = {user.app.screen.views.graphs[0].x.high:g} h" in await user.press("f5")


async def test_the_next_tab_carries_its_key_and_the_selector_lists_the_study():
    async with using() as user:
        assert "s Study" in user.text
        assert "^n MTBF" in await user.press("5") and "^n Repair time" in await user.press("ctrl+n")
