"""What an analysis declares, and the one path from its inputs to its Report."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from reltui.analyses.declaration.axes import graphs_with_axes
from reltui.analyses.declaration.fields import Field, FieldErrors, ParsedFields, read_fields
from reltui.analyses.declaration.inputs import DATA, Inputs
from reltui.analyses.declaration.units import Converted, UnitContext, choose_unit, in_one_unit
from reltui.core.errors import InputError
from reltui.core.progress import cancellable
from reltui.reading.options import ReadError, ReadOptions
from reltui.report.model.chart import Chart
from reltui.report.model.report import Given, Report, Unit, doubt_sentences, in_words

if TYPE_CHECKING:
    from reltui.reading.examples import Example
    from reltui.reading.roles.layout import Role
    from reltui.reading.roles.records import Records
    from reltui.reading.table.table import Table

# It is given the share of the work that is done, and any way to chart it so far. It may raise to cancel.
ProgressCallback = Callable[[float, Callable[[], Chart] | None], None]
_LENT = " (from an example)"


@dataclass
class Request:
    """Inputs whose fields have been read. Index it by a field's name.

    Times and rates come in the analysis's unit. A table may name that unit, so an analysis that reads
    one calls `unit` before it asks for a time.
    """

    inputs: Inputs
    fields: tuple[Field, ...]
    as_typed: ParsedFields
    context: UnitContext
    on_progress: ProgressCallback
    table_input: "TableInput | None"
    # Whether slow work that cannot change the figures may be left out.
    quick: bool = False
    converted: Converted | None = None

    @property
    def typed(self) -> ParsedFields:
        return self.converted.typed if self.converted else self.as_typed

    def __getitem__(self, name: str) -> Any:
        assert self.converted or not self.has_unit(name), f"{name} was asked for before the unit was settled"
        return self.typed.values[name]

    def has_unit(self, name: str) -> bool:
        """Whether a unit was typed in this field."""
        return any(self.as_typed.units.get(name, ()))

    @property
    def table(self) -> "Table":
        if self.inputs.table is None:
            raise InputError("there is no table: open a file, or pick an example")
        return self.inputs.table

    @cached_property
    def records(self) -> "Records[Any]":
        """The table as the analysis reads it. An error that is no field's is a ReadError."""
        assert self.table_input
        try:
            return self.table_input.read(self)
        except InputError as error:
            if isinstance(error, ReadError) or error.field:
                raise
            raise ReadError(str(error)) from None

    @property
    def between(self) -> tuple[float, float] | None:
        return None if self["start"] is None else (self["start"], self["end"])

    def progress(self, done: float) -> None:
        self.on_progress(done, None)

    def unit(self, of_data: str = "") -> Unit:
        """Settle the unit, given any that the data name, and convert what was typed in another."""
        self.converted = in_one_unit(self.fields, self.as_typed, self.context._replace(of_data=of_data))
        return Unit(self.converted.unit)


