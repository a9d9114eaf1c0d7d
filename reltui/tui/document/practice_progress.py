"""A student's practice: the exercise in hand, the answers typed, and what has been solved."""

from dataclasses import dataclass, field
from typing import Any

from reltui.core.errors import InputError
from reltui.practice.exercise import DEFAULT_SEED, Exercise
from reltui.practice.topics import TOPICS
from reltui.tui.document.store import Store

NAME = "practice"


@dataclass
class Attempt:
    """`typed` is by the answer's name, and `steps` is how much of the working has been shown."""

    typed: dict[str, str] = field(default_factory=dict)
    steps: int = 0
    solved: bool = False


def _key(exercise: Exercise) -> str:
    return f"{exercise.topic} {exercise.seed} {exercise.variant}"


def _are_texts(value: object) -> bool:
    return isinstance(value, dict) and all(isinstance(text, str) for text in value.values())


def parse_progress(state: dict[str, Any]) -> tuple[dict[str, str], dict[str, Attempt]]:
    chosen, saved = state.get("chosen"), state.get("attempts")
    if not isinstance(chosen, dict) or not _are_texts(chosen) or not isinstance(saved, dict):
        raise InputError("it is damaged")
    attempts = {}
    for key, one in saved.items():
        if not isinstance(one, dict) or not _are_texts(one.get("typed")) or type(one.get("steps")) is not int:
            raise InputError("it is damaged")
        attempts[key] = Attempt(one["typed"], max(one["steps"], 0), one.get("solved") is True)
    return chosen, attempts


class PracticeProgress:
    """`chosen` has the texts of the topic, the variant and the seed."""

    def __init__(self, store: Store) -> None:
        self._store = store
        chosen, self._attempts = store.read(NAME, parse_progress) or ({}, {})
        self.chosen = {"topic": next(iter(TOPICS)), "variant": "1", "seed": str(DEFAULT_SEED)} | chosen
        self._changed: set[str] = set()

    def attempt(self, exercise: Exercise) -> Attempt:
        return self._attempts.get(_key(exercise)) or Attempt()

    def solved(self, topic: str, seed: int, variant: int) -> bool:
        return self._attempts.get(f"{topic} {seed} {variant}", Attempt()).solved

    def choose(self, name: str, text: str) -> None:
        self.chosen = self.chosen | {name: text}
        self._save()

    def record(self, exercise: Exercise, attempt: Attempt) -> None:
        self._attempts[_key(exercise)] = attempt
        self._changed.add(_key(exercise))
        self._save()

    def _save(self) -> None:
        chosen, own = self.chosen, {key: self._attempts[key] for key in self._changed}

        def state() -> dict[str, Any]:
            # Another copy of reltui may have solved others meanwhile.
            _, saved = self._store.read(NAME, parse_progress) or ({}, {})
            return {"chosen": chosen, "attempts": {key: vars(one) for key, one in (saved | own).items()}}

        self._store.write(NAME, state, parse_progress)
