"""p, q, ω, λ and T under one law, whose parameters are given."""

import math
from collections.abc import Mapping
from decimal import Decimal

from reltui.core.laws import law_class
from reltui.core.laws.law import Law
from reltui.practice.dice import Dice, rounded
from reltui.practice.problem import MEAN_LIFE, Answers, Problem, Slip, at_time, chance_slips, hours, row
from reltui.report.laws.notation import filled_formula, formula
from reltui.report.model.digits import chance, number, operand
from reltui.report.model.report import Step, in_words, step

# For each law, things that follow it, and a typical life in hours.
EQUIPMENT = {
    "exponential": (
        ("a network switch", 40000),
        ("a pressure transmitter", 25000),
        ("a radio receiver", 6000),
        ("a power supply", 15000),
        ("an autopilot computer", 4000),
    ),
    "weibull": (
        ("a ball bearing", 6000),
        ("a slurry pump's impeller", 1200),
        ("a drill bit", 150),
        ("a gyroscope", 900),
        ("a crusher's liner", 500),
        ("a hydraulic hose", 3000),
    ),
    "rayleigh": (
        ("a magnetron", 2500),
        ("a projector lamp", 1800),
        ("a drive chain", 4000),
        ("a pump's gland packing", 1200),
    ),
    "normal": (
        ("a brake lining", 2000),
        ("a motor's carbon brush", 3000),
        ("a filament lamp", 1200),
        ("a conveyor belt", 9000),
    ),
}
# The tables that a student would look up: Γ(1 + 1/δ) by the shape δ, and Φ(z).
GAMMA = {
    "1.2": "0.94066",
    "1.4": "0.91142",
    "1.5": "0.90275",
    "1.6": "0.89657",
    "1.8": "0.88929",
    "2.2": "0.88562",
    "2.5": "0.88726",
    "3": "0.89298",
}
PHI = {"0.5": "0.69146", "0.75": "0.77337", "1": "0.84134", "1.25": "0.89435", "1.5": "0.93319", "2": "0.97725"}

RAYLEIGH = "the Rayleigh law, p(t) = exp(−t²/(2σ²))"
WEIBULL = "the Weibull law, p(t) = exp(−(t/η)^δ)"
_WORDINGS = (
    "The time to failure of {thing} follows {law}.",
    "Tests have shown that the life of {thing} follows {law}.",
    "In a design review, the life of {thing} is taken to follow {law}.",
)
_NAMES = {
    "reliability": "the reliability p(t)",
    "unreliability": "the probability of failure q(t)",
    "density": "the failure density ω(t)",
    "hazard": "the failure rate λ(t)",
}


def law_of(name: str, parameters: Mapping[str, str | float]) -> Law:
    return law_class(name).of({key: float(value) for key, value in parameters.items()})


def law_steps(law: Law, time: Decimal, found: Answers) -> list[Step]:
    """The steps to those of p, q, λ, ω and T that are asked for, by the law's own formulas."""

    def worked(name: str, title: str, symbol: str) -> Step:
        return found.step(name, title, symbol, formula(law, name), filled_formula(law, name, t=float(time)))

    steps = [worked("reliability", "Reliability", f"p({time})")]
    if "unreliability" in found:
        steps.append(found.failing_step(time))
    if "hazard" in found and law.ageing != "constant":
        steps.append(worked("hazard", "Failure rate", f"λ({time})"))
    if "density" in found:
        product = f"{operand(law.hazard(float(time)))}·{chance(found['reliability'])}"
        steps.append(found.step("density", "Failure density", f"ω({time})", "λ(t)·p(t)", product))
    if "mean" in found:
        steps.append(worked("mean", "Mean life", "T"))
    return steps


def misread(law: Law, time: Decimal, hint: str) -> list[Slip]:
    """Every indicator of a law that was taken for the right one."""
    t = float(time)
    return [
        *chance_slips(law.reliability(t), hint),
        Slip("density", law.density(t), hint),
        Slip("hazard", law.hazard(t), hint),
        Slip("mean", law.mean, hint),
    ]


def law_slips(law: Law, time: Decimal) -> list[Slip]:
    t = float(time)
    slips = [
        Slip("density", law.hazard(t), "That is the failure rate λ, in place of the density ω."),
        Slip("hazard", law.density(t), "That is the density ω, in place of the failure rate λ."),
        Slip("mean", law.median, "That is the median life, not the mean."),
        *chance_slips(1 - law.cumulative_hazard(t), "That takes 1 − x for exp(−x), which is too rough here."),
    ]
    if scale := law.parameters.get("scale", law.parameters.get("sigma")):
        slips.append(Slip("mean", scale, "That is the law's parameter, which is not its mean life."))
    return slips


