"""A law from one known value, and then its indicators."""

import math
from decimal import Decimal

from reltui.core.laws.law import Law
from reltui.practice.dice import Dice, rounded
from reltui.practice.problem import MEAN_LIFE, Answers, Problem, Quantity, Slip, at_time
from reltui.practice.problems.laws import EQUIPMENT, GAMMA, RAYLEIGH, WEIBULL, law_of, law_slips, law_steps, misread
from reltui.report.model.report import Step

_WORDINGS = (
    "The life of {thing} follows {law}. Field records show that {fact}.",
    "The time to failure of {thing} is known to follow {law}. The maker states only that {fact}.",
    "An engineer models the life of {thing} by {law}. A long test has established that {fact}.",
)
# For each law, the parameter that is sought, and its name in the question.
_SOUGHT = {
    "exponential": (Quantity("rate", "Failure rate λ", "parameters.rate", "/h"), "the failure rate λ"),
    "rayleigh": (Quantity("sigma", "Parameter σ", "parameters.sigma", "h"), "the parameter σ"),
    "weibull": (Quantity("scale", "Scale η", "parameters.scale", "h"), "the scale η"),
}


class Known(Problem):
    def __init__(self, dice: Dice) -> None:
        self.analysis = dice.pick(list(_SOUGHT))
        thing, typical = dice.pick(EQUIPMENT[self.analysis])
        life = dice.about(typical)
        self.fixed = {"shape": dice.pick(list(GAMMA))} if self.analysis == "weibull" else {}
        self.shape = Decimal(self.fixed.get("shape", 2 if self.analysis == "rayleigh" else 1))
        # The reliability at the known time, or else the failure rate then.
        self.p, self.rate = dice.percent(80, 97), Decimal(0)
        form = dice.pick(("p", "q", {"exponential": "p", "rayleigh": "λ", "weibull": "B10"}[self.analysis]))
        if form == "B10":
            self.p = Decimal("0.9")
        self.at = rounded(life * ((-self.p.ln()).ln() / self.shape).exp())
        self.time = dice.about(self.at, 130, 200 if self.shape > 1 else 450)
        if form == "λ":
            self.rate = rounded(2 * self.at / life**2)
        known, fact = {
            "p": (f"p({self.at})={self.p}", f"a unit survives {self.at} h with probability {self.p}"),
            "q": (f"q({self.at})={1 - self.p}", f"a unit fails within {self.at} h with probability {1 - self.p}"),
            "λ": (f"hazard({self.at})={self.rate}", f"the failure rate at {self.at} h is {self.rate} per hour"),
            "B10": (f"B10={self.at}", f"the B10 life, by which 10% of the units fail, is {self.at} h"),
        }[form]

        laws = {"exponential": "the exponential law", "rayleigh": RAYLEIGH}
        law = laws.get(self.analysis, f"{WEIBULL}, with shape δ = {self.shape}")
        self.sought, called = _SOUGHT[self.analysis]
        third, named = ("density", "density ω") if self.analysis == "exponential" else ("hazard", "rate λ")
        self.statement = dice.pick(_WORDINGS).format(thing=thing, law=law, fact=fact)
        self.question = (
            f"Find {called}. Then find the reliability p(t) and the failure {named}(t) at t = {self.time} h, and the "
            "mean life T."
        )
        if self.fixed:
            self.question += f" Tables give Γ(1 + 1/δ) = {GAMMA[self.fixed['shape']]}."
        self.values = {**self.fixed, "known": known, "time": str(self.time)}
        self.quantities = (self.sought, at_time("reliability"), at_time(third), MEAN_LIFE)

    def working(self, found: Answers) -> list[Step]:
        at, p, title = self.at, self.p, f"The law, from p({self.at}) = {self.p}"
        if self.rate:
            title, sides = "The law, from λ(t) = t/σ²", ("σ", "√(t/λ(t))", f"√({at}/{self.rate})")
        elif self.analysis == "rayleigh":
            sides = "σ", "t/√(−2·ln p)", f"{at}/√(−2·ln {p})"
        elif self.analysis == "weibull":
            sides = "η", "t/(−ln p)^(1/δ)", f"{at}/(−ln {p})^(1/{self.shape})"
        else:
            sides = "λ", "−ln p/t", f"−ln {p}/{at}"
        law = self._law(found[self.sought.name])
        return [found.step(self.sought.name, title, *sides), *law_steps(law, self.time, found)]

    def _law(self, sought: float) -> Law:
        return law_of(self.analysis, {**self.fixed, self.sought.name: sought})

    def slips(self, found: Answers) -> list[Slip]:
        name, value = self.sought.name, found[self.sought.name]
        slips = law_slips(self._law(value), self.time)
        # Each mistake multiplies the cumulative hazard at the known time by some factor.
        p = float(self.p)
        factors = {}
        if not self.rate:
            factors = {
                "That takes q for p in the known value.": math.log(1 - p) / math.log(p),
                "That takes q for −ln p, which is too rough here.": (1 - p) / -math.log(p),
                "That takes the logarithm to base 10, in place of ln.": 1 / math.log(10),
            }
        if self.analysis == "rayleigh":
            factors["A factor of 2 is astray: p(t) has 2σ², and λ(t) has σ²."] = 2 if self.rate else 0.5
        for hint, factor in factors.items():
            wrong = value * factor if name == "rate" else value / factor ** (1 / float(self.shape))
            slips += [Slip(name, wrong, hint), *misread(self._law(wrong), self.time, hint)]
        if name == "scale":
            slips.append(Slip(name, value ** -float(self.shape), "That is the rate of exp(−λ·t^δ), not the scale."))
        if name == "sigma":
            slips.append(Slip(name, value**2, "That is σ², in place of σ."))
        return slips