@dataclass(frozen=True)
class TableInput:
    """The table that an analysis reads. Each of `forms` is the header of an empty table to type into.

    `read` is the analysis's reading step, which does none of its slow work. Its run has the result as `records`.
    """

    read: "Callable[[Request], Records[Any]]"
    forms: tuple[tuple[str, ...], ...]
    roles: "tuple[Role, ...]"
    several_columns: bool = False
    # Which of the reading options apply, beyond the sheet, the columns and the decimal mark.
    options: tuple[str, ...] = ()
    # Where it reads several kinds of table, the roles that this one can have.
    roles_in: "Callable[[Table], tuple[Role, ...]] | None" = None

    def options_from(self, other: ReadOptions) -> ReadOptions:
        """What applies here of another analysis's reading of the same table, with its filter and its rows."""
        column = {role.name: other.column[role.name] for role in self.roles if role.name in other.column}
        options = ReadOptions(other.sheet, column, decimal=other.decimal).with_choice_of_rows(other)
        for name in self.options:
            options = options.answered(name, getattr(other, name.replace("-", "_")))
        return replace(options, confirm=other.confirm and column == other.column)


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

    def _unit_context(self, inputs: Inputs, on_screen: bool) -> UnitContext:
        file_holds = "the data" if self.table else "the parts' laws" if self.reads_text else ""
        return UnitContext(inputs.unit, "", on_screen, file_holds)

    def unit_on_screen(self, inputs: Inputs) -> str:
        """The unit of a screen that reads no table. Fields that are empty or faulty have no say in it."""
        typed = read_fields(self.fields, inputs.values, inputs.unit, True)
        return choose_unit(self.fields, typed, self._unit_context(inputs, True))[0]

    def read(self, inputs: Inputs) -> "Records[Any]":
        """Read a screen's table, and compute nothing. A faulty field counts as an empty one."""
        faulty = read_fields(self.fields, inputs.values, inputs.unit, True).errors
        sound = {name: text for name, text in inputs.values.items() if name not in faulty}
        typed = read_fields(self.fields, sound, inputs.unit, True)
        context = self._unit_context(inputs, True)
        with np.errstate(all="ignore"):
            return Request(inputs, self.fields, typed, context, lambda done, chart: None, self.table).records

    def evaluate(
        self,
        inputs: Inputs,
        on_progress: ProgressCallback | None = None,
        on_screen: bool = False,
        quick: bool = False,
        strict: bool = False,
    ) -> Report:
        """With `quick`, the report may be `provisional`: show it, then evaluate again without for the whole.

        With `strict`, a reading that is in doubt is refused before anything is computed.
        """
        typed = read_fields(self.fields, inputs.values, inputs.unit, on_screen)
        if typed.errors:
            raise FieldErrors(typed.errors)
        last = 0.0

        def remembering(done: float, chart: Callable[[], Chart] | None) -> None:
            nonlocal last
            last = done
            if on_progress:
                on_progress(done, chart)

        context = self._unit_context(inputs, on_screen)
        request = Request(inputs, self.fields, typed, context, remembering, self.table, quick)
        if not self.table:
            request.unit()
        # A result at the edge of a float's range is reported as such; numpy need not warn of it too.
        with np.errstate(all="ignore"), cancellable(lambda: remembering(last, None)):
            if strict and (doubts := doubt_sentences(request.records.account)):
                said = " ".join(sentence for doubt in doubts for sentence in doubt)
                raise InputError(f"{request.table.prefix}the reading is in doubt, and --strict was given. {said}")
            report = self.run(request)
        if request.converted:
            cautions, conversions = request.converted.cautions, request.converted.notes
            report = replace(
                report, notes=[*cautions, *report.notes], explanations=[*report.explanations, *conversions]
            )
        if inputs.cautions:
            report = replace(report, notes=[*inputs.cautions, *report.notes])
        if inputs.copy_of:
            caution = f"This is an old copy: the file no longer reads. It was saved from {inputs.copy_of}."
            report = replace(report, notes=[caution, *report.notes])
        if (inputs.has_data or inputs.origins) and (lent := self.lent_by_example(inputs)):
            report = replace(report, notes=[*report.notes, f"{lent} Give your own."])
        if inputs.axes:
            automatic = report.make_graphs
            report = replace(report, make_graphs=lambda: graphs_with_axes(automatic(), inputs.axes))
        given = {
            field.name: Given(field.label + _LENT * (field.name in inputs.marked), text)
            for field in self.fields
            if (text := inputs.values.get(field.name, "").strip())
        }
        source = (inputs.table and inputs.table.source) or inputs.path
        if not source and self.reads_file:
            source = inputs.example or ("from an example" if DATA in inputs.marked else "")
        named = {"data": Given("Data", source)} if source else {}
        if inputs.origin:
            named["origin"] = Given("Taken from", inputs.origin)
        return replace(
            report,
            analysis=self.name,
            inputs=named | given,
            source=inputs.table or inputs.text,
            read_options=report.read_options or inputs.options,
            evidence=inputs.evidence,
        )

    def lent_by_example(self, inputs: Inputs) -> str:
        """A sentence that names the fields that still hold an example's number, if any do."""
        labels = [field.label for field in self.fields if field.name in inputs.marked]
        return f"Still from an example: {in_words(labels)}." if labels else ""

    def with_content(self, inputs: Inputs, content: bytes | str, source: str, options: ReadOptions) -> Inputs:
        """The inputs with their data replaced by a file's content."""
        fresh = replace(inputs, options=options, path="", example="")
        if self.table:
            from reltui.reading.files.load import read_table
            from reltui.reading.table.left_out import followed

            table, options = followed(read_table(content, source, options, self.table.several_columns), options)
            return replace(fresh, table=table, options=options)
        from reltui.reading.files.source import decode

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
        return self.as_example(replace(inputs, example=example.name), inputs.values)

    def as_example(self, inputs: Inputs, values: Mapping[str, str]) -> Inputs:
        """With a mark on the data, and on each number that is among an example's `values`."""
        numbers = [field.name for field in self.fields if field.kind not in ("choice", "flag", "column")]
        lent = [name for name in numbers if values.get(name) and inputs.values.get(name) == values[name]]
        return replace(inputs, from_example=(*lent, DATA) if inputs.has_data else tuple(lent))
