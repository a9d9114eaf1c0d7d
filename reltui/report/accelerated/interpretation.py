"""What an accelerated fit means, in sentences."""

from collections.abc import Sequence

from reltui.core.accelerated.fit import AcceleratedFit
from reltui.core.accelerated.model_checks import Check
from reltui.core.life.fit import LifeFit
from reltui.core.numerics.chi_square import LEVEL
from reltui.core.numerics.confidence import CLEAR_LEAD
from reltui.report.accelerated.summary import StressSummary, level_text, stress_text
from reltui.report.life.across_laws import too_early
from reltui.report.life.bounds import FEW_FAILURES, brackets_sentence
from reltui.report.model.digits import counted, number, percent
from reltui.report.model.report import Unit

_TOO_FEW = "there are too few failures for a test"


def _rejects(check: Check) -> bool:
    return check.adjusted_p_value is not None and check.adjusted_p_value < LEVEL


def verdict(fit: AcceleratedFit, doubt: str) -> str:
    """`doubt` is any verdict on the range across laws."""
    if fit.law is None:
        return "These data give no estimate"
    shape, relation = fit.checks["same_shape"], fit.checks["relation"]
    if _rejects(relation):
        return "The levels do not follow this relation"
    if _rejects(shape):
        return "The shape differs between the levels"
    if relation.adjusted_p_value is None:
        return "These levels cannot check the relation"
    return doubt or (
        "The levels agree with this relation" if shape.reason else "The levels tested agree with the model"
    )


def _shape_sentence(check: Check) -> str:
    if check.adjusted_p_value is None:
        return f"Whether the levels share one shape cannot be checked: {check.reason or _TOO_FEW}."
    if _rejects(check):
        return (
            f"The shape differs between levels (p = {number(check.adjusted_p_value, 2)}): distrust the life in use. "
            "Stress should only speed the clock. Here it changes the scatter too, as a new way of failing would."
        )
    return (
        f"The levels can share one shape (p = {number(check.adjusted_p_value, 2)}): "
        "their lives scatter alike, as they should if stress only speeds the clock."
    )


def _relation_sentence(check: Check) -> str:
    if check.adjusted_p_value is None:
        return f"The relation is taken on trust: {check.reason or _TOO_FEW}."
    if _rejects(check):
        return (
            f"The levels stray from the line (p = {number(check.adjusted_p_value, 2)}): distrust the life in use. "
            "Try another relation, or look for a stress that was left out, or for a level that fails in another way."
        )
    return (
        f"The relation fits the levels (p = {number(check.adjusted_p_value, 2)}): "
        "their lives lie as near to its line as chance would put them."
    )


def _check_sentences(fit: AcceleratedFit, rejected: bool) -> list[str]:
    sentences = {"relation": _relation_sentence, "same_shape": _shape_sentence}
    return [say(fit.checks[name]) for name, say in sentences.items() if _rejects(fit.checks[name]) == rejected]


def reading(summary: StressSummary, fits: Sequence[LifeFit], unit: Unit, about_range: list[str]) -> list[str]:
    fit, options = summary.fit, summary.options
    if fit.law is None:
        return []
    harshest = int(summary.factors.argmax())
    said = [
        f"At {summary.use_text}, {percent(1 - options.target)} of units fail by "
        f"{number(summary.in_use.target['time'], 3)} {unit.short}.",
        *about_range,
        f"Units age {number(summary.factors[harshest], 3)} times as fast at "
        f"{level_text(fit.data, fit.data.levels[harshest])}: that is this level's acceleration factor.",
        *_check_sentences(fit, rejected=False),
    ]
    if not any(summary.beyond.values()):
        said.append("The use level lies within the levels that were tested.")
    if len(fits) > 1:
        title = summary.in_use.fit.model.title
        said.append(f"{title} is shown. To replace Weibull, a law must beat it by over {CLEAR_LEAD:g} in AICc.")
    sides = "" if options.sided == "both" else " Whether a stress has an effect is still judged by two-sided bounds."
    return [*said, brackets_sentence(summary.in_use) + sides]


def cautions(summary: StressSummary, fits: Sequence[LifeFit]) -> list[str]:
    fit = summary.fit
    if fit.law is None:
        return list(dict.fromkeys(one.reason for one in fits if one.reason))
    early = too_early(summary.in_use, fit.is_beyond_data(summary.options.target))
    notes = [
        *_check_sentences(fit, rejected=True),
        *_effects(summary),
        *filter(None, [early]),
        *_extrapolation(summary),
    ]
    if (failures := fit.data.life.failures) < FEW_FAILURES:
        notes.append(f"With only {counted(failures, 'failure')}, the bounds and the checks are rough.")
    if assumed := summary.in_use.fit.model.assumes:
        notes.append(f"This law assumes {assumed}, and its bounds leave out the doubt about that.")
    return notes


def explanations(summary: StressSummary, fits: Sequence[LifeFit]) -> list[str]:
    if summary.fit.law is None:
        return []
    return [f"{other.model.title} has no estimate. {other.reason}" for other in fits if other.law is None]


def _effects(summary: StressSummary) -> list[str]:
    notes = []
    for stress in summary.fit.data.stresses:
        b, (low, high) = summary.fit.coefficients[stress.name], summary.two_sided[stress.name]
        if low < 0 < high:
            notes.append(f"The test does not show that {stress.name} changes life. Its coefficient could be 0.")
        elif (stress.relation == "arrhenius" and b < 0) or (stress.relation == "power" and b > 0):
            notes.append(f"Life grows longer as {stress.name} rises, which is unusual. Check the column.")
    return notes


def _extrapolation(summary: StressSummary) -> list[str]:
    fit, notes = summary.fit, []
    for stress, tested in zip(fit.data.stresses, fit.data.levels.T, strict=True):
        use, failing = fit.use[stress.name], tested[fit.data.failures > 0]
        if widths := summary.beyond[stress.name]:
            side, nearest = ("below", tested.min()) if use < tested.min() else ("above", tested.max())
            gap = f"{number(abs(use - nearest), 4)} {stress.unit}".strip()
            notes.append(
                f"Use is {gap} {side} {'the levels' if stress.unit else f'every {stress.name}'} tested. "
                f"The line is extended past {stress_text(stress, nearest)} by {percent(widths, 2)} of the span that "
                "was tested. The bounds hold only if the relation and the way of failing stay the same that far."
            )
        elif not failing.min() <= use <= failing.max():
            side, nearest = ("below", failing.min()) if use < failing.min() else ("above", failing.max())
            notes.append(
                f"No unit failed {side} {stress_text(stress, nearest)}. "
                f"The life at {stress_text(stress, use)} rests on the relation holding that far."
            )
    return notes
