import re

from reltui.analyses.declaration.command_line import command_line
from reltui.tui.document.saved_inputs import from_state, to_state
from tests.tui.driving import using

TO_KNOWN = ("tab",) * 4


async def test_a_fact_takes_a_parameters_place_and_gives_it_back():
    async with using() as user:
        text = await user.press("1", "=2", *TO_KNOWN, "=B10=100")
        assert re.search(r"Shape δ +2 .*scale η 308.078 ", text, re.S)
        screen = user.app.screen
        assert screen.input.form.inputs["rate"].has_class("following")
        assert (
            command_line(screen.analysis, screen.inputs, screen.report)
            == "reltui weibull --shape 2 --time 317 --known B10=100"
        )
        assert re.search(r"Shape δ +1.71476 ", await user.press("=;p(300)=0.5"))
        assert from_state(to_state(screen.inputs)).values == screen.inputs.values
        text = await user.press(*["backspace"] * 18)
        assert re.search(r"Shape δ +2 .*Rate λ +0.0001 .*scale η 100 ", text, re.S)
        assert not screen.input.form.inputs["rate"].has_class("following")


async def test_the_parameter_typed_last_stays_fixed():
    async with using() as user:
        await user.press("1", *TO_KNOWN, "=p(10)=exp(-0.001)", "up", "up")
        assert re.search(r"Shape δ +3 .*scale η 100 ", await user.press("=100"), re.S)
        assert "too few facts" in await user.press(*["backspace"] * 3)


async def test_a_fact_displaces_the_parameter_that_it_states():
    async with using() as user:
        text = await user.press("4", *TO_KNOWN, "=mean=9000")
        assert re.search(r"Mean T +9000 .*σ +2000 ", text, re.S)


async def test_a_law_from_facts_is_pinned_and_nudged():
    async with using() as user:
        text = await user.press("2", "tab", "tab", "tab", "=T=200", "ctrl+t", "ctrl+up")
        assert "T=210" in text and "Exponential T=200" in text
