"""One analysis's inputs: where they came from, their undo, and which result answers them."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from reltui.analyses import analysis
from reltui.analyses.declaration.analysis import ProgressCallback
from reltui.analyses.declaration.inputs import Inputs
from reltui.analyses.registry import Tab
from reltui.reading.examples import examples
from reltui.reading.options import ReadOptions
from reltui.report.model.report import Report
from reltui.tui.document.saved_inputs import from_state, to_state
from reltui.tui.document.store import Replaced, Store, file_stamp

MOST_UNDOS = 200
# Each old table can hold its own copy of every cell, so long tables keep fewer steps.
MOST_UNDO_CELLS = 10_000_000


class _Step(NamedTuple):
    inputs: Inputs
    # The change from here put other inputs in their place, as opposed to editing them.
    wholesale: bool


class Document:
    """`revision` rises with every change. A result is current only if it was made for this revision."""

    def __init__(self, name: str, store: Store) -> None:
        self.name, self.analysis, self._store = name, analysis(name), store
        self.inputs: Inputs = store.read(name, from_state) or self.analysis.example()
        self.revision = 0
        # While other data are on their way, no result is current.
        self.reading = False
        # The table came from a file, and it is still to be seen whether its reading is certain.
        self.unchecked = False
        self._results: dict[str, tuple[int, Report]] = {}
        self._undo: list[_Step] = []
        self._redo: list[_Step] = []
        self._last_edit: object = None
        # Undo goes on into what was replaced before the app was started.
        self._before_start = store.replaced(name)
        self._stamp: tuple[str, int, int] | None = None

    def inputs_for(self, tab: Tab) -> Inputs:
        """The inputs as a tab puts them to its command."""
        shown = tab.fields or [field.name for field in self.analysis.fields]
        values = {name: text for name, text in self.inputs.values.items() if name in shown}
        return replace(self.inputs, values=values | dict(tab.preset))

    def evaluation(self, tab: Tab, quick: bool = False) -> Callable[[ProgressCallback | None], Report]:
        """The app's one way to a report. It holds the inputs as they are now, so any thread may call it."""
        return partial(self.analysis.evaluate, self.inputs_for(tab), on_screen=True, quick=quick)

    def result(self, tab: str) -> Report | None:
        revision, report = self._results.get(tab, (None, None))
        return report if revision == self.revision and not self.reading else None

    def answer(self, tab: str, revision: int, report: Report) -> None:
        if revision == self.revision:
            self._results[tab] = revision, report

    def edit(self, inputs: Inputs, token: object = None) -> None:
        """Edits in a row with the same token, such as the keystrokes in one field, are undone together."""
        if token is None or token != self._last_edit:
            self._remember(inputs, wholesale=False)
        self.amend(inputs)
        self._last_edit = token

    def replace(self, inputs: Inputs) -> None:
        """Put other inputs in place of these, which are kept so that they can be had back after a restart too."""
        self._keep()
        self._remember(inputs, wholesale=True)
        self.amend(inputs)

    def _remember(self, new: Inputs, wholesale: bool) -> None:
        cells = max(len(table) * len(table.columns) if table else 0 for table in (self.inputs.table, new.table))
        depth = min(MOST_UNDOS, 3 + MOST_UNDO_CELLS // (cells + 1))
        self._undo = [*self._undo, _Step(self.inputs, wholesale)][-depth:]
        self._redo.clear()

    def amend(self, inputs: Inputs) -> None:
        """Change the inputs with no step of undo, as for a change that the user did not make."""
        self.unchecked &= inputs.table is self.inputs.table
        self.inputs, self._last_edit = inputs, None
        self.revision += 1
        self._results.clear()
        self._store.write(self.name, lambda: to_state(inputs), from_state)

    def _keep(self) -> None:
        inputs, example = self.inputs, examples().get(self.inputs.example)
        untouched = inputs.example and (example is None or inputs.values == example.values)
        empty = not (inputs.table or inputs.text or inputs.path or any(inputs.values.values()))
        if not untouched and not empty:
            self._store.keep(self.name, lambda: to_state(inputs))

    def step(self, back: bool) -> bool:
        """Undo or redo; False if there is nothing to."""
        source, target = (self._undo, self._redo) if back else (self._redo, self._undo)
        while back and not source and self._before_start:
            earlier = self._before_start.pop(0).read(from_state)
            if earlier and to_state(earlier) != to_state(self.inputs):
                source.append(_Step(earlier, wholesale=True))
        if not source:
            return False
        step = source.pop()
        if step.wholesale:
            self._keep()
        target.append(_Step(self.inputs, step.wholesale))
        self.amend(step.inputs)
        return True

    def earlier(self) -> list[tuple[Replaced, Inputs]]:
        """The inputs that were replaced, by this copy of the app or another, the latest first."""
        self._store.flush()
        found = [(saved, saved.read(from_state)) for saved in self._store.replaced(self.name)]
        return [(saved, inputs) for saved, inputs in found if inputs]

    def start_with(self, inputs: Inputs) -> None:
        """Take a command's inputs. What it leaves out wholly, its values or its data, stays as it was."""
        before = self.inputs
        if not self.analysis.reads_file:
            inputs = inputs if inputs.values else replace(before, unit=inputs.unit or before.unit)
        elif inputs.table is None and not inputs.text:
            inputs = replace(before, values={**before.values, **inputs.values}, unit=inputs.unit or before.unit)
        else:
            self._stamp = file_stamp(inputs.path)
        if inputs != before:
            self.replace(inputs)
        self.unchecked = inputs.table is not before.table

    def for_new_data(self) -> tuple[Inputs, list[str]]:
        """The inputs without what belonged to the old data, and the labels of the fields that this empties."""
        inputs, example = self.inputs, examples().get(self.inputs.example)
        # What was typed over an example, or beside an empty table, was meant for the data to come.
        old = example.values if example else inputs.values if inputs.table or inputs.text else {}
        dropped = {
            field.name: field.label
            for field in self.analysis.fields
            if field.of_data and old.get(field.name) and inputs.values.get(field.name) == old[field.name]
        }
        values = {name: text for name, text in inputs.values.items() if name not in dropped}
        unit = "" if inputs.example else inputs.unit
        return inputs.edited(values=values, unit=unit, options=ReadOptions(), axes={}), list(dropped.values())

    @property
    def unread(self) -> bool:
        """Whether the inputs name a file that may no longer hold what they do."""
        return bool(self.inputs.path) and (self._stamp is None or self._stamp != file_stamp(self.inputs.path))

    def was_read(self, stamp: tuple[str, int, int]) -> None:
        self._stamp = stamp

    def must_be_read_again(self) -> None:
        self._stamp = None

    def fall_back_on_copy(self) -> bool:
        """The file no longer reads. If there is a copy, it stays, but not under the file's name."""
        inputs = self.inputs
        if not (inputs.table or inputs.text):
            return False
        table = inputs.table and replace(inputs.table, source="")
        self.amend(replace(inputs, table=table, path="", copy_of=inputs.path))
        return True
