"""The verdict on groups: whether they differ, and which is the worst or the best where the data show it."""

import math
from typing import NamedTuple

from reltui.core.life.compare.groups import Comparison, Group
from reltui.core.life.compare.log_rank import log_rank
from reltui.core.numerics.chi_square import LEVEL, ChiSquareTest
from reltui.report.laws.notation import b_life
from reltui.report.life.summary import FitOptions
from reltui.report.model.report import if_it_fits


class Standing(NamedTuple):
    verdict: str
    # The group that the verdict holds to be the worst, if any.
    worst: str | None = None


def rejects(test: ChiSquareTest | None) -> bool:
    return test is not None and test.p_value < LEVEL


def life_of(group: Group, options: FitOptions) -> float:
    """The B-life, by which a group with no estimate comes last."""
    return group.fit.law.time_at(options.target) if group.fit.law else math.inf


def by_failures(found: Comparison) -> list[tuple[Group, float]]:
    """Each group and the failures expected of it, from the group that failed least for its exposure."""
    assert found.log_rank
    met = [row for row in zip(found.groups, found.log_rank.expected, strict=True) if row[1]]
    return sorted(met, key=lambda row: row[0].fit.data.failures / row[1])


def standing(found: Comparison, options: FitOptions) -> Standing:
    """The log-rank test decides, as it assumes no law. It is blind to curves that cross, which the others see."""
    deciding = found.log_rank or found.same_law
    if deciding is None:
        return Standing("The groups cannot be compared")
    if not rejects(deciding):
        if rejects(found.same_law):
            return Standing("The groups may differ: the tests disagree")
        if found.log_rank is None and len(found.tested) < len(found.groups):
            return Standing("No clear difference among those tested")
        return Standing("No clear difference between the groups")
    return _by_log_rank(found) if found.log_rank and not rejects(found.same_shape) else _by_life(found, options)


def _by_log_rank(found: Comparison) -> Standing:
    """The worst or the best is named outright only if it differs from its nearest rival."""
    ranked = [group for group, _ in by_failures(found)]
    best, worst = ranked[0].group, ranked[-1].group
    if len(ranked) == 2:
        return Standing(if_it_fits(f"Group {best} outlasts group {worst}", f"{best} outlasts {worst}"), worst)
    tests = (log_rank([group.fit.data for group in pair]) for pair in (ranked[:2], ranked[-2:]))
    is_best, is_worst = (not isinstance(test, str) and rejects(test) for test in tests)
    if is_worst:
        alone = if_it_fits(f"Group {worst} fails soonest", f"{worst} fails soonest")
        return Standing(if_it_fits(f"{worst} fails soonest; {best} lasts longest", alone) if is_best else alone, worst)
    if is_best:
        return Standing(if_it_fits(f"Group {best} lasts longest", f"{best} lasts longest"))
    return _probably(worst)


def _by_life(found: Comparison, options: FitOptions) -> Standing:
    """Where the shapes differ, no group need be the worst at every age, so the verdict speaks only of the B-life."""
    life = b_life(options.target)
    ranked = sorted((group for group in found.groups if group.fit.law), key=lambda group: life_of(group, options))
    if len(ranked) < 2:
        return Standing("The groups differ by more than chance")
    best, worst = ranked[-1].group, ranked[0].group
    lead = "Shapes differ: " if rejects(found.same_shape) else "Group "
    for name, word, pair in ((worst, "shortest", ranked[:2]), (best, "longest", ranked[-2:])):
        if _is_shorter(pair[0], pair[1], options):
            claim = f"{name} has the {word} {life}"
            return Standing(if_it_fits(lead + claim, claim), worst)
    if not rejects(found.same_shape):
        return _probably(worst)
    if not rejects(found.log_rank):
        return Standing("The groups differ, also in how they age")
    most = by_failures(found)[-1][0].group
    return Standing(if_it_fits(f"Shapes differ; {most} fails most overall", f"{most} fails most overall"))


def _probably(worst: str) -> Standing:
    return Standing(if_it_fits(f"The groups differ: {worst} may be worst", f"{worst} may be the worst"), worst)


def _is_shorter(one: Group, other: Group, options: FitOptions) -> bool:
    """Whether the gap between two B-lives exceeds its margin, found from their own bounds as by Zou and Donner."""
    first, second = (group.fit.time_bounds(options.target, 1 - LEVEL, options.bounds, "both") for group in (one, other))
    if first is None or second is None:
        return False
    shorter, longer = life_of(one, options), life_of(other, options)
    return longer - shorter > math.hypot(first[1] - shorter, longer - second[0])
