"""Life data in groups: one kind of law fitted to each, and tests of whether the groups differ."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import ArrayLike

from reltui.core import checks
from reltui.core.errors import InputError
from reltui.core.life.choice import shown_fit
from reltui.core.life.compare.labels import BLANK, Labels, Sample, check_few, given_labels, sample_of
from reltui.core.life.compare.log_rank import LogRank, log_rank
from reltui.core.life.compare.same_shape import shared_shape_likelihood
from reltui.core.life.data import LifeData
from reltui.core.life.fit import FITTED_LAWS, LifeFit, best_first, fit_law, fit_model, rank_laws
from reltui.core.life.models import MODELS, REFERENCE
from reltui.core.numerics.chi_square import ChiSquareTest, likelihood_ratio_test
from reltui.core.optional import MaybeNone
from reltui.core.progress import Progress, no_progress, portion


@dataclass(frozen=True, eq=False)
class Group:
    """`fit` is of the law that all the groups share. `fits` has every law that was tried, in AICc order."""

    group: str
    fit: LifeFit
    fits: tuple[LifeFit, ...] = field(repr=False)


@dataclass(frozen=True, eq=False)
class Comparison:
    """A test that cannot be made is None, and `not_tested` has the reason under its name.

    The two likelihood-ratio tests are of the groups in `tested`: those that have an estimate.
    """

    law: str
    groups: tuple[Group, ...]
    log_rank: LogRank | MaybeNone
    same_law: ChiSquareTest | MaybeNone
    same_shape: ChiSquareTest | MaybeNone
    not_tested: dict[str, str]
    tested: tuple[str, ...]
    # The law fitted to all the units as one sample.
    pooled: LifeFit = field(repr=False)
    # Those that the tests compare, under "separate", "same_law" and "same_shape".
    log_likelihoods: dict[str, float] = field(repr=False)


def fit_laws(data: LifeData, law: str, method: str, shape: float | None, progress: Progress) -> tuple[LifeFit, ...]:
    """One law, or with "all" every law in AICc order."""
    if law == "all":
        return tuple(rank_laws(data, method, shape, progress))
    if (model := MODELS[checks.one_of("law", law, FITTED_LAWS)]).is_mixture:
        problem = f"{model.name} has two populations of its own, and is not fitted by group or mode: choose another law"
        raise InputError(problem, field="law")
    return (fit_law(data, law, method, shape, progress),)


def compare(
    sample: Sample,
    labels: Labels,
    law: str = "all",
    method: str = "mle",
    shape: float | None = None,
    progress: Progress = no_progress,
) -> Comparison:
    present = sample.counts > 0
    checks.each_row("groups", (labels.codes != BLANK) | ~present, "the group is blank")
    names, codes = labels.only(present)
    check_few("groups", names, "groups")
    if len(names) < 2:
        raise InputError(f'every unit is in the group "{names[0]}", so there is nothing to compare', field="groups")
    ranked = [
        fit_laws(sample.data(codes == code), law, method, shape, portion(progress, code, len(names) + 1))
        for code in range(len(names))
    ]
    if law == "all":
        law = _shared_law(sample, Labels(names, codes), ranked)
    groups = tuple(Group(name, _of_law(fits, law), fits) for name, fits in zip(names, ranked, strict=True))

    model = groups[0].fit.model
    maxima = [group.fit if method == "mle" else fit_model(group.fit.data, model) for group in groups]
    tested = [code for code, fit in enumerate(maxima) if fit.law]
    compared: dict[str, float] = {}
    ranks = log_rank([group.fit.data for group in groups])
    same_law, same_shape = _ratio_tests([maxima[code] for code in tested], sample, np.isin(codes, tested), compared)
    tests = {"log_rank": ranks, "same_law": same_law, "same_shape": same_shape}
    return Comparison(
        law,
        groups,
        None if isinstance(ranks, str) else ranks,
        None if isinstance(same_law, str) else same_law,
        None if isinstance(same_shape, str) else same_shape,
        {name: test for name, test in tests.items() if isinstance(test, str)},
        tuple(names[code] for code in tested),
        fit_model(sample.data(), model, method),
        compared,
    )


def _of_law(fits: Sequence[LifeFit], law: str) -> LifeFit:
    return next(fit for fit in fits if fit.name == law)


def _shared_law(sample: Sample, labels: Labels, ranked: Sequence[Sequence[LifeFit]]) -> str:
    """The law that one fit's rule would show, judged on the groups where Weibull, or else any law, is estimated."""
    judged = [code for code, fits in enumerate(ranked) if _of_law(fits, REFERENCE.name).law]
    judged = judged or [code for code, fits in enumerate(ranked) if any(fit.law for fit in fits)]
    if not judged:
        return REFERENCE.name
    data, candidates = sample.data(np.isin(labels.codes, judged)), []
    for first in ranked[judged[0]]:
        fits = [_of_law(ranked[code], first.name) for code in judged]
        if all(fit.law for fit in fits):
            total = sum(fit.log_likelihood or 0.0 for fit in fits)
            # The groups' fits are scored as a single model of all their units.
            others = (len(fits) - 1) * first.free_parameters
            candidates.append(replace(first, data=data, log_likelihood=total, extra_parameters=others))
    shown = shown_fit(best_first(candidates))
    return shown.name if shown else REFERENCE.name


def _ratio_tests(
    fits: Sequence[LifeFit], sample: Sample, rows: checks.Mask, compared: dict[str, float]
) -> tuple[ChiSquareTest | str, ChiSquareTest | str]:
    """The tests of one law and of one shape. The log-likelihoods that they compare are put in `compared`."""
    if len(fits) < 2:
        reason = "It needs two groups that have an estimate."
        return reason, reason
    model = fits[0].model
    if model.has_location:
        reason = f"Its χ² law does not hold for {model.title}, which estimates a first age of failure."
        return reason, reason
    compared["separate"] = sum(fit.log_likelihood or 0.0 for fit in fits)

    def against(name: str, restricted: float | None, shared: int) -> ChiSquareTest | str:
        if restricted is None:
            return "The likelihood of the groups together has no peak."
        compared[name] = restricted
        return likelihood_ratio_test(restricted, compared["separate"], shared * (len(fits) - 1))

    same_law = against("same_law", fit_model(sample.data(rows), model).log_likelihood, model.free_parameters)
    if model.free_parameters != 2:
        return same_law, f"{model.title} has no shape to estimate."
    return same_law, against("same_shape", shared_shape_likelihood(fits), 1)


@checks.without_masked_rows("times", "groups", "failed", "end", "counts", "entry")
def compare_groups(
    times: ArrayLike,
    groups: Iterable[object],
    failed: ArrayLike | None = None,
    law: str = "weibull",
    *,
    end: ArrayLike | None = None,
    counts: ArrayLike | None = None,
    entry: ArrayLike | None = None,
    method: str = "mle",
    shape: float | None = None,
) -> Comparison:
    """Fit one kind of law to each group, and test whether the groups differ.

    `groups` names each time's group. With `law="all"` the law is chosen. The other arguments are those of `fit_life`.

    >>> round(compare_groups([1, 2, 3, 4, 5, 6], ["a", "a", "a", "b", "b", "b"]).log_rank.p_value, 4)
    0.0246
    """
    sample = sample_of(times, failed, end, counts, entry)
    return compare(sample, given_labels("groups", groups, len(sample.start)), law, method, shape)
