"""Each analysis's current inputs, with undo, saved as they change."""

from collections import defaultdict
from dataclasses import replace

from reltui.analyses import analysis
from reltui.analyses.inputs import Inputs
from reltui.tui.saved_inputs import from_state, to_state
from reltui.tui.store import Store

MOST_UNDOS = 200
# Each old table can hold its own copy of every cell, so long tables keep fewer steps.
MOST_KEPT_CELLS = 10_000_000


class Session:
    def __init__(self, store: Store) -> None:
        self._store = store
        self._inputs: dict[str, Inputs] = {}
        self._undo: dict[str, list[Inputs]] = defaultdict(list)
        self._redo: dict[str, list[Inputs]] = defaultdict(list)
        self._last_edit: object = None
        # The analyses that were restored from a file's path, and have yet to read that file again.
        self.unread: set[str] = set()

    def __getitem__(self, name: str) -> Inputs:
        if name not in self._inputs:
            restored = self._store.read(name, from_state)
            self._inputs[name] = restored or analysis(name).example()
            if restored and restored.path:
                self.unread.add(name)
        return self._inputs[name]

    def change(self, name: str, inputs: Inputs, edit: object = None) -> None:
        """Changes in a row with the same `edit`, such as the keystrokes in one field, are undone together."""
        before = self[name]
        if edit is None or (name, edit) != self._last_edit:
            cells = max(len(t) * len(t.columns) if t else 0 for t in (before.table, inputs.table))
            kept = min(MOST_UNDOS, 3 + MOST_KEPT_CELLS // (cells + 1))
            self._undo[name] = [*self._undo[name], before][-kept:]
        self._redo[name].clear()
        self.unread.discard(name)
        self._set(name, inputs)
        self._last_edit = name, edit

    def start_with(self, name: str, inputs: Inputs) -> None:
        """Take a command's inputs. What it leaves out wholly, its values or its data, stays as it was."""
        before = self[name]
        if not analysis(name).reads_file:
            inputs = inputs if inputs.values else replace(before, unit=inputs.unit or before.unit)
        elif inputs.table is None and not inputs.text:
            inputs = replace(before, values={**before.values, **inputs.values}, unit=inputs.unit or before.unit)
        if inputs != before:
            self.change(name, inputs)

    def step(self, name: str, back: bool) -> bool:
        """Undo or redo; False if there is nothing to."""
        source, target = (self._undo, self._redo) if back else (self._redo, self._undo)
        if not source[name]:
            return False
        target[name].append(self[name])
        self._set(name, source[name].pop())
        self._last_edit = None
        return True

    def _set(self, name: str, inputs: Inputs) -> None:
        self._inputs[name] = inputs
        self._store.write(name, lambda: to_state(inputs), from_state)
