"""A warranty's length, units that were removed, charts with a lot in each column, and Spares from a forecast."""

from itertools import zip_longest

import numpy as np
import pytest
from scipy import optimize, stats

from reltui import InputError, forecast_failures
from reltui.analyses import analysis
from reltui.analyses.declaration.inputs import Inputs
from reltui.analyses.handoffs.table import HANDOFFS
from reltui.reading.options import ReadOptions

MONTHS = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug"]
# Each lot's returns by its age, under a warranty of three months.
LOTS = [[4, 9, 12], [2, 8, 14], [5, 7, 11], [3, 10, 13], [4, 6, 15], [6, 9], [3]]


def chart(lots=LOTS, turned=False):
    rows = [["Lot", "Shipped", *MONTHS[1:]]]
    rows += [[MONTHS[place], "1000", *[""] * place, *map(str, lot)] for place, lot in enumerate(lots)]
    return "\n".join(map(",".join, zip_longest(*rows, fillvalue="") if turned else rows))


def by_scipy(warranty, horizon):
    """The Weibull shape, and the returns to come."""
    ages = range(7, 0, -1)

    def cost(x):
        law, total = stats.weibull_min(np.exp(x[0]), scale=np.exp(x[1])), 0.0
        for age, lot in zip(ages, LOTS, strict=True):
            edges = np.minimum(np.arange(len(lot) + 1), warranty)
            total += lot @ np.log(np.diff(law.cdf(edges))) + (1000 - sum(lot)) * law.logsf(min(age, warranty))
        return -total

    shape, scale = np.exp(optimize.minimize(cost, [0.5, 3], method="Nelder-Mead", options={"xatol": 1e-6}).x)
    p = stats.weibull_min(shape, scale=scale).sf
    young = [(age, 1000 - sum(lot)) for age, lot in zip(ages, LOTS, strict=True) if age < warranty]
    return shape, sum(units * (1 - p(min(age + horizon, warranty)) / p(age)) for age, units in young)


@pytest.mark.parametrize("warranty", [3, 2.5])
def test_the_returns_under_warranty_are_scipys(run, warranty):
    found = run.json(f"forecast --horizon 4 --warranty {warranty}", chart())
    assert (found["parameters"]["shape"], found["expected"]) == pytest.approx(by_scipy(warranty, 4), rel=1e-4)
    assert (found["survivors"], found["out_of_warranty"], found["certain"]) == (1982, 4877, True)
    assert [period["expected"] > 0 for period in found["periods"]] == [True, True, False, False]
    # By then every warranty has run out, so a longer horizon adds nothing.
    shorter = run.json(f"forecast --horizon 2 --warranty {warranty}", chart())
    assert all(found[key] == shorter[key] for key in ("bounds", "across_laws", "spares", "beyond_data"))


def test_a_return_after_the_warranty_is_a_unit_that_outlived_it(run):
    found = run.json("forecast --horizon 4 --warranty 3", chart([[4, 9, 12, 0, 2], *LOTS[1:]]))
    assert found["expected"] == pytest.approx(by_scipy(3, 4)[1], rel=1e-4) and found["after_warranty"] == 2
    assert "2 failures after the warranty's end" in found["notes"][0]


def test_returns_that_stop_at_one_age_are_in_doubt(run):
    assert run.json("forecast --horizon 1", chart())["doubts"][0]["options"] == ["--warranty 3", "--confirm"]
    assert "--warranty 3" in run.refusal("forecast --horizon 1 --strict", chart())
    assert "--warranty 3" in run.json("forecast --horizon 1 --warranty 6", chart())["notes"][0]
    for lots in (
        [[1], ["", 1], [], ["", "", 1], [1], [], []],
        [[40, 9, 1], [35, 7], [44, 8, 1], [38, 6], [41], [], []],
    ):
        assert run.json("forecast --horizon 1", chart(lots))["certain"]


