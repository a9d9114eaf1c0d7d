"""How often a stock of spares lasts, and how often replacement is advised, when their inputs are estimates.

Each sample goes from a file's text to a report, and through the app's hand-off to the decision.
"""

import math

import numpy as np

from reltui.analyses import analysis
from reltui.analyses.declaration.inputs import Inputs
from reltui.analyses.handoffs.results import to_replacement, to_spares
from reltui.analyses.handoffs.table import HANDOFFS
from reltui.core.errors import InputError
from reltui.reading.options import ReadOptions
from tests.benchmarks.measure import show

SAMPLES = 1000
MEAN = 10_000
FLEET = Inputs({"units": "30", "time": str(MEAN)})
COSTS = Inputs({"planned_cost": "1", "failure_cost": "10"})


def _report(command, text, **values):
    """The test of fit, which is slow and changes no hand-off, is left out."""
    source = analysis(command)
    return source.evaluate(source.with_content(Inputs(values), text, "sample.csv", ReadOptions()), quick=True)


def _lives(lives, stop=math.inf):
    return "time,status\n" + "".join(f"{min(life, stop)!r},{'F' if life < stop else 'S'}\n" for life in lives.tolist())


def _advice(command, inputs, left_out):
    """The decision's report, and the same without the field that says how well its input is known."""
    exact = Inputs({name: text for name, text in inputs.values.items() if name != left_out}, inputs.unit)
    return analysis(command).evaluate(inputs), analysis(command).evaluate(exact)


def spares(name, source):
    """`source` draws a report on units of a constant rate. The fleet's true demand is Poisson, with a mean of 30."""
    from scipy.stats import poisson

    random = np.random.default_rng(len(name))
    stocks, cautioned = [], []
    for _ in range(SAMPLES):
        try:
            inputs = to_spares(estimate := source(random), FLEET).inputs
        except InputError:
            continue
        stocks.append([report.data["spares"] for report in _advice("spares", inputs, "failures")])
        cautioned.append(bool(HANDOFFS["take_rate"].caution(estimate)))
    short, if_exact = 100 * poisson.sf(stocks, 30).T
    detail = (
        f"(in all {short.mean():.1f}%, as exact {if_exact.mean():.1f}%; "
        f"{sum(cautioned)} of {len(stocks)} samples cautioned)"
    )
    show(f"spares run out unwarned, {name}", np.where(cautioned, 0, short).mean(), "%", most=8, detail=detail)


def _until_failure(failures):
    return lambda random: _report("mtbf", f"failures,time\n{failures},{random.gamma(failures, MEAN)!r}\n")


def _for_a_time(expected):
    return lambda random: _report("mtbf", f"failures,time\n{random.poisson(expected)},{expected * MEAN}\n")


def replacement(name, source, **target):
    random = np.random.default_rng(len(name))
    advised = []
    for _ in range(SAMPLES):
        try:
            inputs = to_replacement(source(random), COSTS).inputs
        except InputError:
            continue
        reports = _advice("replacement", inputs, "shape_low")
        advised.append([report.verdict.startswith("Replace at") for report in reports])
    share, if_exact = 100 * np.mean(advised, axis=0)
    detail = f"(as exact {if_exact:.1f}%; {len(advised)} samples)"
    show(f"replacement advised, {name}", share, "%", detail=detail, **target)


def _fitted(shape, units, stop=math.inf, **values):
    return lambda random: _report("fit", _lives(MEAN * random.weibull(shape, units), stop), **values)


def _accelerated(random):
    """Five units of a constant rate at each of three voltages."""
    rows = "".join(f"{random.exponential(1e7 / volts**2)!r},{volts}\n" for volts in (20, 30, 40) * 5)
    return _report("accelerated", f"time,volts\n{rows}", stress="volts=power", use="volts=10")


def _labelled(field):
    """Twenty units of a constant rate, in two groups or with two modes."""

    def source(random):
        rows = "".join(f"{random.exponential(MEAN)!r},{label}\n" for label in "ab" * 10)
        return _report("fit", f"time,kind\n{rows}", law="weibull", **{field: "kind"})

    return source


def main():
    for failures in (1, 5, 20):
        spares(f"an MTBF of {failures} failures", _until_failure(failures))
    spares("an MTBF over 5 mean lives", _for_a_time(5))
    spares("a fit of 5 units", _fitted(1, 5))
    spares("a fit of 10 units, half suspended", _fitted(1, 10, MEAN * math.log(2)))
    spares("an exponential fit of the same", _fitted(1, 10, MEAN * math.log(2), law="exponential"))
    for units in (5, 10, 30):
        replacement(f"{units} units of a constant rate", _fitted(1, units), most=8)
    replacement("10 such units, half suspended", _fitted(1, 10, MEAN * math.log(2)), most=8)
    replacement("10 such units, rank regression", _fitted(1, 10, method="rrx"), most=8)
    replacement("an accelerated test of such units", _accelerated, most=8)
    replacement("two groups of such units", _labelled("by"), most=8)
    replacement("two modes of a constant rate", _labelled("modes"), most=8)
    replacement("10 units of shape 2", _fitted(2, 10), least=50)
    replacement("30 units of shape 2", _fitted(2, 30), least=50)
