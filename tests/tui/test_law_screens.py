import re

import pytest

from reltui.analyses.declaration.fields import Field, probability, whole
from reltui.tui.widgets.nudge import nudged
from tests.tui.driving import using


async def test_the_selector_lists_the_laws_first_and_previews_each():
    async with using() as user:
        assert re.search(
            "1 Weibull.*2 Exponential.*3 Rayleigh.*4 Normal.*m More laws.*5 Empirical.*9 Test plan",
            user.text,
            re.S,
        )
        assert "p(t) = exp(−λ·t^δ)" in user.text
        assert "p(t) = exp(−t²/(2·σ²))" in await user.press("down", "down")
        assert "0.898967" in await user.press("enter")
        await user.press("escape")
        for _ in range(9):
            assert "┤" in await user.press("down")


async def test_task_1_and_then_another_time_typed_in_one_burst():
    async with using() as user:
        text = await user.press("1")
        assert all(
            shown in text for shown in ("example: Task 1", "0.366444", "5.06705e-3 /h", "283.522 h", "Wear-out", "●")
        )
        assert len([line for line in text.splitlines() if re.match(r"│ +[\d.]*[┤│]", line)]) >= 10
        user.send("tab", "tab", "down", "=599", "backspace", "backspace", "=10")
        await user.wait()
        assert "0.116672" in user.text and "510 (example)" not in user.text
        assert "0.116672" in await user.press("escape", "1")


@pytest.mark.parametrize(
    ("keys", "shown"),
    [
        (["2"], ["0.987578", "40000 h", "Constant rate"]),
        (["3"], ["0.898967"]),
        (["4"], ["or variance σ² 4e6", "Known", "0.97725"]),
        (["m"], ["Lognormal", "0.785137"]),
        (["m", "ctrl+n"], ["Log-logistic", "0.888889"]),
    ],
)
async def test_each_law_opens_on_a_worked_example(keys, shown):
    async with using() as user:
        text = await user.press(*keys)
        assert all(part in text for part in shown)


async def test_of_two_linked_fields_the_one_typed_last_stays():
    async with using() as user:
        assert re.search(r"Rate λ +0.0001.*scale η 100 ", await user.press("1", "=2"), re.S)
        assert re.search(r"Rate λ +0.01 ", await user.press("tab", "tab", "=10"))
        assert re.search(r"Rate λ +0.1 .*scale η 10 ", await user.press("up", "up", "=1"), re.S)


@pytest.mark.parametrize(
    ("typed", "said"),
    [
        ("=1e", "not a number"),
        ("=-", "not a number"),
        ("=-2", "above 0"),
        ("=1e999", "too large"),
        ("backspace", "needed"),
    ],
)
async def test_a_bad_field_says_why_and_the_results_dim(typed, said):
    async with using() as user:
        lines = (await user.press("1", typed)).splitlines()
        assert typed.removeprefix("=").replace("backspace", "") in lines[2]
        assert said in " ".join(" ".join(line[:31].strip("│ ") for line in lines[3:6]).split())
        assert user.app.screen.results.dimmed and "Not current" in user.text
        assert "Not current" not in await user.press("tab", "up", "=1.6")


async def test_nudging_pinning_and_the_views():
    async with using() as user:
        text = await user.press("1", "ctrl+t", "ctrl+up", "ctrl+up")
        assert re.search(r"Shape δ +1.8 ", text) and "Weibull δ=1.6 λ=0.0001" in text
        assert "Failure rate λ(t)" in await user.press(*["ctrl+g"] * 3)
        assert "0.366444" in await user.press("ctrl+g")
        assert "H(t)" in await user.press("ctrl+g")
        assert "exp(−0.0001·317^1.8)" in await user.press("ctrl+g")
        assert "δ=1.6" not in await user.press("ctrl+g", "ctrl+p", "=clear the pinned", "enter")


async def test_an_interval_is_shaded_under_the_density():
    async with using() as user:
        text = await user.press("4", "up", "enter", "tab", "=6000", "tab", "=9000")
        assert "0.532807" in text and "░" in text


async def test_the_further_inputs():
    async with using() as user:
        text = await user.press("2", "up", "enter", "=100", "tab", "=0", "tab", "=40000", "tab", "=1000", "tab", "=90%")
        assert all(shown in text for shown in ("0.99005", "0.632121", "632.121", "4214.42 h"))


async def test_a_large_terminal_shows_all_four_graphs_and_a_tiny_one_does_no_harm():
    async with using(size=(160, 48)) as user:
        assert (await user.press("1")).count("against t, h") == 4
        for size in ((1, 1), (200, 2), (3, 60), (50, 20)):
            await user.resize(*size)
            await user.press("ctrl+up", "ctrl+down", "ctrl+g")
        assert "0.366444" in user.text
        assert "┤" in await user.press("shift+tab", "right", "left", "left")


@pytest.mark.parametrize(
    ("field", "steps"),
    [
        (Field("x", "", ""), ["0.98", "0.99", "1", "1.1"]),
        (Field("x", "", ""), ["9.9e-5", "0.0001", "0.00011"]),
        (Field("x", "", "", "times"), ["317 hours; 9", "327 hours; 9"]),
        (probability("x", "", ""), ["0.89", "0.9", "0.91"]),
        (probability("x", "", ""), ["0.98", "0.99", "0.991"]),
        (whole("x", "", "", 0), ["0", "1", "2"]),
    ],
)
def test_a_nudge_up_and_one_down_cancel(field, steps):
    assert [nudged(field, text, 1) for text in steps[:-1]] == steps[1:]
    assert [nudged(field, text, -1) for text in steps[1:]] == steps[:-1]


def test_a_nudge_stays_in_range():
    assert nudged(whole("x", "", "", 0), "0", -1) == "0"
