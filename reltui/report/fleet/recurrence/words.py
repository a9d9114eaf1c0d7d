"""What a log of recurring failures means, and what to beware of in it."""

import math

import numpy as np

from reltui.core.fleet.own_trends import FEWEST_FAILURES
from reltui.core.fleet.recurrence import Recurrence
from reltui.core.numerics.confidence import critical_value
from reltui.report.model.digits import counted, number, percent
from reltui.report.model.report import (
    Unit,
    first_few,
)

_VERDICTS = {
    "improving": "Improving: failures come less often",
    "steady": "Steady: no trend with age shows",
    "wearing out": "Wearing out: failures come more often",
}
# With fewer failures, or systems, than this, the test and the bounds that rest on them are rough.
_FEW = 10
# Above this dispersion, 95% bounds that assume a Poisson process hold in under 85% of logs.
_UNEVEN = 2
# The normal approximation cannot be trusted for a smaller p-value.
_LEAST_P_VALUE = 1e-4
# A greater one would round to 100%.
_GREATEST_P_VALUE = 0.99


def how_often(p_value: float) -> str:
    return (
        "under 0.01%"
        if p_value < _LEAST_P_VALUE
        else percent(p_value, 2)
        if p_value < _GREATEST_P_VALUE
        else "over 99%"
    )


def clearest_first(fit: Recurrence) -> list[int]:
    """The systems that wear out, then those that improve, and then the rest, each with the clearest trend first."""
    kinds = [{"wearing out": 0, "improving": 1, "steady": 2, None: 3}[one.trend] for one in fit.by_system]
    return list(np.lexsort((-np.nan_to_num(abs(fit.own_tests.statistic)), np.array(kinds))).tolist())


def _systems_that_are(fit: Recurrence, trend: str) -> list[str]:
    return [_name(fit, place) for place in clearest_first(fit) if fit.by_system[place].trend == trend]


def _name(fit: Recurrence, place: int) -> str:
    name = str(fit.log.names[place])
    return f"system {name}" if name.isdigit() else name


def watch(name: str) -> str:
    return f"Watch {name}: it seems to fail more and more often, but that could still be chance."


def _suspect(fit: Recurrence) -> str | None:
    """In a fleet that is steady as a whole, a system whose own trend falls a little short of proof."""
    place = fit.own_tests.suspect(fit.confidence) if fit.trend == "steady" else None
    return None if place is None else _name(fit, place)


def _overruled(fit: Recurrence) -> bool:
    """Whether the Laplace test finds a trend that the robust one does not."""
    return fit.trend == "steady" and abs(fit.laplace or 0.0) > critical_value(fit.confidence)


def _rest_are_steady(fit: Recurrence) -> bool:
    """Whether some systems tested steady, and show no trend even when their statistics are pooled (Stouffer)."""
    rest = fit.own_tests.statistic[[one.trend == "steady" for one in fit.by_system]]
    return bool(abs(rest.sum()) < math.sqrt(len(rest)))


def verdict(fit: Recurrence) -> str:
    if fit.trend is None:
        return "Too few failures to judge a trend" if fit.failures else "No failures, so no trend to judge"
    wearing, improving = _systems_that_are(fit, "wearing out"), _systems_that_are(fit, "improving")
    if fit.systems == 1 and fit.trend == "steady" and (wearing or improving):
        return f"Probably {fit.by_system[0].trend}: the tests differ"
    if fit.systems > 1 and ((wearing and fit.trend != "wearing out") or (improving and fit.trend == "steady")):
        names, verb = (wearing, "wear") if wearing else (improving, "improve")
        which = f"{names[0]} {verb}s" if len(names) == 1 else f"{names[0]} and {len(names) - 1:,} more {verb}"
        return f"{fit.trend.capitalize()}{' overall' * (len(names) == 1)}, but {which}{' out' * bool(wearing)}"
    if len(wearing) == 1 and _rest_are_steady(fit):
        return f"Wearing out, but only {wearing[0]} shows it"
    if (suspect := _suspect(fit)) is not None and not _overruled(fit):
        return f"Steady overall, but watch {suspect}"
    return "No clear trend: failures come unevenly" if _overruled(fit) else _VERDICTS[fit.trend]


def reading(fit: Recurrence, unit: Unit) -> list[str]:
    sentences, mcf, law = [], fit.mcf, fit.power_law
    if fit.robust:
        chance = how_often(fit.robust.p_value)
        sentences.append(
            f"If the rate were steady, a trend this strong, up or down, would show in {chance} of such logs."
        )
        if fit.robust.dispersion > 1:
            sentences[0] += (
                " That is the test Z, which allows for how unevenly the failures come, as Laplace's U does not."
            )
    if (suspect := _suspect(fit)) is not None:
        sentences.insert(0, watch(suspect))
    if fit.failures:
        seen = ", at the ages that were observed" if fit.unobserved else ""
        sentences.append(
            f"By {unit.of(mcf.time[-1])}, a system has had M = {number(mcf.mean[-1], 3)} failures on average{seen}."
        )
    if law:
        sentences.append(
            "The power law expects λ·t^β failures by age t: β above 1 is wear, and below 1 improvement. "
            f"Its MTBF is that of one system at {unit.of(law.age)}. Bounds are at {percent(fit.confidence)}."
        )
    return sentences


