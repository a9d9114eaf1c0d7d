"""A student's practice: the exercise in hand, the answers typed, and what has been solved."""

from dataclasses import dataclass, field
from typing import Any

from reltui.practice.exercise import DEFAULT_SEED, Exercise
from reltui.practice.topics import TOPICS
from reltui.tui.document.store import Store, expect, expect_texts

NAME = "practice"


@dataclass
class Attempt:
    """`typed` is by the answer's name, and `steps` is how much of the working has been shown."""

    typed: dict[str, str] = field(default_factory=dict)
    steps: int = 0
    solved: bool = False


def _key(topic: str, seed: int, variant: int) -> str:
    return f"{topic} {seed} {variant}"


def parse_progress(state: dict[str, Any]) -> tuple[dict[str, str], dict[str, Attempt]]:
    attempts = {}
    for key, saved in expect(dict, state.get("attempts")).items():
        typed, steps = expect_texts(expect(dict, saved).get("typed")), expect(int, saved.get("steps"))
        attempts[key] = Attempt(typed, max(steps, 0), saved.get("solved") is True)
    return expect_texts(state.get("chosen")), attempts


class PracticeProgress:
    """`chosen` has the texts of the topic, the variant and the seed."""

    def __init__(self, store: Store) -> None:
        self._store = store
        chosen, self._attempts = store.read(NAME, parse_progress) or ({}, {})
        self.chosen = {"topic": next(iter(TOPICS)), "variant": "1", "seed": str(DEFAULT_SEED)} | chosen
        self._changed: set[str] = set()

    def attempt(self, exercise: Exercise) -> Attempt:
        return self._attempts.get(_key(exercise.topic, exercise.seed, exercise.variant)) or Attempt()

    def solved(self, topic: str, seed: int, variant: int) -> bool:
        return self._attempts.get(_key(topic, seed, variant), Attempt()).solved

    def choose(self, name: str, text: str) -> None:
        self.chosen = self.chosen | {name: text}
        self._save()

    def record(self, exercise: Exercise, attempt: Attempt) -> None:
        key = _key(exercise.topic, exercise.seed, exercise.variant)
        self._attempts[key] = attempt
        self._changed.add(key)
        self._save()

    def _save(self) -> None:
        chosen, own = self.chosen, {key: self._attempts[key] for key in self._changed}

        def state() -> dict[str, Any]:
            # Another copy of reltui may have solved others meanwhile.
            _, saved = self._store.read(NAME, parse_progress) or ({}, {})
            return {"chosen": chosen, "attempts": {key: vars(one) for key, one in (saved | own).items()}}

        self._store.write(NAME, state, parse_progress)
