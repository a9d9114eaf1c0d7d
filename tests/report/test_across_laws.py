"""Bounds and advice that do not take one law for granted."""

import numpy as np
import pytest
from scipy import optimize, stats

import reltui
from tests.benchmarks.doubt.lives import life_file, report_of

LOGNORMAL, WEIBULL = stats.lognorm(0.8, scale=1000), stats.weibull_min(2, scale=1000)
FAMILIES = {"weibull": stats.gumbel_l, "lognormal": stats.norm, "loglogistic": stats.logistic}


def quantiles(law, units):
    return law.ppf((np.arange(units) + 0.5) / units)


def ids(report):
    return [figure.id for figure in report.figures]


def profile_bounds(family, lives, stop, share):
    """95% likelihood-ratio bounds on a B-life, by brute force."""
    logs, survivors = np.log(lives[lives < stop]), (lives >= stop).sum()

    def deviance(log_life, spread):
        location = log_life - spread * family.ppf(share)
        seen = family.logpdf(logs, location, spread).sum() + survivors * family.logsf(np.log(stop), location, spread)
        return -2 * seen

    def profile(log_life):
        return optimize.minimize_scalar(lambda spread: deviance(log_life, spread), bounds=(0.05, 5)).fun

    best = optimize.minimize_scalar(profile, bounds=(np.log(stop) - 2, np.log(stop) + 3))
    ends = (optimize.brentq(lambda at: profile(at) - best.fun - 3.841459, best.x, best.x + side) for side in (-1, 1))
    return tuple(map(np.exp, ends))


def test_the_range_is_the_union_of_the_plausible_laws_bounds():
    lives, stop = quantiles(LOGNORMAL, 12_000), LOGNORMAL.ppf(0.01)
    fit = reltui.fit_life(np.minimum(lives, stop), lives < stop)
    lows, highs = zip(*(profile_bounds(family, lives, stop, 0.1) for family in FAMILIES.values()), strict=True)
    assert fit.across_laws.laws == tuple(FAMILIES)
    assert fit.across_laws.time_bounds() == pytest.approx((min(lows), max(highs)), rel=1e-4)
    assert fit.time_bounds()[1] < LOGNORMAL.ppf(0.1) < max(highs)


def test_a_law_that_is_clearly_beaten_adds_nothing():
    fit = reltui.fit_life(quantiles(WEIBULL, 300))
    assert fit.across_laws.laws == ("weibull",) and fit.across_laws.time_bounds() == fit.time_bounds()


def test_with_few_failures_the_range_holds_the_adjusted_bounds():
    fit = reltui.fit_life(quantiles(WEIBULL, 8))
    assert fit.across_laws.time_bounds(sided="lower") == (fit.time_bounds(method="adjusted", sided="lower")[0], np.inf)
    assert fit.across_laws.reliability_bounds(300)[0] < fit.reliability_bounds(300)[0]


def test_a_given_shape_has_no_rivals_and_a_regression_no_range():
    lives = quantiles(WEIBULL, 20)
    assert reltui.fit_life(lives, shape=2).across_laws.laws == ("weibull",)
    assert reltui.fit_life(lives, method="rrx").across_laws is None


@pytest.mark.parametrize(
    ("units", "target", "beyond"),
    [(30, 0.99, True), (100, 0.99, True), (200, 0.99, False), (10, 0.9, False), (8, 0.9, True)],
)
def test_a_life_needs_failures_before_it(units, target, beyond):
    assert reltui.fit_life(quantiles(WEIBULL, units)).is_beyond_data(target) is beyond


def test_units_that_were_not_watched_at_that_age_do_not_speak_for_it():
    lives = quantiles(WEIBULL, 200)
    late = lives[lives > 600]
    assert reltui.fit_life(late, entry=np.full(len(late), 600)).is_beyond_data()
    young = reltui.fit_life([*quantiles(WEIBULL, 30), 5], [1] * 30 + [0], counts=[1] * 30 + [1000])
    assert young.is_beyond_data(0.99)


@pytest.mark.parametrize("units", [8, 10, 30, 100])
def test_a_plain_weibull_sample_has_no_range_and_no_caution_about_the_law(units):
    report = report_of("fit", life_file(quantiles(WEIBULL, units), np.inf))
    assert "across_laws" not in ids(report) and "Weibull" in report.verdict
    assert not any("too early" in note for note in report.notes)


def test_a_wider_range_stands_under_its_figure_and_the_verdict_plans_by_it():
    lives, stop = quantiles(LOGNORMAL, 600), LOGNORMAL.ppf(0.05)
    report = report_of("fit", life_file(lives, stop), target=0.75, law="lognormal")
    low, high = report.data["across_laws"]["target"]["bounds"]
    assert low < 0.9 * report.data["fits"][0]["target"]["bounds"][0]
    assert ids(report)[ids(report).index("target") + 1] == "across_laws"
    assert report.figures[ids(report).index("across_laws")].bounds == (low, high)
    assert f"{low:.2g}" in f"{float(report.verdict.split()[-2]):.2g}"


def test_a_life_before_the_failures_gets_one_caution_and_a_verdict():
    report = report_of("fit", life_file(quantiles(LOGNORMAL, 30), np.inf), target=0.99, law="weibull")
    assert report.data["beyond_data"] and report.verdict.startswith("Beyond the data: B1 may be under")
    assert [note for note in report.notes if "B1" in note] == [report.notes[0]] and "too early" in report.notes[0]