def _doubt(fit: Recurrence) -> list[str]:
    """The one caution, if any, about what the power law and the Laplace test assume."""
    law, dispersion = fit.power_law, fit.robust.dispersion if fit.robust else 1.0
    scatter = f"The failures vary {number(dispersion, 3)} times as much as independent ones at a steady rate would"
    narrow = ", so the bounds on β and the MTBF may be too narrow." if law else "."
    if _overruled(fit):
        seeming = "wear" if (fit.laplace or 0.0) > 0 else "improvement"
        return [f"What looks like {seeming} may be only bursts or uneven gaps. {scatter}{narrow}"]
    if law is None or fit.trend is None:
        return []
    low, high = law.beta_bounds
    by_law = "wearing out" if low > 1 else "improving" if high < 1 else "steady"
    if fit.trend == "steady" and dispersion > _UNEVEN:
        seeming = "" if by_law == "steady" else f" The bounds on β say {by_law}, but that may be only the unevenness."
        return [f"Failures come unevenly: trust β and the MTBF less than their bounds suggest. {scatter}.{seeming}"]
    if by_law != fit.trend:
        return [
            f"The bounds on β say {by_law}, and the trend test {fit.trend}. The evidence is borderline, "
            "the rate both falls and rises, or the systems are unlike: look at the graph."
        ]
    return []


def _own_trends(fit: Recurrence) -> list[str]:
    """The systems whose trend is not the fleet's."""
    notes = []
    for trend in ("wearing out", "improving"):
        if not (names := _systems_that_are(fit, trend)) or trend == fit.trend:
            continue
        if fit.systems == 1:
            notes.append(
                f"The system's own test says {trend}, though Z does not. Z takes the uneven gaps that a trend causes "
                "for chance, and so misses many trends in one system: look at the graph."
            )
        else:
            notes.append(
                f"Unlike the fleet, {first_few(names)} {'is' if len(names) == 1 else 'are'} {trend}: see Systems. "
                "M, β and the MTBF are averages over systems that are not alike."
            )
    return notes


def _unobserved(fit: Recurrence, unit: Unit) -> list[str]:
    notes, gaps = [], fit.unobserved
    if gaps and not gaps[0][0]:
        first, gaps = unit.of(gaps[0][1]), gaps[1:]
        notes.append(f"M counts only the failures after age {first}. No system was observed before that.")
    if gaps:
        spans = first_few([f"from {number(low)} to {unit.of(high)}" for low, high in gaps])
        notes.append(f"M is too low after a gap in which no system was observed. That is at ages {spans}.")
    return notes


def cautions(fit: Recurrence, unit: Unit, end: float | None) -> list[str]:
    log, notes = fit.log, [*_own_trends(fit), *_unobserved(fit, unit)]
    if fit.reason:
        notes.append(fit.reason)
    if 0 < fit.failures < _FEW:
        notes.append(f"With only {counted(fit.failures, 'failure')}, a trend is hard to tell.")
    notes += [] if fit.systems == 1 and _own_trends(fit) else _doubt(fit)
    if fit.trend in ("improving", "wearing out") and np.ptp(log.entries) and fit.systems < _FEW:
        notes.append("The trend may be only a difference between the systems, since they entered at different ages.")
    if fit.failures and 1 < fit.systems < _FEW:
        notes.append(f"With only {fit.systems} systems, trust M less than its bounds suggest.")
    elif fit.failures and fit.systems > 1 and fit.mcf.watched[-1] < _FEW / 2:
        notes.append(f"The curve's end rests on only {counted(fit.mcf.watched[-1], 'system')}.")
    unclosed = counted(int(log.unclosed.sum()), "system")
    if log.unclosed.any() and log.ends_at_failure:
        notes.append(
            f"For {unclosed}, the last failure ended the observation. If they ran on after it, M and β are too high. "
            "The trend test leaves those failures out."
        )
    elif not log.unclosed.any() and end is not None:
        notes.append("Every system has an end of its own, so the one given was not used.")
    return notes


def explanations(fit: Recurrence, unit: Unit, end: float | None) -> list[str]:
    log, law, notes = fit.log, fit.power_law, []
    if law and law.lambda_ is None:
        notes.append("λ is beyond the range of numbers in this unit of time.")
    if fit.failures and fit.systems == 1:
        notes.append("With one system, M has no bounds. They come from the differences between systems.")
    if log.has_late_entry:
        notes.append(
            f"Late entry: {counted(int(np.count_nonzero(log.entries)), 'system')} came under observation when not new. "
            "Each is at risk only after its entry, and the trend test compares old systems with young ones."
        )
    if fit.failures and fit.systems > 1:
        notes.append(
            f"Systems lists the own trend of each system with {FEWEST_FAILURES} failures or more. "
            "The more are tested, the clearer a trend must be, so that none is named by chance."
        )
    if log.unclosed.any() and not log.ends_at_failure:
        unclosed = counted(int(log.unclosed.sum()), "system")
        notes.append(f"For {unclosed} with no end, observation ended at {unit.of(end)}.")
    return notes
