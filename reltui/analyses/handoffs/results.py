"""A fitted law, a life table or a mean as the inputs of another analysis."""

import math
import re
from dataclasses import replace

import numpy as np

from reltui.analyses import analysis
from reltui.analyses.declaration.fields import CONFIDENCE, read_field
from reltui.analyses.declaration.inputs import Inputs
from reltui.analyses.handoffs.forecast import FORECAST, forecast_as_spares
from reltui.analyses.handoffs.transfer import Source, Transfer
from reltui.analyses.laws import rescaled
from reltui.core.checks import HUGE
from reltui.core.decisions.wear_out import least_shape
from reltui.core.empirical.life_table import LifeTable
from reltui.core.empirical.repairable import Availability, Mtbf, Mttr
from reltui.core.errors import InputError
from reltui.core.laws import law_title
from reltui.core.laws.law import Law
from reltui.core.laws.mixtures import Mixture
from reltui.core.laws.weibull import Weibull
from reltui.core.life.compare.modes import ModeFits
from reltui.core.life.fit import LifeFit
from reltui.reading.table.table import Table
from reltui.reading.typed.units import conversion
from reltui.report.model.digits import counted, exact, number
from reltui.report.model.evidence import Evidence
from reltui.report.model.report import Report, Unit

POOLED_MTBF, MTTR, MEAN_LIFE = Source("mtbf", "pooled MTBF"), Source("mttr", "MTTR"), Source("fit", "mean life")


def _text(value: float) -> str:
    """Two more digits than are shown, so that the next screen's results round the same way."""
    return number(value, 8)


def _laws(report: Report) -> list[Law]:
    """The laws that were fitted or given. The first is the one that the report shows."""
    found = (subject.law if isinstance(subject, LifeFit) else subject for subject in report.subjects)
    return [law for law in found if isinstance(law, Law)]


def best_law(report: Report) -> Law:
    if not (laws := _laws(report)):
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
    return given.text if given else number(min(max(law.time_at(0.9), 0.0), HUGE), 3)


def _fit_of(report: Report, law: Law) -> LifeFit | None:
    return next((fit for fit in report.subjects if isinstance(fit, LifeFit) and fit.law is law), None)


def _is_plain_weibull(law: Law) -> bool:
    return isinstance(law, Weibull) and not law.location


def _shape_evidence(report: Report, law: Law) -> Evidence | None:
    """The adjusted lower bound on a two-parameter Weibull shape, unless the user gave that shape."""
    if (fit := _fit_of(report, law)) is None:
        return report.evidence
    if not _is_plain_weibull(law) or fit.model.shape_given:
        return None
    given = report.inputs.get(CONFIDENCE.name)
    confidence, _ = read_field(CONFIDENCE, given.text if given else CONFIDENCE.default)
    return Evidence("shape", "shape_low", _text(least_shape(fit, confidence)))


def to_law(report: Report, into: Inputs) -> Transfer:
    law = plain_law(report, "a law screen")
    values = {name: _text(value) for name, value in law.given.items()} | {"time": _time_of_interest(report, law)}
    inputs = Inputs(values, report.unit.name, pins=into.pins, evidence=_shape_evidence(report, law))
    return Transfer(inputs, f"The {_named(law)} fit{report.whose} is filled in.")


def to_replacement(report: Report, into: Inputs) -> Transfer:
    plain = [law for law in _laws(report) if _is_plain_weibull(law)]
    if not plain:
        raise InputError("Replacement takes a two-parameter Weibull law: choose or fit one first")
    shown, done = best_law(report), f"The Weibull law{report.whose} is filled in: now give your own costs."
    if shown is not plain[0]:
        done = f"Replacement needs the Weibull fit, so it took that, not the {_named(shown)} shown. Give your costs."
    if report.cautions:
        done += f" Mind the {counted(len(report.cautions), 'note')} on the screen that it came from."
    # The example's costs are made up, and would give advice that looks like the user's own.
    costs = {
        name: text for name, text in into.values.items() if name.endswith("_cost") and name not in into.from_example
    }
    values = {name: _text(value) for name, value in plain[0].given.items()} | costs
    if evidence := _shape_evidence(report, plain[0]):
        values[evidence.name] = evidence.text
    return Transfer(Inputs(values, report.unit.name, evidence=evidence), done, "planned_cost")