def test_life_data_under_warranty_with_units_removed(run):
    times, failed, counts = [100, 200, 700, 300, 450, 600, 50], [1, 1, 1, 0, 0, 0, 0], [1, 1, 1, 9, 4, 5, 3]
    rate = 2 / (100 + 200 + 500 + 9 * 300 + 4 * 450 + 5 * 500 + 3 * 50)
    expected = 9 * stats.expon.cdf(150 * rate) + 4 * stats.expon.cdf(50 * rate)
    given = {"counts": counts, "horizon": 150, "warranty": 500}
    found = forecast_failures(times, failed, "exponential", **given, removed=[0] * 6 + [1])
    assert (found.expected, found.survivors, found.out_of_warranty, found.removed) == (
        pytest.approx(expected),
        13,
        5,
        3,
    )
    states = ["failed"] * 3 + ["running"] * 3 + ["scrapped"]
    table = "time,status,count\n" + "\n".join(map("{},{},{}".format, times, states, counts))
    assert run.json("forecast --horizon 150 --warranty 500 --law exponential", table)["expected"] == found.expected
    with pytest.raises(InputError, match="removed must be true or false"):
        forecast_failures(times, failed, **given, removed=counts)


DATED = "2020-01-01,2020-06-01,\n2020-01-01,2021-03-01,\n2020-01-01,,2020-09-01\n2020-02-01,,2022-01-01\n"


@pytest.mark.parametrize(
    ("table", "removed", "survivors", "unsure"),
    [
        ("time,status\n5,F\n7,F\n8,Retired\n9,Sold\n6,Preventively replaced\n9,Running", 3, 1, False),
        ("time,status,disposition\n5,F,scrapped\n7,F,\n8,S,scrapped\n9,S,not removed\n9,S,", 1, 2, False),
        ("time,status,removed on\n5,F,2020-01-05\n7,F,2020-01-07\n8,S,2020-01-08\n9,S,", 1, 1, False),
        ("time,status,sold\n5,F,2020-01-05\n7,F,2020-01-07\n8,S,2020-01-08\n9,S,2020-01-08", 0, 2, False),
        ("time,failures,removed,at risk\n5,1,2,10\n7,2,1,7", 3, 4, False),
        (f"installed,failed on,removed on\n{DATED}2020-03-01,,", 2, 1, False),
        (f"installed,failed on,last seen\n{DATED}2020-03-01,,", 0, 3, True),
        ("time,status\n5,F\n7,F\n8,Lost\n9,Running", 0, 2, True),
    ],
)
def test_a_unit_that_was_removed_is_no_survivor(run, table, removed, survivors, unsure):
    found = run.json("forecast --horizon 1" + " --as-of 2022-01-01" * table.startswith("installed"), table)
    assert (found["removed"], found["survivors"]) == (removed, survivors)
    assert any("the file cannot tell" in note for note in found["notes"]) == unsure


def test_a_chart_with_a_lot_in_each_column(run):
    found = run.json("forecast --horizon 4 --warranty 3", chart(turned=True))
    assert found["expected"] == pytest.approx(by_scipy(3, 4)[1], rel=1e-4)
    assert 'line 6, column "Mar": ' in run.refusal("forecast --horizon 1", chart(turned=True).replace(",7,", ",-7,"))


@pytest.mark.parametrize(("turned", "place"), [(False, 'line 8, column "Shipped"'), (True, 'line 2, column "Jul"')])
def test_an_unknown_shipment_is_not_0(run, turned, place):
    before, _, after = chart([*LOTS[:-1], []], turned).rpartition("1000")
    assert f'{place}: "n/a" does not say' in run.refusal("forecast --horizon 1", f"{before}n/a{after}")
    assert run.json("forecast --horizon 1", f"{before}-{after}")["survivors"] == 6000 - 138


def test_spares_gives_the_forecasts_stock_and_keeps_its_doubts():
    forecast, spares = analysis("forecast"), analysis("spares")
    inputs = forecast.with_content(Inputs({"horizon": "12"}), chart(), "chart.csv", ReadOptions())
    report = forecast.evaluate(inputs)
    taken = spares.evaluate(HANDOFFS["to_spares"].convert_all([(inputs, report)], spares.example()).inputs)
    assert taken.make_data()["spares"] == report.make_data()["spares"]
    assert any("beyond the data" in note for note in taken.notes)
