"""The faults left in a program, and the time to its next failure."""

import math
from collections.abc import Sequence
from fractions import Fraction

from reltui.practice.dice import Dice
from reltui.practice.problem import Answers, Problem, Quantity, Slip, added, row
from reltui.report.model.digits import number, operand
from reltui.report.model.report import Step, step

# A program, and a typical time to its first failure, in hours.
_PROGRAMS = (
    ("a lift's control program", 12),
    ("a ticket machine's software", 8),
    ("a flight planner", 20),
    ("a billing service", 15),
    ("an infusion pump's firmware", 30),
    ("a warehouse robot's software", 10),
)
_WORDINGS = (
    "Testing of {program} stopped at the last of the n = {n} failures below. Each fault was removed at once.",
    "In its trial {program} failed n = {n} times, and each time one fault was fixed. The trial ended at the last "
    "failure.",
    "The testers of {program} logged n = {n} failures, removed the fault behind each, and stopped at the last one.",
)


def _weighted(times: Sequence[int]) -> int:
    return sum(index * time for index, time in enumerate(times))


def _equation(times: Sequence[int], faults: int) -> Fraction:
    """It falls through zero at the estimate of N."""
    n = len(times)
    return sum(Fraction(1, faults - index) for index in range(n)) - n / (
        faults - Fraction(_weighted(times), sum(times))
    )


def _whole_below_root(times: Sequence[int]) -> int | None:
    """None unless one to three faults are left. With more, the equation is too flat to solve by hand."""
    tried = (len(times) + 1, len(times) + 2)
    return next((faults for faults in tried if _equation(times, faults) > 0 > _equation(times, faults + 1)), None)


class JelinskiMoranda(Problem):
    analysis = "growth"

    def __init__(self, dice: Dice) -> None:
        program, first = dice.pick(_PROGRAMS)
        n = dice.whole(6, 8)
        self.times: list[int] = []
        faults, below = n + 1, None
        # A last time that is the sum of the others could be taken for their total.
        while below is None or self.times[-1] == sum(self.times[:-1]):
            self.times = [math.ceil(-dice.percent(12, 70).ln() * first * faults / (faults - i)) for i in range(n)]
            below = _whole_below_root(self.times)
        self.below, self.mission = below, int(dice.about(first, 100, 300))

        self.statement = dice.pick(_WORDINGS).format(program=program, n=n)
        self.table = [row("Failure i", range(1, n + 1)), row("Hours since the last, x", self.times)]
        self.question = (
            "In the Jelinski-Moranda model there are N faults at first, and failure i comes at the rate φ·(N − i + 1). "
            "With S = Σx and W = Σ(i − 1)·x, the likeliest N solves Σ 1/(N − i + 1) = n/(N − W/S), and "
            f"φ = n/(N·S − W). The root lies between {below} and {below + 1}: find it to four decimals, and do not "
            "round it to a whole number. Find N, φ, the faults left, the mean time to the next failure (MTTF), and "
            f"the probability p of no failure in the next {self.mission} h."
        )
        self.values = {"model": "jm", "mission": str(self.mission)}
        self.data = "".join(f"{cell}\n" for cell in ("interval", *self.times))
        self.quantities = (
            Quantity("faults", "Faults at first N", "models[0].parameters.N"),
            Quantity("phi", "Rate per fault φ", "models[0].parameters.phi", "/h"),
            Quantity("remaining", "Faults left", "models[0].remaining"),
            Quantity("next_mttf", "Next MTTF", "models[0].next_mttf", "h"),
            Quantity("reliability", "Reliability p", "models[0].mission.reliability", kind="p"),
        )

    def working(self, found: Answers) -> list[Step]:
        n, total, weighted = len(self.times), sum(self.times), _weighted(self.times)
        faults, left, mttf = (number(found[name]) for name in ("faults", "remaining", "next_mttf"))
        products = added(f"{index}·{time}" for index, time in enumerate(self.times) if index)
        ends = (f"f({N}) = {number(float(_equation(self.times, N)))}" for N in (self.below, self.below + 1))
        return [
            Step(
                "Sums",
                (
                    f"S = {added(self.times)} = {total}",
                    f"W = {products} = {weighted}",
                    f"W/S = {number(weighted / total)}",
                ),
            ),
            Step("The equation changes sign", ("f(N) = Σ 1/(N − i + 1) − n/(N − W/S)", *ends)),
            step("Its root, by halving the interval or by secants", "N", faults),
            found.step("phi", "Rate per fault", "φ", "n/(N·S − W)", f"{n}/({faults}·{total} − {weighted})"),
            step("Faults left", "left", "N − n", f"{faults} − {n}", left),
            found.step(
                "next_mttf",
                "Mean time to the next failure",
                "MTTF",
                "1/(φ·(N − n))",
                f"1/({operand(found['phi'])}·{left})",
            ),
            found.step(
                "reliability", "Reliability", f"p({self.mission})", "exp(−t/MTTF)", f"exp(−{self.mission}/{mttf})"
            ),
        ]

    def slips(self, found: Answers) -> list[Slip]:
        n, total = len(self.times), sum(self.times)

        def at_rate(rate: float, hint: str) -> list[Slip]:
            return [Slip("next_mttf", 1 / rate, hint), Slip("reliability", math.exp(-rate * self.mission), hint)]

        one_more = "That is one fault too many: the last one found was removed too."
        slips = [
            Slip("remaining", found["faults"], "That is all the faults, with those already removed."),
            Slip("remaining", found["remaining"] + 1, one_more),
            *at_rate(found["phi"] * (found["remaining"] + 1), one_more),
            *at_rate(n / total, "That takes the mean of the past intervals, as if nothing was fixed."),
        ]
        for faults in (self.below, self.below + 1):
            phi, hint = n / (faults * total - _weighted(self.times)), "That takes a whole N. Keep the root's decimals."
            slips += [Slip("faults", faults, hint), Slip("remaining", faults - n, hint), Slip("phi", phi, hint)]
            slips += at_rate(phi * (faults - n), hint)
        return slips