class Laws(Problem):
    def __init__(self, dice: Dice) -> None:
        self.analysis = dice.pick(("exponential", "weibull", "weibull", "rayleigh", "normal"))
        thing, typical = dice.pick(EQUIPMENT[self.analysis])
        life = dice.about(typical)
        self.time = dice.about(life, 25, 90)
        # What the text states is not asked for.
        self.stated = ""
        law = {
            "exponential": self._exponential,
            "weibull": self._weibull,
            "rayleigh": self._rayleigh,
            "normal": self._normal,
        }[self.analysis](dice, life)

        names = [name for name in _NAMES if name != self.stated]
        self.statement = dice.pick(_WORDINGS).format(thing=thing, law=law)
        self.question = f"For t = {self.time} h, find {in_words([_NAMES[name] for name in names])}."
        self.quantities = [at_time(name) for name in names]
        if self.stated != "mean":
            self.question += " Find also the mean life T."
            self.quantities.append(MEAN_LIFE)
        if self.analysis == "weibull":
            self.question += f" Tables give Γ(1 + 1/δ) = {GAMMA[self.parameters['shape']]}."
        if self.analysis == "normal":
            self.statement += " The law is not cut off at zero. The standard normal distribution function is:"
            self.table = [row("z", PHI), row("Φ(z)", PHI.values())]
        self.values = {**self.parameters, "time": str(self.time)}

    def _exponential(self, dice: Dice, life: Decimal) -> str:
        if dice.whole(0, 1):
            self.parameters, self.stated = {"mean": str(life)}, "mean"
            return f"the exponential law, with a mean life of {life} h"
        self.parameters, self.stated = {"rate": str(rounded(1 / life))}, "hazard"
        return f"the exponential law, with a failure rate of {self.parameters['rate']} per hour"

    def _weibull(self, dice: Dice, life: Decimal) -> str:
        shape = dice.pick(list(GAMMA))
        rate = rounded((-Decimal(shape) * life.ln()).exp())
        if rate >= Decimal("0.00001"):
            self.parameters = {"shape": shape, "rate": str(rate)}
            return f"the Weibull law, p(t) = exp(−λ·t^δ), with shape δ = {shape} and λ = {rate}, for t in hours"
        self.parameters = {"shape": shape, "scale": str(life)}
        return f"{WEIBULL}, with shape δ = {shape} and scale η = {life} h"

    def _rayleigh(self, dice: Dice, life: Decimal) -> str:
        self.parameters = {"sigma": str(life)}
        return f"{RAYLEIGH}, with σ = {life} h"

    def _normal(self, dice: Dice, life: Decimal) -> str:
        # A multiple of 20 keeps the time whole, at every z of the table.
        sd = 20 * int(dice.about(life, 12, 26) / 20)
        self.time, self.stated = rounded(life + dice.pick((-1, -1, 1)) * Decimal(dice.pick(list(PHI))) * sd, 9), "mean"
        if dice.whole(0, 1):
            self.parameters = {"mean": str(life), "variance": str(sd**2)}
            return f"the normal law, with a mean of {life} h and a variance of {sd**2} h²"
        self.parameters = {"mean": str(life), "sd": str(sd)}
        return f"the normal law, with a mean of {life} h and a standard deviation of {sd} h"

    def working(self, found: Answers) -> list[Step]:
        law = law_of(self.analysis, self.parameters)
        if self.analysis == "normal":
            return self._normal_working(law, found)
        if self.stated == "mean":
            rate = found.step("hazard", "The failure rate is constant", "λ", "1/T", f"1/{number(law.mean)}")
            return [rate, *law_steps(law, self.time, found)]
        return law_steps(law, self.time, found)

    def _normal_working(self, law: Law, found: Answers) -> list[Step]:
        t, sd, z = self.time, number(law.sd), (float(self.time) - law.mean) / law.sd
        p, density = chance(found["reliability"]), found["density"]
        looked_up = f"Φ({number(-z)})" if z < 0 else f"1 − Φ({number(z)})"
        filled = f"exp(−{number(abs(z))}²/2)/({sd}·√(2·π))"
        steps = [
            step("Standard score", "z", "(t − T)/σ", f"({t} − {number(law.mean)})/{sd}", number(z)),
            step("Reliability", f"p({t})", "1 − Φ(z)", looked_up, p),
            found.failing_step(t),
            found.step("density", "Failure density", f"ω({t})", "exp(−z²/2)/(σ·√(2·π))", filled),
            found.step("hazard", "Failure rate", f"λ({t})", "ω(t)/p(t)", f"{operand(density)}/{p}"),
        ]
        if "variance" in self.parameters:
            steps.insert(0, step("Standard deviation", "σ", f"√{self.parameters['variance']}", hours(law.sd)))
        return steps

    def slips(self, found: Answers) -> list[Slip]:
        law, given = law_of(self.analysis, self.parameters), self.parameters
        slips = law_slips(law, self.time)
        if self.analysis == "normal":
            if "variance" in given:
                sd, hint = law.sd**2, "That takes the variance for σ, which is its square root."
            else:
                sd, hint = math.sqrt(law.sd), "That takes σ for the variance."
            slips += misread(law_of("normal", {"mean": law.mean, "sd": sd}), self.time, hint)
            slips.append(Slip("density", found["density"] * law.sd, "That is the density of z: divide it by σ."))
        elif self.analysis == "rayleigh":
            halved = law_of("rayleigh", {"sigma": float(given["sigma"]) / math.sqrt(2)})
            slips += misread(halved, self.time, "The 2 of 2σ² is left out.")
        elif self.analysis == "weibull" and "rate" in given:
            other = law_of("weibull", {"shape": given["shape"], "scale": 1 / float(given["rate"])})
            slips += misread(other, self.time, "That takes the rate λ for 1/scale: only t is raised to δ.")
        elif self.analysis == "weibull":
            other = law_of("weibull", {"shape": given["shape"], "rate": 1 / float(given["scale"])})
            slips += misread(other, self.time, "That takes 1/scale for the rate: η is raised to δ too.")
        return slips