def _part(name: str, law: Law) -> str:
    """A law as a line of a system."""
    return f"{name} = {law.name}({', '.join(f'{key}={_text(value)}' for key, value in law.given.items())})"


def to_system(report: Report, into: Inputs) -> Transfer:
    """In place of the made-up example, the part starts a system of the user's own."""
    if found := [subject for subject in report.subjects if isinstance(subject, ModeFits)]:
        return _modes_to_system(found[0], report, into)
    law, unit = plain_law(report, "System"), analysis("system").unit_on_screen(into)
    if into.example or not into.text.strip():
        text = f"{_part('part1', law)}\nsystem = series(part1)\n"
        inputs = Inputs({"time": _time_of_interest(report, law)}, report.unit.name, text=text)
        return Transfer(inputs, f"Started a system with the {_named(law)} law{report.whose} as part1.")
    if (factor := conversion(report.unit.name, unit)) is None:
        raise InputError(f"this law is in {report.unit.name} and the system is in {unit}, which do not convert")
    name = f"part{1 + max(map(int, re.findall(r'part([0-9]{1,9})', into.text)), default=0)}"
    text, joined = re.subn(r"^(system = series\(part\d+(?:, part\d+)*)\)$", rf"\1, {name})", into.text, flags=re.M)
    message = f"Added the {_named(law)} law{report.whose} as {name}" + ("" if factor == 1 else f", converted to {unit}")
    changed = into.edited(text=f"{_part(name, rescaled(law, factor))}\n{text}")
    return Transfer(changed, f"{message}, in series." if joined else f"{message}: name it in the system line.", "data")


def _modes_to_system(found: ModeFits, report: Report, into: Inputs) -> Transfer:
    """Each mode is a part, since the whole is the modes in series."""
    if found.combined is None:
        raise InputError("a mode has no estimate, so the whole has no law to take")
    named = []
    for mode in found.modes:
        transfer = to_system(replace(report, subjects=[mode.fit]), into)
        into = transfer.inputs
        named.append(f"{mode.mode} as {into.text.partition(' ')[0]}")
    in_series = len(re.findall(rf"\b{into.text.partition(' ')[0]}\b", into.text)) > 1
    message = f"Added the modes {', '.join(named)}"
    return Transfer(
        into, f"{message}, in series." if in_series else f"{message}: name them in the system line.", transfer.focus
    )


def to_fit(report: Report, into: Inputs) -> Transfer:
    """Failures as intervals; withdrawals suspended at midpoints, and survivors at the end."""
    table = next(subject for subject in report.subjects if isinstance(subject, LifeTable))
    start = np.concatenate([table.start, (table.start + table.end) / 2, table.end[-1:]])
    counts = np.concatenate([table.failures, table.withdrawn, table.survivors[-1:]])
    nonzero = np.flatnonzero(counts).tolist()
    ends = [exact(table.end[row]) if row < len(table.end) else "" for row in nonzero]
    rows = Table.typed(
        ("start", "end", "count"),
        ([exact(start[row]) for row in nonzero], ends, [exact(counts[row]) for row in nonzero]),
    )
    message = "The life table is here as interval data, with its survivors suspended."
    return Transfer(Inputs(unit=report.unit.name, table=rows), message)


def to_forecast(report: Report, into: Inputs) -> Transfer:
    """The fields that go with the fit's data set. The horizon starts at a quarter of the longest age."""
    from reltui.core.fleet.forecast import FORECAST_LAWS
    from reltui.reading.fleet.forecast import read_fleet

    assert isinstance(report.source, Table) and report.read_options is not None
    if report.read_options.units:
        raise InputError("a forecast cannot take the sample's size from Units: add the survivors to the table")
    longest = read_fleet(report.source, report.read_options).data.data.longest
    values, message = {"horizon": number(longest / 4 or 1.0, 1)}, "The data are here: now give your own horizon."
    law = report.inputs["law"].text if "law" in report.inputs else "all"
    if law in ("all", *FORECAST_LAWS):
        values["law"] = law
    if law not in ("all", *FORECAST_LAWS) or "shape" in report.inputs:
        message = "The data are here, but not that law: give your horizon."
    return Transfer(Inputs(values), message, "horizon")


