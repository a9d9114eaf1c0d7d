"""One analysis's result as another's input."""

import math
import re
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from reltui.analyses.declaration.inputs import Inputs
from reltui.core.empirical.life_table import LifeTable
from reltui.core.empirical.repairable import Mtbf, Mttr
from reltui.core.errors import InputError
from reltui.core.laws import law_title
from reltui.core.laws.law import Law
from reltui.core.laws.mixtures import Mixture
from reltui.core.laws.weibull import Weibull
from reltui.core.life.compare.modes import ModeFits
from reltui.reading.table.table import Table
from reltui.reading.typed.units import DEFAULT_UNIT, conversion
from reltui.report.model.digits import counted, exact, number
from reltui.report.model.report import Report


class Handed(NamedTuple):
    """The receiving analysis's new inputs, a line that says what was done, and the field that needs the user next."""

    inputs: Inputs
    said: str
    focus: str = ""


def _text(value: float) -> str:
    """Two more digits than are shown, so that the next screen's results round the same way."""
    return number(value, 8)


def best_law(report: Report) -> Law:
    """The law that the report shows, which is the first of its subjects."""
    if not (laws := [subject for subject in report.subjects if isinstance(subject, Law)]):
        raise InputError("there is no estimate to take")
    return laws[0]


def plain_law(report: Report, taker: str) -> Law:
    """The law shown, for a screen that takes one population."""
    if isinstance(law := best_law(report), Mixture):
        raise InputError(f"{taker} cannot take the {_named(law)} law: choose a law of one population first")
    return law


def _named(law: Law) -> str:
    return "Weibull 3P" if isinstance(law, Weibull) and law.location else law_title(law.name)


def _time_of_interest(report: Report, law: Law) -> str:
    given = report.inputs.get("time")
    return given.text if given else number(min(max(law.time_at(0.9), 0.0), 1e300), 3)


def to_law(report: Report, into: Inputs) -> Handed:
    law = plain_law(report, "a law screen")
    values = {name: _text(value) for name, value in law.given.items()} | {"time": _time_of_interest(report, law)}
    return Handed(
        Inputs(values, report.unit.name, pins=into.pins), f"The {_named(law)} fit{report.whose} is filled in."
    )


def to_replacement(report: Report, into: Inputs) -> Handed:
    plain = [law for law in report.subjects if isinstance(law, Weibull) and not law.location]
    if not plain:
        raise InputError("Replacement takes a two-parameter Weibull law: choose or fit one first")
    shown, done = best_law(report), f"The Weibull law{report.whose} is filled in: now give your own costs."
    if shown is not plain[0]:
        done = f"Replacement needs the Weibull fit, so it took that, not the {_named(shown)} shown. Give your costs."
    if report.notes:
        done += f" Mind the {counted(len(report.notes), 'note')} on the screen that it came from."
    # The example's costs are made up, and would give advice that looks like the user's own.
    costs = {name: text for name, text in into.values.items() if name.endswith("_cost") and not into.example}
    values = {name: _text(value) for name, value in plain[0].given.items()} | costs
    return Handed(Inputs(values, report.unit.name), done, "planned_cost")


def _part(name: str, law: Law, factor: float = 1.0) -> str:
    """A law as a line of a system, with its times multiplied by a factor."""
    given = dict(law.given)
    for parameter in law.declared:
        if parameter.name in given:
            power = -given["shape"] if parameter.dimension is None else parameter.dimension
            given[parameter.name] *= factor**power
    if law.name == "lognormal":
        given["mu"] += math.log(factor)
    return f"{name} = {law.name}({', '.join(f'{key}={_text(value)}' for key, value in given.items())})"


def to_system(report: Report, into: Inputs) -> Handed:
    """In place of the made-up example, the part starts a system of the user's own."""
    if found := [subject for subject in report.subjects if isinstance(subject, ModeFits)]:
        return _modes_to_system(found[0], report, into)
    law, unit = plain_law(report, "System"), into.unit or DEFAULT_UNIT
    if into.example or not into.text.strip():
        text = f"{_part('part1', law)}\nsystem = series(part1)\n"
        inputs = Inputs({"time": _time_of_interest(report, law)}, report.unit.name, text=text)
        return Handed(inputs, f"Started a system with the {_named(law)} law{report.whose} as part1.")
    if (factor := conversion(report.unit.name, unit)) is None:
        raise InputError(f"this law is in {report.unit.name} and the system is in {unit}, which do not convert")
    name = f"part{1 + max(map(int, re.findall(r'part([0-9]{1,9})', into.text)), default=0)}"
    text, joined = re.subn(r"^(system = series\(part\d+(?:, part\d+)*)\)$", rf"\1, {name})", into.text, flags=re.M)
    said = f"Added the {_named(law)} law{report.whose} as {name}" + ("" if factor == 1 else f", converted to {unit}")
    changed = replace(into, text=f"{_part(name, law, factor)}\n{text}", path="", example="", copy_of="")
    return Handed(changed, f"{said}, in series." if joined else f"{said}: name it in the system line.", "data")


