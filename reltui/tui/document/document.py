"""One analysis's inputs: where they came from, their undo, and which result answers them."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from reltui.analyses import analysis
from reltui.analyses.declaration.analysis import ProgressCallback
from reltui.analyses.declaration.fields import read_fields
from reltui.analyses.declaration.inputs import DATA, Inputs
from reltui.analyses.registry import Tab
from reltui.reading.examples import examples
from reltui.reading.options import ReadOptions
from reltui.reading.typed.lists import LIST_SEPARATOR
from reltui.reading.typed.units import same_unit
from reltui.report.model.digits import exact
from reltui.report.model.report import Report
from reltui.tui.document.data_sets import DataSets, differ_in_data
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

    def __init__(self, name: str, store: Store, data_sets: DataSets | None = None) -> None:
        self.name, self.analysis, self._store = name, analysis(name), store
        self._data_sets = data_sets
        self.inputs: Inputs = store.read(name, from_state) or self.analysis.example()
        if self.inputs.example and not self.inputs.from_example:
            # An earlier release saved no marks.
            self.inputs = self.analysis.as_example(self.inputs, self._example_values())
        # The unit that the fields' times were typed in, while the unit of new data is still to be seen.
        self._unit_shown = self._unit_before = ""
        self.revision = 0
        # While other data are on their way, no result is current.
        self.reading = False
        # The table came from a file, and it is still to be seen whether its reading is certain.
        self.unchecked = False
        # A command gave the date up to which units were running, so a remembered reading must not move it.
        self.date_given = False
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
            self._results[tab], self._unit_shown = (revision, report), report.unit.name

    def edit(self, inputs: Inputs, token: object = None) -> None:
        """Edits in a row with the same token, such as the keystrokes in one field, are undone together."""
        if token is None or token != self._last_edit:
            self._remember(inputs, wholesale=False)
        self._note_change(inputs, wholesale=False)
        self.amend(inputs)
        self._last_edit = token

    def replace(self, inputs: Inputs) -> None:
        """Put other inputs in place of these, which are kept so that they can be had back after a restart too."""
        self._keep()
        self._remember(inputs, wholesale=True)
        self._note_change(inputs, wholesale=inputs.table is not self.inputs.table)
        self.amend(inputs)

    def _note_change(self, new: Inputs, wholesale: bool, shared: bool = True) -> None:
        if not self._data_sets or not differ_in_data(new, self.inputs):
            return
        if wholesale or new.example:
            self._data_sets.came(self.name, shared and not new.example)
        else:
            self._data_sets.changed(self.name)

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
        # Data that are brought back are for this screen alone.
        self._note_change(step.inputs, step.wholesale and step.inputs.table is not self.inputs.table, shared=False)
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
            inputs = replace(before.with_values({**before.values, **inputs.values}), unit=inputs.unit or before.unit)
        else:
            self._stamp = file_stamp(inputs.path)
        if inputs != before:
            self.replace(inputs)
        if self._data_sets:
            self._data_sets.looked(self.name)
        self.unchecked = inputs.table is not before.table
        self.date_given = self.unchecked and bool(inputs.options.as_of)

    def _example_values(self) -> Mapping[str, str]:
        """A law's example has no name of its own, and is one only while nothing in it has been changed."""
        example = examples().get(self.inputs.example)
        return example.values if example else self.inputs.values

    def for_new_data(self) -> tuple[Inputs, list[str]]:
        """The inputs without what belonged to the old data, and the labels of what the user gave that this empties."""
        inputs = self.inputs
        # What was typed over an example, or beside an empty table, was meant for the data to come.
        had_own = bool(inputs.table or inputs.text) and not inputs.example
        old = inputs.values if had_own else self._example_values() if inputs.example else {}
        dropped = {
            field.name: field.label
            for field in self.analysis.fields
            if field.of_data and old.get(field.name) and inputs.values.get(field.name) == old[field.name]
        }
        emptied = [label for name, label in dropped.items() if had_own and name not in inputs.from_example]
        emptied += ["the unit of time"] * bool(had_own and inputs.unit) + ["the filter"] * bool(inputs.options.where)
        kept = inputs.with_values({name: text for name, text in inputs.values.items() if name not in dropped})
        self._unit_before = self._unit_shown if had_own else ""
        unit = "" if had_own or inputs.example else inputs.unit
        lent = tuple(name for name in kept.from_example if name != DATA)
        self.date_given = False
        return kept.edited(unit=unit, origins={}, options=ReadOptions(), axes={}, from_example=lent), emptied

    def keep_meaning_of_times(self, unit: str) -> list[str]:
        """If new data turn out to be in another unit, write the old one after the times that were typed in it.

        It returns the labels of the fields that were changed.
        """
        before, self._unit_before = self._unit_before, ""
        if not before or same_unit(before, unit):
            return []
        typed = read_fields(self.analysis.fields, self.inputs.values, before, True)
        values, labels = dict(self.inputs.values), []
        for field in self.analysis.fields:
            units = typed.units.get(field.name, [])
            if field.kind in ("time", "times") and units and not any(units):
                times = typed.values[field.name] if field.kind == "times" else [typed.values[field.name]]
                values[field.name] = f"{LIST_SEPARATOR} ".join(f"{exact(time)} {before}" for time in times)
                labels.append(field.label)
        if labels:
            self.amend(replace(self.inputs, values=values))
        return labels

    def take_data_of(self, source: "Document", same: bool, values: Mapping[str, str] | None = None) -> list[str]:
        """Take another document's data set, which may be a later state of the `same` one.

        `values` replace the fields' own. It returns the labels of what this empties.
        """
        assert self.analysis.table and self._data_sets
        inputs, emptied = (self.inputs, []) if same else self.for_new_data()
        if values is not None:
            inputs, emptied, self._unit_before = Inputs(values), [], ""
        theirs = source.inputs
        options = self.analysis.table.options_from(theirs.options)
        if same and source.analysis.table:
            # The source has no say in the roles that it does not know.
            known = {role.name for role in source.analysis.table.roles}
            own = {role: name for role, name in self.inputs.options.column.items() if role not in known}
            options = replace(options, column=own | dict(options.column))
        lent = [name for name in inputs.from_example if name != DATA] + [DATA] * (DATA in theirs.from_example)
        taken = replace(
            inputs,
            table=theirs.table,
            path=theirs.path,
            example=theirs.example,
            copy_of=theirs.copy_of,
            unit=theirs.unit,
            options=options,
            from_example=tuple(lent),
            origins={name: origin for name, origin in theirs.origins.items() if name == DATA},
        )
        if taken != self.inputs:
            self.replace(taken)
        self._stamp, self.unchecked = source._stamp, bool(taken.path) and not same
        self._data_sets.copied(self.name, source.name)
        return emptied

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
