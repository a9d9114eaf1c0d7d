"""A bridge, which no steps in series and in parallel can reduce."""

import math

from reltui.practice.dice import Dice
from reltui.practice.problem import Answers, Problem, Quantity, Slip, at_time, chance_slips
from reltui.report.model.digits import chance, number
from reltui.report.model.report import Step, in_words, step

# A system, what its elements are, and its missions in hours.
_SYSTEMS = (
    ("a substation's supply network", "lines", (2000, 4000, 8000)),
    ("a district's water network", "mains", (4000, 5000, 8000)),
    ("a data network between two offices", "links", (500, 1000, 2000)),
    ("a ship's fuel system", "pipelines", (600, 1200, 1500)),
    ("a plant's compressed-air network", "sections", (1000, 3000, 5000)),
)
_WORDINGS = (
    "The five {elements} of {system} form the bridge below. It serves as long as working {elements} join its two ends. "
    "C carries flow either way.",
    "{System} has two routes, A-D and B-E, and a tie C that works in both directions. Any path of working {elements} "
    "from left to right is enough.",
    "The diagram shows {system} as a bridge of five {elements}. It fails only when no path is left from end to end; "
    "a path may cross C either way.",
)
_SCHEME = ("─┬─[A]─┬─[D]─┬─", " │    [C]    │", " └─[B]─┴─[E]─┘")
_PATHS = ("AD", "BE", "ACE", "BCD")
_CUTS = ("AB", "DE", "ACE", "BCD")


class Bridge(Problem):
    analysis = "system"
    scheme = _SCHEME

    def __init__(self, dice: Dice) -> None:
        system, elements, missions = dice.pick(_SYSTEMS)
        self.time = dice.pick(missions)
        drawn = {letter: dice.percent(72, 96) for letter in "ABCDE"}
        self.p = {letter: float(p) for letter, p in drawn.items()}

        self.statement = dice.pick(_WORDINGS).format(system=system, System=system.capitalize(), elements=elements)
        stated = in_words([f"{p} for {letter}" for letter, p in drawn.items()])
        self.question = (
            f"The {elements} fail independently. Over t = {self.time} h their reliabilities are {stated}. Find the "
            "reliability p(t) and the probability of failure q(t) of the whole. Of the minimal cut sets, "
            "take the likeliest, and find the probability that all its members fail."
        )
        paths = ", ".join(f"series({', '.join(path)})" for path in _PATHS)
        self.data = "".join(f"shared {letter} = {p}\n" for letter, p in drawn.items()) + f"system = parallel({paths})\n"
        self.values = {"time": str(self.time)}
        self.quantities = (
            at_time("reliability"),
            at_time("unreliability"),
            Quantity("cut", "Likeliest cut set", "cuts[0].probability", kind="q"),
        )

    def _all_work(self, letters: str) -> float:
        return math.prod(self.p[letter] for letter in letters)

    def _all_fail(self, letters: str) -> float:
        return math.prod(1 - self.p[letter] for letter in letters)

    @property
    def _with_tie(self) -> float:
        return (1 - self._all_fail("AB")) * (1 - self._all_fail("DE"))

    @property
    def _without_tie(self) -> float:
        return 1 - (1 - self._all_work("AD")) * (1 - self._all_work("BE"))

    def working(self, found: Answers) -> list[Step]:
        p = {letter: number(value) for letter, value in self.p.items()}
        q = {letter: number(1 - value) for letter, value in self.p.items()}
        with_tie, without_tie = chance(self._with_tie), chance(self._without_tie)
        cuts = (
            f"q({', '.join(cut)}) = {'·'.join(q[letter] for letter in cut)} = {number(self._all_fail(cut))}"
            for cut in _CUTS
        )
        return [
            step(
                "If C works: A or B, and then D or E",
                "p1",
                "(1 − q(A)·q(B))·(1 − q(D)·q(E))",
                f"(1 − {q['A']}·{q['B']})·(1 − {q['D']}·{q['E']})",
                with_tie,
            ),
            step(
                "If C has failed: A and D, or else B and E",
                "p0",
                "1 − (1 − p(A)·p(D))·(1 − p(B)·p(E))",
                f"1 − (1 − {p['A']}·{p['D']})·(1 − {p['B']}·{p['E']})",
                without_tie,
            ),
            found.step(
                "reliability",
                "Reliability, over both cases",
                f"p({self.time})",
                "p(C)·p1 + q(C)·p0",
                f"{p['C']}·{with_tie} + {q['C']}·{without_tie}",
            ),
            found.failing_step(self.time),
            Step("The minimal cut sets", (*cuts, f"the largest = {number(found['cut'])}")),
        ]

    def slips(self, found: Answers) -> list[Slip]:
        tie, cuts = self.p["C"], [self._all_fail(cut) for cut in _CUTS]
        apart = 1 - math.prod(1 - self._all_work(path) for path in _PATHS)
        return [
            *chance_slips(self._without_tie, "That leaves C out."),
            *chance_slips(self._with_tie, "That takes C for one that never fails."),
            *chance_slips(apart, "That takes the paths for independent, but they share members."),
            *chance_slips(tie * self._without_tie + (1 - tie) * self._with_tie, "That takes q for p in C."),
            Slip("unreliability", sum(cuts), "That adds up the cut sets, which overlap."),
            *(Slip("cut", cut, "That is a minimal cut set, but not the likeliest.") for cut in cuts),
        ]
