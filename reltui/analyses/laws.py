"""The analysis of a law, made from the law's own declaration."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from reltui.analyses.declaration.analysis import Analysis, Request
from reltui.analyses.declaration.axes import time_ranges
from reltui.analyses.declaration.fields import Field, FieldErrors, between, probability, read_fields, whole
from reltui.analyses.declaration.units import UnitContext, in_one_unit
from reltui.core import checks
from reltui.core.errors import InputError
from reltui.core.laws import LAWS, law_class, law_title
from reltui.core.laws.law import Law
from reltui.reading.typed.units import conversion, converts_exactly, same_unit
from reltui.report.laws.notation import LawQuery
from reltui.report.laws.report import law_report
from reltui.report.model.digits import exact
from reltui.report.model.report import Report

if TYPE_CHECKING:
    from reltui.reading.examples import Example


def parameter_fields(kind: type[Law]) -> tuple[Field, ...]:
    twins = {p.name: p.instead_of for p in kind.declared if p.instead_of}
    twins |= {other: name for name, other in twins.items()}
    return tuple(
        Field(
            p.name,
            f"{p.label} {p.symbol}",
            f"{p.symbol}: {p.meaning}",
            {1: "time", -1: "rate", None: "rate"}.get(p.dimension, "number"),
            p.check,
            required=p.default is None and p.name not in twins,
            default="" if p.default is None else exact(p.default),
            more=p.default is not None,
            twin=twins.get(p.name, ""),
            per_power="shape" if p.dimension is None else "",
            hides_unit=p.dimension == 2 or (p.name == "mu" and p.dimension == 0),
        )
        for p in kind.declared
    )


KNOWN = Field(
    "known",
    "Known",
    "a fact in place of a parameter, such as p(150)=0.93, q(t)=, h(t)=, f(t)=, B10=, mean=, median=, sd= or cv=",
    "facts",
    if_empty="e.g. B10=500",
)


def _law_fields(kind: type[Law]) -> tuple[Field, ...]:
    """The parameters, which on a law's own screen may be left to facts."""
    return tuple(field if field.default else field._replace(found_by=KNOWN.name) for field in parameter_fields(kind))


def _given(kind: type[Law], values: Mapping[str, Any]) -> dict[str, float]:
    """The parameters that were typed, less those at their default."""
    return {p.name: values[p.name] for p in kind.declared if values[p.name] not in (None, p.default)}


def _solutions(kind: type[Law], values: Mapping[str, Any]) -> list[Law]:
    if not values[KNOWN.name]:
        return [kind.of({name: value for name, value in values.items() if value is not None})]
    from reltui.core.laws.facts.solutions import solve_law

    return solve_law(kind, _given(kind, values), values[KNOWN.name])


def _pinned_laws(own: str, pins: Sequence[Mapping[str, str]], unit: str) -> tuple[list[Law], list[str]]:
    """The pinned laws that can be drawn in this unit, and a note on each of the others."""
    laws, notes = [], []
    for pin in pins:
        name = pin.get("law", own)
        if name not in LAWS:
            notes.append("A pinned curve is left out: its law is not known.")
            continue
        try:
            laws.append(_pinned_law(law_class(name), pin, unit))
        except InputError as error:
            notes.append(f"The pinned {law_title(name)} curve is left out: {error.problem}.")
    return laws, notes


def _pinned_law(kind: type[Law], pin: Mapping[str, str], unit: str) -> Law:
    parameters, pinned_in = (*_law_fields(kind), KNOWN), pin.get("unit", unit)
    typed = read_fields(parameters, pin, pinned_in, False)
    if typed.errors:
        raise FieldErrors(typed.errors)
    converted = in_one_unit(parameters, typed, UnitContext(pinned_in, on_screen=True))
    law = _solutions(kind, converted.typed.values)[0]
    if same_unit(converted.unit, unit):
        return law
    factor = conversion(converted.unit, unit)
    if factor is None or not converts_exactly(converted.unit, unit):
        raise InputError(f"it is in {converted.unit}, which do not convert to {unit}")
    return rescaled(law, factor)


def rescaled(law: Law, factor: float) -> Law:
    """The law of the same lives, with every time multiplied by the factor."""
    values = law.given
    for parameter in law.declared:
        name = parameter.name
        if name not in values:
            continue
        if name == "mu" and parameter.dimension == 0:
            values[name] += math.log(factor)
        else:
            power = -values["shape"] if parameter.dimension is None else parameter.dimension
            values[name] *= float(np.power(factor, power))
    return law.of(values)


def law_analysis(name: str) -> Analysis:
    kind = law_class(name)
    parameters = _law_fields(kind)
    on_axis = checks.non_negative if kind.family.log_time else checks.finite
    interval = between("the probability of failing", on_axis, more=True)
    fields = (
        *parameters,
        Field("time", "Time t", "the times at which to give the results", "times", on_axis, expected=True),
        KNOWN,
        Field("age", "Age", "give the reliability of a unit that works at this age", "time", on_axis, more=True),
        *interval,
        whole("units", "Units N", "with an interval: give the expected failures among so many units", more=True),
        probability("target", "Target p", "give the time at which reliability falls to this", more=True),
    )

    def run(request: Request) -> Report:
        if request["units"] and not request.between:
            raise InputError("units need an interval (start and end) to count failures in", field="units")
        unit = request.unit()
        pinned, left_out = _pinned_laws(name, request.inputs.pins, unit.name)
        query = LawQuery(request["time"], request["age"], request.between, request["units"], request["target"])
        laws = _solutions(kind, request.typed.values)
        report = law_report(laws[0], query, unit, pinned, time_ranges(request.inputs.axes))
        if request[KNOWN.name]:
            from reltui.report.laws.facts import with_facts

            report = with_facts(report, laws, _given(kind, request.typed.values), request[KNOWN.name])
        return replace(report, notes=[*left_out, *report.notes])

    def opening() -> "Example":
        from reltui.reading.examples import Example

        return Example(kind.example_source or "example", name, "", "", kind.example)

    return Analysis(name, f"the {law_title(name)} law: reliability, failure rate and mean life", fields, run, opening)
