"""B-lives, forecasts and accelerated tests, from a file's text to the report.

A miss is a truth outside the widest bounds that the report prints. It is unwarned if no caution says why.
"""

import numpy as np
from scipy import optimize, stats

from reltui.analyses import analysis
from reltui.analyses.declaration.inputs import Inputs
from reltui.reading.options import ReadOptions
from tests.benchmarks.measure import show

SAMPLES = 300
MOST_UNWARNED, MOST_NEEDLESS = 8, 15
# The cautions about the model, by words that only they have.
CAUTIONS = (
    "too early",
    "beyond the data",
    "The data end at",
    "test of fit",
    "fits far better",
    "fits clearly better",
)


class Mixed:
    def __init__(self, share, weak, rest):
        self.share, self.weak, self.rest = share, weak, rest

    def cdf(self, time):
        return self.share * self.weak.cdf(time) + (1 - self.share) * self.rest.cdf(time)

    def ppf(self, share):
        return optimize.brentq(lambda time: self.cdf(time) - share, 0, self.rest.ppf(0.9999))

    def rvs(self, size, random_state):
        weak, rest = (law.rvs(size, random_state=random_state) for law in (self.weak, self.rest))
        return np.where(random_state.random(size) < self.share, weak, rest)


def weibull(shape, scale, location=0):
    return stats.weibull_min(shape, location, scale)


def report_of(command, text, **values):
    found = analysis(command)
    inputs = Inputs({name: str(value) for name, value in values.items()})
    return found.evaluate(found.with_content(inputs, text, "sample.csv", ReadOptions()))


def life_file(lives, ages):
    failures = "".join(f"{life!r},F,1\n" for life in lives[lives < ages].tolist())
    survivors = zip(*np.unique(np.broadcast_to(ages, lives.shape)[lives >= ages], return_counts=True), strict=True)
    return "time,status,count\n" + failures + "".join(f"{age},S,{count}\n" for age, count in survivors)


def outcome(report, figure, truth):
    """Whether the truth is outside the law's own bounds, and the widest; whether there is a caution; and a range."""
    pairs = [one.bounds for one in report.figures if one.id in (figure, "across_laws") and one.bounds]
    own, *_ = missed = [not low <= truth <= high for low, high in pairs] or [True]
    return own, all(missed), any(words in note for note in report.notes for words in CAUTIONS), len(pairs) > 1


def tell(name, outcomes, law_is_right=False):
    own, missed, warned, ranged = np.array(outcomes).T
    detail = f"own bounds miss {own.mean():.0%}, the widest {missed.mean():.0%}; "
    detail += f"a range in {ranged.mean():.0%}, a caution in {warned.mean():.0%}"
    show(f"{name}: unwarned misses", 100 * (missed & ~warned).mean(), "%", most=MOST_UNWARNED, detail=detail)
    if law_is_right:
        show(f"{name}: needless cautions", 100 * warned.mean(), "%", most=MOST_NEEDLESS)


def b_life(name, law, percent, units=30, stop=np.inf, law_is_right=False):
    random, share, outcomes = np.random.default_rng(len(name)), percent / 100, []
    for _ in range(SAMPLES):
        text = life_file(law.rvs(units, random_state=random), stop)
        outcomes.append(outcome(report_of("fit", text, target=1 - share), "target", law.ppf(share)))
    tell(f"B{percent}, {name}", outcomes, law_is_right)


def forecast(name, law, lot, horizon, law_is_right=False):
    random, ages, outcomes = np.random.default_rng(len(name)), np.repeat(np.arange(1.0, 13), lot), []
    for _ in range(SAMPLES):
        lives = law.rvs(len(ages), random_state=random)
        count = ((lives >= ages) & (lives < ages + horizon)).sum()
        outcomes.append(outcome(report_of("forecast", life_file(lives, ages), horizon=horizon), "expected", count))
    tell(f"{horizon} months, {name}", outcomes, law_is_right)


def accelerated(name, scatter):
    random, levels, rejected, outcomes = np.random.default_rng(len(name)), np.repeat([85.0, 105.0, 125.0], 5), [], []

    def scale(celsius):
        return 2000 * np.exp(0.7 / 8.617333262e-5 * (1 / (celsius + 273.15) - 1 / 358.15))

    for _ in range(2 * SAMPLES):
        lives = scale(levels) * scatter.rvs(len(levels), random_state=random)
        text = "hours,status,temp\n" + "".join(f"{life},F,{level}\n" for life, level in zip(lives, levels, strict=True))
        report = report_of("accelerated", text, stress="temp=arrhenius", use="temp=40")
        rejected.append(any("distrust" in note for note in report.notes))
        outcomes.append(outcome(report, "target", scale(40.0) * scatter.ppf(0.1)))
    show(f"accelerated, {name}: a check rejects it", 100 * np.mean(rejected), "%", most=12)
    tell(f"accelerated B10, {name}", outcomes)


def b_lives():
    lognormal = stats.lognorm(0.8, scale=1000)
    b_life("lognormal", lognormal, 1)
    b_life("a failure-free age", weibull(1.5, 1000, 300), 1)
    b_life("5% weak", Mixed(0.05, weibull(1.5, 100), weibull(3, 1000)), 1)
    b_life("lognormal, 30 of 3,000", lognormal, 10, 3000, lognormal.ppf(0.01))
    b_life("lognormal", lognormal, 10)
    b_life("Weibull", weibull(2, 1000), 10, law_is_right=True)


def forecasts():
    forecast("lognormal", stats.lognorm(1, scale=40), 300, 12)
    forecast("wear-out to come", Mixed(0.15, weibull(1, 50), weibull(4, 35)), 200, 12)
    forecast("lognormal", stats.lognorm(1, scale=40), 300, 3)
    forecast("Weibull", weibull(2, 40), 300, 1, law_is_right=True)


def accelerated_tests():
    accelerated("Weibull", weibull(2, 1))
    accelerated("lognormal", stats.lognorm(0.6))


def main():
    b_lives()
    forecasts()
    accelerated_tests()
