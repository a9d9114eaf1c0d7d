"""A series-parallel scheme with hot spares."""

import math
from collections import Counter
from collections.abc import Sequence
from decimal import Decimal

from reltui.practice.dice import Dice, rounded
from reltui.practice.problem import MEAN_LIFE, Answers, Problem, Slip, at_time, chance_slips
from reltui.reading.systems.system import parse_system
from reltui.report.model.diagram import diagram_of
from reltui.report.model.digits import chance
from reltui.report.model.report import Step, in_words, step
from reltui.report.writers.glyphs import Glyphs
from reltui.report.writers.terminal.block_diagram import diagram_lines
from reltui.report.writers.terminal.lines import plain

# Stages in series. A stage's branches are in parallel, and a branch's letters in series.
_LAYOUTS = ("A B|B C|C", "A|A B C|C|C", "A BC|BC D", "AB|C D|D", "A|B C D|D", "A|A|A B C", "AB|AB C|C", "A B|C|C")
# A system, and the step of its units' failure rates, per hour.
_SYSTEMS = (
    ("a boiler's feed-water system", "0.00001"),
    ("an aircraft's hydraulic system", "0.00002"),
    ("a railway signalling post", "0.000002"),
    ("a server room's cooling plant", "0.000004"),
    ("a ship's steering gear", "0.00001"),
    ("a mine's ventilation plant", "0.00002"),
)
_WORDINGS = (
    "The diagram shows the reliability scheme of {system}. Parallel branches are hot spares: all run from the start, "
    "and one is enough.",
    "{System} stays in service while a path of working units crosses the scheme below. All the spares are hot: "
    "they run, and can fail, from the start.",
    "The designers of {system} have added hot spares, as drawn below. Every unit runs from the start, and one branch "
    "of a parallel group is enough.",
)

# A reliability as a sum of terms c·exp(−a·t): each c, by its a.
_Terms = dict[Decimal, int]


def _product(first: _Terms, second: _Terms) -> _Terms:
    terms = Counter[Decimal]()
    for a, c in first.items():
        for b, d in second.items():
            terms[a + b] += c * d
    return {a: c for a, c in terms.items() if c}


def _complement(terms: _Terms) -> _Terms:
    rest = {a: -c for a, c in terms.items()}
    rest[Decimal(0)] = rest.get(Decimal(0), 0) + 1
    return rest


def _signed(terms: Sequence[tuple[int, str]]) -> str:
    return " ".join(f"{'−' if c < 0 else '+'} {text}" for c, text in terms).removeprefix("+ ")


def _joined(function: str, members: Sequence[str]) -> str:
    return f"{function}({', '.join(members)})" if len(members) > 1 else members[0]


class Redundancy(Problem):
    analysis = "system"

    def __init__(self, dice: Dice) -> None:
        system, unit = dice.pick(_SYSTEMS)
        layout = dice.pick(_LAYOUTS)
        self.stages = [stage.split("|") for stage in layout.split()]
        # A unit that has no spare is a better one.
        lone, spared = dice.shuffled((2, 3, 4, 5, 6, 8)), dice.shuffled((15, 20, 25, 30, 35, 40, 45, 50))
        self.rates = {
            letter: rounded(Decimal(unit) * (lone if letter in layout.split() else spared).pop(), 3)
            for letter in sorted(set(layout) - set(" |"))
        }
        self.time = dice.about(1 / (100 * Decimal(unit)), 40, 120)

        self.data = self._text("parallel")
        self.statement = dice.pick(_WORDINGS).format(system=system, System=system.capitalize())
        self.scheme = [
            plain(line) for line in diagram_lines(diagram_of(parse_system(self.data).top), 74, Glyphs.UNICODE)
        ]
        rates = in_words([f"{rate} for {letter}" for letter, rate in self.rates.items()])
        self.question = (
            "Each box is a separate unit. The units fail independently and are not repaired. Their failure rates are "
            f"constant, per hour: {rates}. Find the system's reliability p(t) and probability of failure q(t) at "
            f"t = {self.time} h, and its mean life T."
        )
        self.values = {"time": str(self.time)}
        self.quantities = (at_time("reliability"), at_time("unreliability"), MEAN_LIFE)

    def _text(self, spared_by: str) -> str:
        stages = [_joined(spared_by, [_joined("series", branch) for branch in stage]) for stage in self.stages]
        laws = "".join(f"{letter} = exponential(rate={rate})\n" for letter, rate in self.rates.items())
        return f"{laws}system = {_joined('series', stages)}\n"

    def _rate(self, branch: str) -> Decimal:
        return sum((self.rates[letter] for letter in branch), Decimal(0))

    def _p(self, branch: str) -> float:
        return math.exp(-self._rate(branch) * self.time)

    def _terms(self) -> list[tuple[Decimal, int]]:
        whole = {Decimal(0): 1}
        for stage in self.stages:
            all_fail = {Decimal(0): 1}
            for branch in stage:
                all_fail = _product(all_fail, _complement({self._rate(branch): 1}))
            whole = _product(whole, _complement(all_fail))
        return sorted((rounded(a, 9), c) for a, c in whole.items())

    def working(self, found: Answers) -> list[Step]:
        t = self.time
        units = (f"p({letter}) = exp(−{rate}·{t}) = {chance(self._p(letter))}" for letter, rate in self.rates.items())
        steps, factors = [Step("Reliability of each unit", tuple(units))], []
        for stage in self.stages:
            factors.append(chance(1 - math.prod(1 - self._p(branch) for branch in stage)))
            if len(stage) > 1:
                rule = "·".join("(1 − " + "·".join(f"p({letter})" for letter in branch) + ")" for branch in stage)
                filled = "·".join(f"(1 − {chance(self._p(branch))})" for branch in stage)
                title = f"{in_words(['-'.join(branch) for branch in stage])} in parallel"
                steps.append(step(title, "p", f"1 − {rule}", f"1 − {filled}", factors[-1]))
        terms = self._terms()
        expanded = _signed([(c, f"{abs(c)}·exp(−{a}·t)".removeprefix("1·")) for a, c in terms])
        return [
            *steps,
            found.step("reliability", "The stages in series", f"p({t})", "·".join(factors)),
            found.failing_step(t),
            step("The same product for any t, multiplied out", "p(t)", expanded),
            found.step("mean", "Mean life", "T", "∫p(t)dt", _signed([(c, f"{abs(c)}/{a}") for a, c in terms])),
        ]

    def slips(self, found: Answers) -> list[Slip]:
        t, slips = float(self.time), []
        for spared_by, hint in (
            ("standby", "That takes the spares for cold ones. Hot spares age from the start."),
            ("series", "That puts every unit in series. One branch of a group is enough."),
        ):
            system = parse_system(self._text(spared_by))
            slips += [*chance_slips(system.reliability(t), hint), Slip("mean", system.mean or 0.0, hint)]
        bare, hint = float(sum(self._rate(stage[0]) for stage in self.stages)), "That leaves the spares out."
        return [
            *slips,
            *chance_slips(math.exp(-bare * t), hint),
            Slip("mean", 1 / bare, hint),
            Slip("mean", -t / math.log(found["reliability"]), "With spares the rate is not constant: integrate p(t)."),
        ]
