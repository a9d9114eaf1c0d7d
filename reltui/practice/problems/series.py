"""A series system of parts with constant failure rates, each given in another way."""

import math
from decimal import Decimal
from typing import NamedTuple

from reltui.core.laws.exponential import Exponential
from reltui.practice.dice import Dice, rounded
from reltui.practice.problem import MEAN_LIFE, Answers, Problem, Quantity, Slip, added, at_time, per_hour
from reltui.practice.problems.laws import misread
from reltui.report.model.digits import chance, number, operand
from reltui.report.model.report import Step, in_words, step

# A system, three parts of which it has one, a part of which it has several, and a part's typical life in hours.
_SYSTEMS = (
    ("a flow meter", ("sensor", "transmitter", "display"), "connector", 40000),
    ("a conveyor drive", ("motor", "gearbox", "controller"), "bearing", 20000),
    ("a radio relay station", ("transmitter", "receiver", "power supply"), "amplifier", 15000),
    ("a hydraulic press", ("pump", "cylinder", "control unit"), "valve", 8000),
    ("a welding robot", ("controller", "torch", "wire feeder"), "servo drive", 12000),
    ("a weather station", ("logger", "modem", "battery"), "sensor", 30000),
)
_WORDINGS = (
    "{System} consists of {parts}. It fails as soon as any of them does. The parts fail independently, at constant "
    "rates.",
    "To work, {system} needs all of its parts: {parts}. Their lives are independent and exponential.",
    "For reliability, {system} is a series of independent parts with constant failure rates: {parts}.",
)


class _Part(NamedTuple):
    """`way` is "rate", "mean", "p" or "q"; the last two hold at the time `at`."""

    name: str
    copies: int
    way: str
    value: Decimal
    at: Decimal

    @property
    def key(self) -> str:
        return self.name.replace(" ", "_")

    @property
    def law(self) -> str:
        given = f"{self.way}({self.at})" if self.way in ("p", "q") else self.way
        return f"exponential({given}={self.value})"

    @property
    def sentence(self) -> str:
        stated = {
            "rate": f"has a failure rate of {self.value} per hour",
            "mean": f"has a mean life of {self.value} h",
            "p": f"survives {self.at} h with probability {self.value}",
            "q": f"fails within {self.at} h with probability {self.value}",
        }[self.way]
        return f"{'The' if self.copies == 1 else 'Each'} {self.name} {stated}."

    @property
    def rate(self) -> float:
        value = float(self.value)
        if self.way in ("p", "q"):
            return -math.log(value if self.way == "p" else 1 - value) / float(self.at)
        return value if self.way == "rate" else 1 / value

    @property
    def step(self) -> Step:
        sides = {
            "mean": ("1/T", f"1/{self.value}"),
            "p": ("−ln p/t", f"−ln {self.value}/{self.at}"),
            "q": ("−ln(1 − q)/t", f"−ln(1 − {self.value})/{self.at}"),
        }[self.way]
        return step(
            f"Failure rate of {'the' if self.copies == 1 else 'one'} {self.name}", "λ", *sides, per_hour(self.rate)
        )


def _drawn(dice: Dice, name: str, copies: int, way: str, typical: int) -> _Part:
    life, q = dice.about(typical * copies, 50, 200), dice.percent(3, 12)
    value = {"rate": rounded(1 / life), "mean": life, "p": rounded(1 - q), "q": q}[way]
    return _Part(name, copies, way, value, rounded(life * q, 1))


class Series(Problem):
    analysis = "system"

    def __init__(self, dice: Dice) -> None:
        system, singles, repeated, typical = dice.pick(_SYSTEMS)
        copies, so_many = dice.pick(((2, "two"), (3, "three"), (4, "four")))
        counts = [*((name, 1) for name in singles), (repeated, copies)]
        ways = dice.shuffled(("rate", "mean", "p", "q"))
        self.parts = [_drawn(dice, name, count, way, typical) for (name, count), way in zip(counts, ways, strict=True)]
        self.time = dice.about(typical, 3, 12)

        listed = in_words([*(f"a {name}" for name in singles), f"{so_many} {repeated}s"])
        opening = dice.pick(_WORDINGS).format(system=system, System=system.capitalize(), parts=listed)
        self.statement = " ".join([opening, *(part.sentence for part in self.parts)])
        self.question = (
            "Find the failure rate λ and the mean life T of the whole, and its reliability p(t) and failure density "
            f"ω(t) at t = {self.time} h."
        )
        units = ", ".join(part.key for part in self.parts for _ in range(part.copies))
        self.data = "".join(f"{part.key} = {part.law}\n" for part in self.parts) + f"system = series({units})\n"
        self.values = {"time": str(self.time)}
        self.quantities = (
            Quantity("hazard", "Failure rate λ", "points[0].hazard", "/h"),
            MEAN_LIFE,
            at_time("reliability"),
            at_time("density"),
        )

    def working(self, found: Answers) -> list[Step]:
        t, rate, p = self.time, operand(found["hazard"]), chance(found["reliability"])
        terms = (
            number(part.rate) if part.copies == 1 else f"{part.copies}·{operand(part.rate)}" for part in self.parts
        )
        return [
            *(part.step for part in self.parts if part.way != "rate"),
            found.step("hazard", "In series the rates add up", "λ", added(terms)),
            found.step("mean", "Mean life", "T", "1/λ", f"1/{rate}"),
            step("Reliability", f"p({t})", "exp(−λ·t)", f"exp(−{rate}·{t})", p),
            found.step("density", "Failure density", f"ω({t})", "λ·p(t)", f"{rate}·{p}"),
        ]

    def slips(self, found: Answers) -> list[Slip]:
        def rough(part: _Part) -> float:
            q = {"p": 1 - part.value, "q": part.value}.get(part.way)
            return part.rate if q is None else float(q / part.at)

        wrong_rates = {
            f"That counts only one {self.parts[-1].name}.": sum(part.rate for part in self.parts),
            "That takes q/t for a rate, which is too rough: use −ln p/t.": sum(
                part.copies * rough(part) for part in self.parts
            ),
        }
        lives = sum(part.copies / part.rate for part in self.parts)
        slips = [
            Slip("mean", lives, "That adds the mean lives. In series it is the rates that add up."),
            Slip("density", found["hazard"], "That is the failure rate λ, in place of the density ω."),
            Slip("hazard", found["density"], "That is the density ω, in place of the failure rate λ."),
        ]
        for hint, rate in wrong_rates.items():
            slips += misread(Exponential(rate=rate), self.time, hint)
        return slips
