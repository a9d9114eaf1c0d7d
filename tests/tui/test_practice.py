import pytest

from reltui.practice.exercise import exercise
from reltui.practice.topics import TOPICS
from reltui.report.writers.glyphs import Glyphs
from reltui.report.writers.terminal.lines import plain
from reltui.tui.document.practice_progress import Attempt, PracticeProgress
from reltui.tui.document.store import Store, state_folder
from tests.tui.driving import using


@pytest.mark.parametrize("variant", [1, 17])
async def test_every_topic_is_readable_whole_and_can_be_solved_by_keys(variant):
    async with using() as user:
        await user.press("p", "up", "up", f"={variant}", "down", "down")
        for number, topic in enumerate(TOPICS, 1):
            one = exercise(topic, variant)
            assert all(plain(line) in user.text for line in one.lines(76, Glyphs.UNICODE))
            assert all(answer.label in user.text for answer in one.answers)
            user.send(*(key for answer in one.answers for key in (f"={answer.value:.9g}", "enter")))
            await user.wait()
            assert "All right" in user.text and f"{number} of {len(TOPICS)} topics solved" in user.text
            await user.press("ctrl+n")


async def test_a_slip_is_named_and_what_was_typed_and_solved_is_remembered():
    first, *others = exercise("records", 1).answers
    async with using() as user:
        text = await user.press("p", f"=1-{first.value:.6g}", "enter")
        assert "wrong" in text and "That is q" in text
        assert "not a number" in await user.press("=abc", "enter")
        assert " right" in await user.press(f"={first.value:.6g}", "enter")
    async with using() as user:
        assert f"{first.value:.6g}" in await user.press("p", "down") and "solved " not in user.text.splitlines()[1]
        await user.press(*(key for answer in others for key in (f"={answer.value:.6g}", "enter")))
    async with using() as user:
        assert "Answers  solved" in await user.press("p")


async def test_the_working_comes_a_step_at_a_time():
    steps = exercise("records", 1).working
    async with using() as user:
        assert steps[0].title not in await user.press("p")
        text = await user.press("ctrl+g")
        assert steps[0].title in text and steps[-1].lines[0] not in text
        assert steps[-1].lines[0] in await user.press(*["ctrl+g"] * (len(steps) - 1))


async def test_the_screen_that_solves_it_keeps_what_was_typed_there_and_leads_back():
    async with using() as user:
        await user.press("5", "=4321", "escape", "p", "=0.5", "ctrl+f")
        assert user.app.screen.inputs.values == exercise("records", 1).inputs.values
        assert "4321" in await user.press("ctrl+z")
        assert "Answers" in await user.press("escape") and user.app.screen.answers.stops[0].value == "0.5"


async def test_a_variant_out_of_range_is_explained():
    async with using() as user:
        assert "999" in await user.press("p", "up", "up", "=5000")
        assert "variant 500" in await user.press("backspace")


def test_two_copies_keep_each_others_solved_exercises():
    stores = [Store(state_folder(), pytest.fail) for _ in range(3)]
    for progress, store, variant in zip(
        [PracticeProgress(store) for store in stores[:2]], stores, (1, 2), strict=False
    ):
        progress.record(exercise("records", variant), Attempt(solved=True))
        store.flush()
    assert [PracticeProgress(stores[2]).solved("records", 1, variant) for variant in (1, 2, 3)] == [True, True, False]


async def test_a_right_answer_keeps_its_mark_after_a_look_at_the_solving_screen():
    first = exercise("records", 1).answers[0]
    async with using() as user:
        text = await user.press("p", f"={first.value:.6g}", "enter", "=0.", "ctrl+f", "escape")
        assert " right" in text and "wrong" not in text
