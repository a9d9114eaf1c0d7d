"""One working unit and its cold spares."""

import math
from decimal import Decimal

from reltui.practice.dice import Dice, rounded
from reltui.practice.problem import MEAN_LIFE, Answers, Problem, Slip, added, at_time, chance_slips
from reltui.report.model.digits import number
from reltui.report.model.report import Step, step

# A place, the unit that it needs, and that unit's typical life in hours.
_PLACES = (
    ("a remote clinic", "generator", 900),
    ("a mine's drainage station", "pump", 2500),
    ("a satellite", "transmitter", 30000),
    ("a lighthouse", "lamp", 1500),
    ("a cold store", "compressor", 6000),
    ("a road tunnel", "fan", 8000),
)
_WORDINGS = (
    "{Place} runs on one {unit}, and keeps {spares} of the same type in cold standby.",
    "{Place} needs one working {unit}. Besides the one in use it has {spares} of the same type, switched off until "
    "needed.",
    "To keep {place} in service, its {unit} is backed by {spares} of the same type in cold standby.",
)


class Standby(Problem):
    analysis = "system"

    def __init__(self, dice: Dice) -> None:
        place, unit, typical = dice.pick(_PLACES)
        self.spares, spares = dice.pick(((1, "one spare"), (2, "two spares"), (2, "two spares"), (3, "three spares")))
        life = dice.about(typical)
        self.time = dice.about(life, 40 * self.spares, 80 * self.spares)
        self.switch = dice.percent(90, 99) if dice.whole(0, 1) else Decimal(1)
        if dice.whole(0, 1):
            rate = rounded(1 / life)
            self.rate, self.rate_text = float(rate), str(rate)
            law, stated = f"rate={rate}", f"A working {unit} has a constant failure rate of {rate} per hour"
        else:
            self.rate, self.rate_text = 1 / float(life), f"(1/{life})"
            law, stated = f"mean={life}", f"A working {unit} has an exponential life with a mean of {life} h"
        if self.switch == 1:
            switch, change_over = "", "The change-over never fails."
        else:
            switch = f", switch={self.switch}"
            change_over = f"Each change-over succeeds with probability {self.switch}; if one fails, so does the system."

        opening = dice.pick(_WORDINGS).format(place=place, Place=place.capitalize(), unit=unit, spares=spares)
        self.statement = (
            f"{opening} {stated}; a waiting one cannot fail. At a failure a spare, if one is left, takes over at "
            f"once, and nothing is repaired. {change_over}"
        )
        self.question = (
            f"Find the system's reliability p(t) and probability of failure q(t) at t = {self.time} h, and its mean "
            "life T."
        )
        units = ", ".join([unit] * (self.spares + 1))
        self.data = f"{unit} = exponential({law})\nsystem = standby({units}{switch})\n"
        self.values = {"time": str(self.time)}
        self.quantities = (at_time("reliability"), at_time("unreliability"), MEAN_LIFE)

    def working(self, found: Answers) -> list[Step]:
        t, a, s = self.time, self.rate * float(self.time), self.switch

        def series(x: str) -> str:
            return added(["1", x, f"{x}²/2", f"{x}³/6"][: self.spares + 1])

        def powers(x: object) -> str:
            return added(["1", x, f"{x}²", f"{x}³"][: self.spares + 1])

        steps = [step("Failures expected of a working unit", "a", "λ·t", f"{self.rate_text}·{t}", number(a))]
        if s == 1:
            symbol, mean = "a", ("(spares + 1)/λ", f"{self.spares + 1}/{self.rate_text}")
        else:
            symbol, mean = "b", (f"({powers('s')})/λ", f"({powers(s)})/{self.rate_text}")
            steps.append(step("Those with a good change-over", "b", "s·a", f"{s}·{number(a)}", number(a * float(s))))
        return [
            *steps,
            found.step(
                "reliability",
                "Reliability: no more failures than spares",
                f"p({t})",
                f"exp(−a)·({series(symbol)})",
                f"exp(−{number(a)})·({series(number(a * float(s)))})",
            ),
            found.failing_step(t),
            found.step("mean", "Mean life", "T", *mean),
        ]

    def slips(self, found: Answers) -> list[Slip]:
        a, s, units = self.rate * float(self.time), float(self.switch), self.spares + 1

        def cold(count: int, switch: float, hint: str) -> list[Slip]:
            p = math.exp(-a) * sum((switch * a) ** k / math.factorial(k) for k in range(count))
            return [*chance_slips(p, hint), Slip("mean", sum(switch**k for k in range(count)) / self.rate, hint)]

        hot = "That takes the spares for hot ones. A cold spare does not age."
        return [
            *chance_slips(1 - (-math.expm1(-a)) ** units, hot),
            Slip("mean", sum(1 / k for k in range(1, units + 1)) / self.rate, hot),
            *cold(units, 1, "That takes the change-over for one that never fails."),
            *cold(units - 1, s, "That is one unit short: count the working one and the spares."),
            *cold(units + 1, s, "That counts one spare too many."),
        ]