@pytest.mark.parametrize(("mean", "target", "shown"), [(3.4, 0.9, True), (3.4, 0.9999, False), (2.7, 0.9, False)])
def test_a_normal_law_is_not_shown_with_lives_below_zero(mean, target, shown):
    lives = quantiles(stats.truncnorm(-mean, np.inf, mean), 1500)
    report = report_of("fit", life_file(lives, np.inf), target=target)
    assert report.data["fits"][0]["law"] == "normal" and (report.data["shown"] == "normal") is shown
    assert shown or any("below zero" in sentence for sentence in [*report.reading, report.grids[0].title])


def fleet(law, lot=300):
    """Twelve monthly lots, with failures at the law's quantiles."""
    lives = np.concatenate([law.ppf((np.arange(lot) + (month + 0.5) / 12) / lot) for month in range(12)])
    return lives, np.repeat(np.arange(1.0, 13), lot)


def test_a_forecast_across_laws_holds_what_its_own_law_misses():
    lives, ages = fleet(stats.lognorm(1, scale=40), 150)
    found = reltui.forecast_failures(np.minimum(lives, ages), lives < ages, horizon=12)
    count = ((lives >= ages) & (lives < ages + 12)).sum()
    assert found.across_laws.bounds[0] < count < found.bounds[0]
    assert found.beyond_data and not found.law_in_doubt
    report = report_of("forecast", life_file(lives, ages), horizon=12)
    assert ids(report)[:2] == ["expected", "across_laws"] and "beyond the data" in report.notes[0]
    assert report.verdict == f"Beyond the data: plan for {found.across_laws.bounds[1]} or more"


@pytest.mark.parametrize(("horizon", "beyond"), [(0.1, False), (12, False), (13, True), (100, True)])
def test_the_share_of_a_forecast_at_ages_that_no_unit_has_reached(horizon, beyond):
    # At a low, constant rate, the share past 110 is about 1 − 10/horizon.
    found = reltui.forecast_failures([50, 100], [1, 0], "exponential", counts=[5, 10_000], horizon=horizon)
    assert found.beyond_data is beyond


def test_a_forecasts_stock_is_its_one_sided_bound():
    lives, ages = fleet(stats.weibull_min(2, scale=40))
    data = np.minimum(lives, ages), lives < ages
    two_sided = reltui.forecast_failures(*data, horizon=1, confidence=0.9)
    assert reltui.forecast_failures(*data, horizon=1).spares == two_sided.across_laws.bounds[1]
    assert not two_sided.beyond_data and "across_laws" not in ids(
        report_of("forecast", life_file(lives, ages), horizon=1)
    )


def test_python_has_the_forecasts_check_of_its_law():
    lives, ages = fleet(stats.weibull_min(4, scale=20))
    assert reltui.forecast_failures(np.minimum(lives, ages), lives < ages, "exponential", horizon=1).law_in_doubt


def test_an_accelerated_tests_checks_allow_for_few_failures():
    volts = np.repeat([10.0, 20, 40], 5)
    lives = np.tile(quantiles(WEIBULL, 5), 3) / volts**2 * np.repeat([1, 1.75, 1], 5)
    fit = reltui.fit_accelerated(lives, stress={"v": ("power", volts)}, use={"v": 5})
    check = fit.checks["relation"]
    assert check.adjusted_p_value == pytest.approx(stats.chi2.sf(check.statistic * 11 / 15, 1))
    assert check.p_value < 0.05 < check.adjusted_p_value
    text = "hours,v\n" + "".join(f"{life},{level}\n" for life, level in zip(lives, volts, strict=True))
    assert not any("distrust" in note for note in report_of("accelerated", text, stress="v=power", use="v=5").notes)
    assert fit.across_laws.laws == tuple(FAMILIES) and fit.across_laws.time_bounds()[0] < fit.time_bounds()[0]
    assert fit.is_beyond_data(0.99) and not fit.is_beyond_data()


@pytest.mark.parametrize("sided", ["both", "upper"])
def test_a_range_that_is_wider_only_on_the_hopeful_side_changes_no_verdict(sided):
    text = life_file(quantiles(WEIBULL, 30), np.inf)
    assert report_of("fit", text, time=30, sided=sided).verdict == report_of("fit", text).verdict


def test_a_reliability_far_past_the_data_is_not_planned_by():
    text = life_file(quantiles(LOGNORMAL, 600), LOGNORMAL.ppf(0.05))
    assert (
        report_of("fit", text, law="lognormal", target=0.97, time=1500).verdict
        == "Beyond the data: p(1500) is not known"
    )


def test_a_rival_that_clearly_wins_is_not_called_a_tie():
    report = report_of("fit", life_file(quantiles(stats.weibull_min(4), 400), np.inf), law="lognormal")
    assert "would fit clearly better" in " ".join(report.reading) and "cannot tell apart" not in " ".join(
        report.reading
    )


def test_a_forecast_in_which_all_may_fail_is_still_beyond_the_data():
    report = report_of("forecast", "time,status,count\n30,F,1\n60,F,1\n90,F,1\n100,S,1000\n", horizon=2000)
    assert report.verdict == "Beyond the data: all of them may fail"


def test_a_check_on_four_failures_is_not_passed():
    text = "hours,status,v\n100,F,10\n110,F,10\n5000,F,20\n6000,S,20\n50,F,40\n"
    report = report_of("accelerated", text, stress="v=power", use="v=5")
    assert report.verdict == "These levels cannot check the relation"