def _modes_to_system(found: ModeFits, report: Report, into: Inputs) -> Handed:
    """Each mode is a part, since the whole is the modes in series."""
    if found.combined is None:
        raise InputError("a mode has no estimate, so the whole has no law to take")
    named = []
    for mode in found.modes:
        handed = to_system(replace(report, subjects=[mode.fit.law]), into)
        into = handed.inputs
        named.append(f"{mode.mode} as {into.text.partition(' ')[0]}")
    in_series = len(re.findall(rf"\b{into.text.partition(' ')[0]}\b", into.text)) > 1
    said = f"Added the modes {', '.join(named)}"
    return Handed(into, f"{said}, in series." if in_series else f"{said}: name them in the system line.", handed.focus)


def to_fit(report: Report, into: Inputs) -> Handed:
    """Failures as intervals; withdrawals suspended at midpoints, and survivors at the end."""
    table = next(subject for subject in report.subjects if isinstance(subject, LifeTable))
    start = np.concatenate([table.start, (table.start + table.end) / 2, table.end[-1:]])
    counts = np.concatenate([table.failures, table.withdrawn, table.survivors[-1:]])
    kept = np.flatnonzero(counts).tolist()
    ends = [exact(table.end[row]) if row < len(table.end) else "" for row in kept]
    rows = Table.typed(
        ("start", "end", "count"),
        ([exact(start[row]) for row in kept], ends, [exact(counts[row]) for row in kept]),
    )
    said = "The life table is here as interval data, with its survivors suspended."
    return Handed(Inputs(unit=report.unit.name, table=rows), said)


def to_forecast(report: Report, into: Inputs) -> Handed:
    """The table, with the answers given about it. The horizon starts at a quarter of the longest age."""
    from reltui.core.fleet.forecast import FORECAST_LAWS
    from reltui.reading.fleet.forecast import read_fleet

    assert isinstance(report.source, Table) and report.read_options is not None
    longest = read_fleet(report.source, report.read_options).data.data.longest
    values, said = {"horizon": number(longest / 4 or 1.0, 1)}, "The data are here: now give your own horizon."
    law = report.inputs["law"].text if "law" in report.inputs else "all"
    if law in ("all", *FORECAST_LAWS):
        values["law"] = law
    if law not in ("all", *FORECAST_LAWS) or "shape" in report.inputs:
        said = "The data are here, but not that law: give your horizon."
    inputs = Inputs(values, report.unit.name, report.source, options=report.read_options)
    return Handed(inputs, said, "horizon")


def to_availability(report: Report, into: Inputs) -> Handed:
    """An MTBF or an MTTR, converted to the unit of the figure that stays."""
    result, unit = report.subjects[0], into.unit or DEFAULT_UNIT
    assert isinstance(result, Mtbf | Mttr)
    name, value = ("mtbf", result.mtbf) if isinstance(result, Mtbf) else ("mttr", result.mttr)
    if value is None:
        raise InputError("with no failures there is no MTBF to take")
    if (factor := conversion(report.unit.name, unit)) is None:
        raise InputError(
            f"the {name.upper()} is in {report.unit.name} and availability is in {unit}: give both one unit"
        )
    what = "the pooled MTBF" if name == "mtbf" else "the MTTR"
    changed = replace(into, values={**into.values, name: _text(value * factor)}, example="")
    said = f"Took {what}." if factor == 1 else f"Took {what}, in {unit}."
    other = "mttr" if name == "mtbf" else "mtbf"
    if into.has_from_example(other):
        return Handed(changed, f"{said} The {other.upper()} is the example's: give yours.", other)
    return Handed(changed, said)


# Each hand-off, and the command that receives it. A fit goes to the screen of its own law.
HANDOFFS: dict[str, tuple[Callable[[Report, Inputs], Handed], str]] = {
    "to_law": (to_law, ""),
    "to_fit": (to_fit, "fit"),
    "to_availability": (to_availability, "availability"),
    "to_forecast": (to_forecast, "forecast"),
    "to_system": (to_system, "system"),
    "to_replacement": (to_replacement, "replacement"),
}
