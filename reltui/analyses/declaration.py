"""What an analysis declares, and the one path from its inputs to its Report."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from reltui.analyses.fields import Field, Typed, read_fields
from reltui.analyses.inputs import Inputs
from reltui.core.errors import InputError
from reltui.core.progress import watched
from reltui.reading.options import ReadOptions
from reltui.reading.units import DEFAULT_UNIT, same_unit
from reltui.report.chart import Chart
from reltui.report.report import Report, Unit

if TYPE_CHECKING:
    from reltui.reading.examples import Example
    from reltui.reading.headers import Role
    from reltui.reading.table import Table

# Told the share of the work that is done, and any way to chart the work so far. It may raise to cancel.
Watch = Callable[[float, Callable[[], Chart] | None], None]


class FieldErrors(InputError):
    """Every field that could not be read. As an error, it is the first of them."""

    def __init__(self, errors: Mapping[str, InputError]) -> None:
        first = next(iter(errors.values()))
        super().__init__(first.problem, field=first.field)
        self.errors = errors


@dataclass(frozen=True)
class Request:
    """Inputs whose fields have been read. Index it by a field's name."""

    inputs: Inputs
    typed: Typed
    watch: Watch

    def __getitem__(self, name: str) -> Any:
        return self.typed.values[name]

    @property
    def table(self) -> "Table":
        if self.inputs.table is None:
            raise InputError("there is no table: open a file, or pick an example")
        return self.inputs.table

    @property
    def between(self) -> tuple[float, float] | None:
        return None if self["start"] is None else (self["start"], self["end"])

    def progress(self, done: float) -> None:
        self.watch(done, None)

    def unit(self, of_data: str = "") -> Unit:
        """The unit that the user set, else the one that the data name, else one typed after a number."""
        typed = self.typed.unit
        if typed and of_data and not self.inputs.unit and not same_unit(typed, of_data):
            raise InputError(
                f"this is in {typed}, but the data are in {of_data}: units are not converted",
                field=self.typed.unit_field,
            )
        return Unit(self.inputs.unit or of_data or typed or DEFAULT_UNIT)


@dataclass(frozen=True)
class TableInput:
    """The table that an analysis reads. Each of `forms` is the header of an empty table to type into."""

    forms: tuple[tuple[str, ...], ...]
    roles: "tuple[Role, ...]"
    several_columns: bool = False
    # Which of the reading options apply, beyond the sheet, the columns and the decimal mark.
    options: tuple[str, ...] = ()


@dataclass(frozen=True)
class Analysis:
    name: str
    summary: str
    fields: tuple[Field, ...]
    run: Callable[[Request], Report]
    # The name of the example that its screen opens with, or the example itself.
    opening: "str | Callable[[], Example]"
    table: TableInput | None = None
    reads_text: bool = False

    @property
    def reads_file(self) -> bool:
        return bool(self.table or self.reads_text)

    def evaluate(self, inputs: Inputs, watch: Watch | None = None, on_screen: bool = False) -> Report:
        typed = read_fields(self.fields, inputs.values, inputs.unit, on_screen)
        if typed.errors:
            raise FieldErrors(typed.errors)
        last = 0.0

        def remembering(done: float, chart: Callable[[], Chart] | None) -> None:
            nonlocal last
            last = done
            if watch:
                watch(done, chart)

        # A result at the edge of a float's range is reported as such; numpy need not warn of it too.
        with np.errstate(all="ignore"), watched(lambda: remembering(last, None)):
            report = self.run(Request(inputs, typed, remembering))
        given = [(field.label, text) for field in self.fields if (text := inputs.values.get(field.name, "").strip())]
        source = (inputs.table and inputs.table.source) or inputs.path or inputs.example * self.reads_file
        named = [("Data", source)] if source else []
        return replace(report, analysis=self.name, inputs=[*named, *given], source=inputs.table or inputs.text)

    def with_content(self, inputs: Inputs, content: bytes | str, source: str, options: ReadOptions) -> Inputs:
        """The inputs with their data replaced by a file's content."""
        fresh = replace(inputs, options=options, path="", example="")
        if self.table:
            from reltui.reading.load import read_table

            return replace(fresh, table=read_table(content, source, options, self.table.several_columns))
        from reltui.reading.source import decode

        try:
            return replace(fresh, text=content if isinstance(content, str) else decode(content)[0])
        except InputError as error:
            raise InputError(f"{source}: {error}") from None

    def example(self, example: "Example | None" = None) -> Inputs:
        """The inputs of an example; by default, of the one that the screen opens with."""
        from reltui.reading.examples import find_example

        example = example or (find_example(self.opening) if isinstance(self.opening, str) else self.opening())
        inputs = Inputs(example.values, example.unit)
        if example.file:
            inputs = self.with_content(inputs, example.text, example.name, ReadOptions())
            if table := inputs.table:
                # Its rows count from 1, and the comment that was skipped is the credit, which is shown anyway.
                inputs = replace(inputs, table=table.typed(table.headers, table.columns, table.separator))
        return replace(inputs, example=example.name)