def _without(inputs: Inputs, *names: str) -> Inputs:
    return replace(inputs, values={name: text for name, text in inputs.values.items() if name not in names})


def _pooled_mtbf(result: Mtbf) -> float:
    if result.mtbf is None:
        raise InputError("with no failures there is no MTBF to take")
    return result.mtbf


def to_availability(report: Report, into: Inputs) -> Transfer:
    """An MTBF or an MTTR, converted to the unit of the figure that stays. An MTBF brings the MTTR typed beside it."""
    if isinstance(result := report.subjects[-1], Availability):
        values = {"mtbf": _text(result.mtbf), "mttr": _text(result.mttr)}
        return Transfer(Inputs(values, report.unit.name), "Took the pooled MTBF, and the MTTR typed beside it.")
    assert isinstance(result, Mtbf | Mttr)
    if isinstance(result, Mtbf):
        name, other, source, value = "mtbf", "mttr", POOLED_MTBF, _pooled_mtbf(result)
    else:
        name, other, source, value = "mttr", "mtbf", MTTR, result.mttr
    unit = analysis("availability").unit_on_screen(_without(into, name))
    if (factor := conversion(report.unit.name, unit)) is None:
        raise InputError(
            f"the {name.upper()} is in {report.unit.name} and the {other.upper()} in {unit}: give both one unit"
        )
    changed = replace(into, values={**into.values, name: _text(value * factor)}, unit=unit, example="")
    message = f"Took the {source.figure}." if factor == 1 else f"Took the {source.figure}, in {unit}."
    if other in into.from_example:
        return Transfer(changed, f"{message} The {other.upper()} is the example's: give yours.", other)
    return Transfer(changed, message)


def to_spares(report: Report, into: Inputs) -> Transfer:
    """A pooled MTBF or a fit's mean life, with the number of failures that it came from, or a whole forecast.

    If a mean cannot be put in the period's unit, the period is emptied.
    """
    if report.analysis == FORECAST.command:
        return forecast_as_spares(report)
    if report.subjects and isinstance(pooled := report.subjects[0], Mtbf):
        mean, failures, source = _pooled_mtbf(pooled), pooled.failures, POOLED_MTBF
    else:
        law = best_law(report)
        fit = _fit_of(report, law)
        assert fit
        mean, failures, source = law.mean, fit.data.failures, MEAN_LIFE
        if not 0 < mean < math.inf:
            raise InputError(f"the {law_title(law.name)} fit has no finite mean life, so it gives no rate")
    others = _without(into, "rate", "mtbf")
    values, unit, remark = dict(others.values), analysis("spares").unit_on_screen(others), ""
    if (factor := conversion(report.unit.name, unit)) is None:
        unit, factor, remark = report.unit.name, 1.0, f": now give the period in {report.unit.name}"
        values["time"] = ""
    elif factor != 1:
        remark = f", converted from {report.unit.name}"
    estimate = f"{Unit(unit).of(mean * factor)} from {counted(failures, 'failure')}"
    message = f"Took the {source.figure}{report.whose}, {estimate}{remark}."
    evidence = Evidence("mtbf", "failures", str(failures))
    values |= {"mtbf": _text(mean * factor), evidence.name: evidence.text}
    taken = replace(into, values=values, unit=unit, evidence=evidence)
    labels = {"units": "number of units", "time": "period"}
    if left := [label for name, label in labels.items() if name in into.from_example and values[name]]:
        message += f" Still the example's: the {' and the '.join(left)}."
    return Transfer(replace(taken, example=""), message)


def if_rate_varies(report: Report) -> str:
    if report.analysis == FORECAST.command or isinstance(report.subjects[0], Mtbf):
        return ""
    law = best_law(report)
    if law.ageing == "constant" and not law.given.get("location"):
        return ""
    return (
        f"The {law_title(law.name)} fit has no constant rate. One failure in each mean life holds only in the long "
        "run, once the units' ages are well mixed. If many units have not failed, the mean life is less sure than "
        "the stock allows for. For the coming period of a fleet whose ages you know, use the Forecast tab."
    )
