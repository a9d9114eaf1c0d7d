"""Whether the counts of a life test agree with an exponential law, by Pearson's χ²."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import accumulate, pairwise
from typing import NamedTuple

from reltui.practice.dice import Dice
from reltui.practice.problem import Answers, Problem, Quantity, Slip, added, as_csv
from reltui.practice.problems.records import counts_table, intervals
from reltui.report.model.digits import number
from reltui.report.model.report import Step, in_words, step

# The χ² that is exceeded 5% of the time, by degrees of freedom.
CRITICAL = {2: "5.99", 3: "7.81", 4: "9.49", 5: "11.07"}
_LEAST_EXPECTED = 5
_INSPECTIONS = 6

# What is tested, and the widths of interval that suit it, in hours.
_TESTED = (
    ("radio modules", (200, 250, 400, 500)),
    ("solenoid valves", (200, 300, 400)),
    ("indicator lamps", (100, 150, 250)),
    ("thermostats", (300, 400, 500)),
    ("laser diodes", (250, 400, 500)),
    ("microswitches", (100, 200, 300)),
)
_WORDINGS = (
    "A test of {units} {things}, none replaced, was inspected every Δt = {width} h. At its end {left} still worked.",
    "Of {units} {things} put on test, {left} outlasted it. The others were found failed at inspections "
    "Δt = {width} h apart:",
    "A laboratory ran {units} {things} and counted the failures every Δt = {width} h. It stopped with {left} still "
    "working.",
)


class _Cell(NamedTuple):
    """`first` is the index of its first interval."""

    first: int
    observed: int
    expected: Fraction


def _cells(counts: Sequence[int], left: int) -> list[_Cell]:
    """Each interval, then the open cell. The fitted law spares one share of the units in each, so all is exact."""
    units = sum(counts) + left
    working = sum(units - failed for failed in accumulate(counts))
    spared = Fraction(working, working + sum(counts))
    closed = [_Cell(index, n, units * spared**index * (1 - spared)) for index, n in enumerate(counts)]
    return [*closed, _Cell(len(counts), left, units * spared ** len(counts))]


def _merged(cells: Sequence[_Cell], least: Fraction | int = _LEAST_EXPECTED) -> list[_Cell]:
    def joined(one: _Cell, other: _Cell) -> _Cell:
        return _Cell(one.first, one.observed + other.observed, one.expected + other.expected)

    merged = [cells[0]]
    for cell in cells[1:]:
        if merged[-1].expected < least:
            merged[-1] = joined(merged[-1], cell)
        else:
            merged.append(cell)
    if merged[-1].expected < least:
        merged[-2:] = [joined(*merged[-2:])]
    return merged


def _statistic(cells: Sequence[_Cell]) -> Fraction:
    return sum(((cell.observed - cell.expected) ** 2 / cell.expected for cell in cells), Fraction(0))


def _clear_cut(counts: Sequence[int], left: int) -> bool:
    """Whether no rounding by hand could change the merging or the verdict."""
    if min(counts) < 1 or left < 2:
        return False
    cells, margin = _cells(counts, left), Fraction(1, 10)
    merged = _merged(cells, _LEAST_EXPECTED - margin)
    if merged != _merged(cells, _LEAST_EXPECTED + margin) or len(merged) - 2 not in CRITICAL:
        return False
    statistic = _statistic(merged)
    return 1 < statistic < 25 and abs(statistic - Fraction(CRITICAL[len(merged) - 2])) > 3 * margin


def _tested(dice: Dice, units: int) -> list[int]:
    """The failures in each interval. In some tests the units wear out, so that not every law passes."""
    percent, rise = dice.pick(((32, 0), (36, 0), (40, 0), (44, 0), (22, 8), (26, 7)))
    counts: list[int] = []
    for index in range(_INSPECTIONS):
        counts.append(sum(dice.whole(1, 100) <= percent + rise * index for _ in range(units - sum(counts))))
    return counts


class Pearson(Problem):
    analysis = "fit"
    values = {"law": "exponential"}
    quantities = (
        Quantity("rate", "Failure rate λ", "fits[0].parameters.rate", "/h"),
        Quantity("statistic", "Pearson's χ²", "fits[0].goodness.statistic"),
        Quantity("df", "Degrees of freedom", "fits[0].goodness.df"),
    )

    def __init__(self, dice: Dice) -> None:
        things, widths = dice.pick(_TESTED)
        self.width, self.units = dice.pick(widths), dice.pick((60, 75, 80, 90, 100, 120, 150))
        while True:
            self.counts = _tested(dice, self.units)
            self.left = self.units - sum(self.counts)
            if _clear_cut(self.counts, self.left):
                break

        self.statement = dice.pick(_WORDINGS).format(units=self.units, things=things, width=self.width, left=self.left)
        self.table = counts_table(self.width, self.counts)
        self.question = (
            "Do the counts agree with an exponential law? Estimate its rate as λ = ln(1 + r/S)/Δt, where r is the "
            "number of failures and S is the sum of the numbers still working at the six inspections. Add an open "
            f"last cell for the survivors. Merge cells from the left until each expects at least {_LEAST_EXPECTED} "
            "units, and join a short last cell to the one before. Find Pearson's χ² and its degrees of freedom. At "
            f"the 5% level, the critical values for {in_words(list(map(str, CRITICAL)))} degrees are "
            f"{in_words(list(CRITICAL.values()))}."
        )
        spans = intervals(self.width, _INSPECTIONS)
        rows = [(*span, n) for span, n in zip(spans, self.counts, strict=True)]
        self.data = as_csv(("start", "end", "count"), *rows, (spans[-1][1], "", self.left))

    def _listed(self, cells: Sequence[_Cell]) -> tuple[str, ...]:
        starts = [cell.first * self.width for cell in cells]
        spans = [*(f"{a}–{b} h" for a, b in pairwise(starts)), f"over {starts[-1]} h"]
        return tuple(
            f"{span}: observed {cell.observed}, expected {number(float(cell.expected), 5)}"
            for span, cell in zip(spans, cells, strict=True)
        )

    def working(self, found: Answers) -> list[Step]:
        working, r = [self.units - failed for failed in accumulate(self.counts)], sum(self.counts)
        cells = _cells(self.counts, self.left)
        merged, statistic, df = _merged(cells), number(found["statistic"]), int(found["df"])
        steps = [
            Step("Sums", (f"r = {added(self.counts)} = {r}", f"S = {added(working)} = {sum(working)}")),
            found.step("rate", "Failure rate", "λ", "ln(1 + r/S)/Δt", f"ln(1 + {r}/{sum(working)})/{self.width}"),
            Step(f"A cell from a to b expects {self.units}·(exp(−λ·a) − exp(−λ·b))", self._listed(cells)),
        ]
        if merged != cells:
            steps.append(Step(f"Merged, so that each expects at least {_LEAST_EXPECTED}", self._listed(merged)))
        if found["statistic"] < float(CRITICAL[df]):
            verdict = f"{statistic} is below {CRITICAL[df]}: the counts agree with an exponential law."
        else:
            verdict = f"{statistic} is above {CRITICAL[df]}: the exponential law is rejected."
        terms = added(number(float(_statistic([cell])), 5) for cell in merged)
        return [
            *steps,
            step("Pearson's statistic", "χ²", "Σ (observed − expected)²/expected", terms, statistic),
            step("Degrees of freedom", "df", "cells − 1 − estimated parameters", f"{len(merged)} − 1 − 1", str(df)),
            Step("At the 5% level", (verdict,)),
        ]

    def slips(self, found: Answers) -> list[Slip]:
        cells = _cells(self.counts, self.left)
        merged, unmerged = _merged(cells), "That leaves the cells unmerged, though some expect too few."
        by_observed = sum((cell.observed - cell.expected) ** 2 / cell.observed for cell in merged)
        return [
            Slip("rate", found["rate"] * self.width, "The width of the interval, Δt, is left out."),
            Slip("statistic", float(_statistic(cells)), unmerged),
            Slip("statistic", float(_statistic(merged[:-1])), "That leaves out the last cell, with the survivors."),
            Slip("statistic", float(by_observed), "That divides by the observed counts, not the expected ones."),
            Slip("df", len(merged) - 1, "The estimated rate takes a degree of freedom too."),
            Slip("df", len(merged), "That is the number of cells."),
            Slip("df", len(cells) - 2, unmerged),
        ]
