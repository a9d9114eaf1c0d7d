"""Changing the inputs: choosing, undoing, resetting, and bringing back what was replaced."""

import os
import time
from dataclasses import replace
from functools import partial

from reltui.analyses.declaration.fields import Field
from reltui.analyses.declaration.inputs import Inputs
from reltui.analyses.declaration.overdetermined import without_surplus_parameters
from reltui.core.laws import law_class
from reltui.report.model.digits import counted
from reltui.report.writers.terminal.lines import capitalised
from reltui.tui.screens.dialogs import Choice, Dialog, Prompt
from reltui.tui.screens.document_screen import DocumentScreen
from reltui.tui.widgets.lines import Actions

_UNITS = ("hours", "minutes", "seconds", "days", "years", "cycles", "km", "miles")


class EditingActions:
    def __init__(self, screen: DocumentScreen) -> None:
        self.screen = screen

    def actions(self) -> Actions:
        return {
            "undo": partial(self.step, back=True),
            "redo": partial(self.step, back=False),
            "reset": self._reset,
            "earlier": self._offer_earlier,
            "unit": self._ask_unit,
        }

    def with_field(self, field: Field, text: str) -> Inputs:
        inputs = self.screen.inputs
        values = {name: old for name, old in inputs.values.items() if name != field.twin} | {field.name: text}
        if field.found_by or field.kind == "facts":
            analysis = self.screen.analysis
            values = without_surplus_parameters(analysis.fields, values, field, law_class(analysis.name).example)
        return replace(inputs.with_values(values), example=inputs.example if self.screen.analysis.reads_file else "")

    def pick(self, field: Field) -> None:
        screen = self.screen

        def take(text: str) -> None:
            screen.edit(self.with_field(field, text))

        choices = [Choice(one, partial(take, one)) for one in field.choices]
        current = screen.inputs.values.get(field.name, "")
        index = field.choices.index(current) if current in field.choices else 0
        screen.shell.show(Dialog(field.label, choices, f"{capitalised(field.help)}.", index=index))

    def step(self, back: bool) -> None:
        if self.screen.document.step(back):
            self.screen.changed()
            self.screen.read_again_if_needed()
        else:
            self.screen.say(f"There is nothing to {'undo' if back else 'redo'}.")

    def _reset(self) -> None:
        screen = self.screen
        screen.replace_inputs(screen.analysis.example())
        undo = screen.shell.key_for("undo")
        screen.say(f"Reset to the example. {undo} brings your inputs back, also after a restart.")

    def _offer_earlier(self) -> None:
        screen = self.screen

        def take(inputs: Inputs) -> None:
            screen.replace_inputs(inputs)
            screen.read_again_if_needed()

        choices = [
            Choice(
                described(inputs), partial(take, inputs), time.strftime("%Y-%m-%d %H:%M", time.localtime(saved.when))
            )
            for saved, inputs in screen.document.earlier()
        ]
        if not choices:
            return screen.say("No inputs of this screen have been replaced, or none were saved.")
        message = "These were replaced by a reset, a file, a hand-off, or another copy of reltui."
        return screen.shell.show(Dialog("Earlier inputs", choices, message))

    def _ask_unit(self) -> None:
        screen = self.screen

        def take(unit: str) -> None:
            screen.edit(replace(screen.inputs, unit=unit[:20]))

        message = (
            "Only a number typed with another unit is converted. Leave it empty for the data's own unit, or hours."
        )
        screen.shell.show(Prompt("Unit of time", message, screen.inputs.unit, _UNITS, take))


def described(inputs: Inputs) -> str:
    if inputs.path:
        return os.path.basename(inputs.path)
    if inputs.table:
        return f"{counted(len(inputs.table), 'row')}: {', '.join(inputs.table.columns[0][:4])}"
    if inputs.text.strip():
        return inputs.text.strip().splitlines()[-1]
    return ", ".join(f"{name} {text}" for name, text in inputs.values.items() if text)
