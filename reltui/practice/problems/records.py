"""p*, q*, α* and λ* from the counts of a life test."""

from decimal import Decimal

from reltui.practice.dice import Dice
from reltui.practice.problem import Answers, Problem, Quantity, Slip, added, as_csv, chance_slips, row
from reltui.report.model.digits import number
from reltui.report.model.report import Step, step

# What is tested, and the widths of interval that suit it, in hours.
_TESTED = (
    ("signal lamps", (100, 150, 200, 250)),
    ("relays", (200, 250, 400, 500)),
    ("electrolytic capacitors", (250, 400, 500)),
    ("cooling fans", (400, 500, 800)),
    ("drive belts", (100, 200, 300)),
    ("fuel injectors", (150, 200, 300)),
    ("carbon brushes", (50, 80, 100)),
    ("shaft seals", (200, 300, 400)),
)
_WORDINGS = (
    "A batch of {units} {things} is put on a life test. Failed units are not replaced, and the failures are "
    "counted every {width} h:",
    "A laboratory runs {units} new {things} side by side and inspects them every {width} h. Those found failed are "
    "taken off the test. The log shows:",
    "In a trial of {units} {things}, all started together and none repaired or replaced, the failures fell into "
    "intervals of {width} h as follows:",
)


def intervals(width: int, count: int) -> list[tuple[int, int]]:
    return [(index * width, (index + 1) * width) for index in range(count)]


def counts_table(width: int, counts: list[int]) -> list[tuple[str, ...]]:
    spans = (f"{start}–{end}" for start, end in intervals(width, len(counts)))
    return [row("Time, h", spans), row("Failures", counts)]


class Records(Problem):
    analysis = "empirical"

    def __init__(self, dice: Dice) -> None:
        things, widths = dice.pick(_TESTED)
        self.width, self.units = dice.pick(widths), dice.pick((120, 150, 200, 250, 300, 400, 500, 600, 800, 1000))
        counts = [dice.whole(self.units * 4 // 100, self.units * 11 // 100) for _ in range(dice.whole(5, 6))]
        index = dice.whole(2, len(counts) - 1)
        if 2 * sum(counts[: index + 1]) == self.units:
            # At one half, q could not be told from p.
            counts[0] += 1
        self.counts = counts[: index + 1]
        spans = intervals(self.width, len(counts))
        self.start, self.end = spans[index]

        self.statement = dice.pick(_WORDINGS).format(units=self.units, things=things, width=self.width)
        self.table = counts_table(self.width, counts)
        self.question = (
            f"Estimate the reliability p* and the probability of failure q* at {self.end} h. For the interval from "
            f"{self.start} to {self.end} h, estimate the failure density α* and the failure rate λ*. Refer α* to the "
            "number of units put on test, and λ* to the mean of the numbers working at the two ends of the interval."
        )
        self.values = {"units": str(self.units)}
        self.data = as_csv(("start", "end", "failures"), *((*span, n) for span, n in zip(spans, counts, strict=True)))
        self.quantities = (
            Quantity("reliability", "Reliability p*", f"intervals[{index}].reliability", kind="p"),
            Quantity("unreliability", "Unreliability q*", f"intervals[{index}].unreliability", kind="q"),
            Quantity("density", "Density α*", f"intervals[{index}].density", "/h"),
            Quantity("hazard", "Failure rate λ*", f"intervals[{index}].hazard", "/h"),
        )

    @property
    def _working_at_ends(self) -> tuple[int, int]:
        return self.units - sum(self.counts[:-1]), self.units - sum(self.counts)

    def working(self, found: Answers) -> list[Step]:
        (before, after), n, end = self._working_at_ends, self.counts[-1], self.end
        p, q, mean = number(found["reliability"]), number(found["unreliability"]), Decimal(before + after) / 2
        return [
            Step(
                "Units working at the ends of the interval",
                (
                    f"N({self.start}) = {self.units} − ({added(self.counts[:-1])}) = {before}",
                    f"N({end}) = {before} − {n} = {after}",
                ),
            ),
            step("Reliability", f"p*({end})", f"N({end})/N₀", f"{after}/{self.units}", p),
            step("Probability of failure", f"q*({end})", f"1 − p*({end})", f"1 − {p}", q),
            found.step("density", "Failure density", "α*", "n/(N₀·Δt)", f"{n}/({self.units}·{self.width})"),
            step("Mean number working", "N", f"({before} + {after})/2", str(mean)),
            found.step("hazard", "Failure rate", "λ*", "n/(N·Δt)", f"{n}/({mean}·{self.width})"),
        ]

    def slips(self, found: Answers) -> list[Slip]:
        (before, after), n = self._working_at_ends, self.counts[-1]
        one_end = "That takes one end of the interval, not the mean number working."
        no_width = "The width of the interval, Δt, is left out."
        return [
            *chance_slips(1 - n / self.units, "That counts one interval's failures, not all up to that time."),
            *chance_slips(before / self.units, "That is the value at the start of the interval, not at its end."),
            Slip("density", found["hazard"], "That takes the mean number working in place of N₀."),
            Slip("density", found["density"] * self.width, no_width),
            Slip("hazard", found["density"], "That takes N₀ in place of the mean number working."),
            Slip("hazard", n / (before * self.width), one_end),
            Slip("hazard", n / (after * self.width), one_end),
            Slip("hazard", found["hazard"] * self.width, no_width),
        ]
