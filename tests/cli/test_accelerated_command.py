"""`reltui accelerated`, from the file to the sentences."""

import math

import pytest

import reltui

# Under the exponential law each level's mean is its time on test over its failures: 1000 h at 80 °C, 100 h at 120 °C.
ROWS = [(600, "F", 80), (900, "F", 80), (500, "S", 80), (50, "F", 120), (150, "F", 120)]
ENERGY = math.log(10) * 8.617333262e-5 / (1 / 353.15 - 1 / 393.15)
MEAN_AT_40 = 1000 * math.exp(ENERGY / 8.617333262e-5 * (1 / 313.15 - 1 / 353.15))


def table(header="temp", written=str):
    return f"hours,status,{header}\n" + "".join(f"{t},{status},{written(c)}\n" for t, status, c in ROWS)


@pytest.mark.parametrize(
    ("data", "use"),
    [
        (table(), "40"),
        (table(), "313.15K"),
        (table("Temp (°C)"), "104 °F"),
        (table("Temp (K)", lambda c: c + 273.15), "313.15"),
        (table("Temp (kelvin)", lambda c: c + 273.15), "40C"),
        (table("Temp [°F]", lambda c: c * 1.8 + 32), "104"),
        (table("temp", lambda c: f"{c}°C"), "40"),
        (table("temp", lambda c: f"{c + 273.15} K"), "40 C"),
        ("failures,suspensions,temp\n600,500,80\n900,,80\n50,,120\n150,,120\n", "40"),
        ("hours,status,count,temp\n7,F,0,99\n750,F,2,80\n500,S,1,80\n100,F,2,120\n", "40"),
        ("entry,hours,status,temp\n100,700,F,80\n0,900,F,80\n0,500,S,80\n0,50,F,120\n50,200,F,120\n", "40"),
    ],
)
def test_every_form_and_scale_gives_the_same_life(run, data, use):
    found = run.json(f"accelerated --stress temp=arrhenius --use 'temp={use}' --law exponential", data)
    fit = found["fits"][0]
    assert (fit["coefficients"]["temp"], fit["use"]["mean"]) == pytest.approx((ENERGY, MEAN_AT_40))
    factors = [level["acceleration_factor"] for level in found["levels"]]
    assert factors == pytest.approx([MEAN_AT_40 / 1000, MEAN_AT_40 / 100])


def test_the_fluid_gives_what_r_survival_does(run):
    found = run.json("accelerated --stress kV=power --use kV=20 --sided lower", reltui.example("insulating-fluid"))
    fit = found["fits"][0]
    assert (found["shown"], fit["log_likelihood"]) == ("weibull", pytest.approx(-300.817640677522))
    assert [check["statistic"] for check in fit["checks"].values()] == pytest.approx([8.7940865, 2.3390772])
    assert fit["use"]["target"]["bounds"][1] == fit["bounds"]["kV"][1] == "inf"
    assert found["stresses"][0]["beyond"] == pytest.approx(math.log(26 / 20) / math.log(38 / 26))
    assert found["notes"][0].startswith("Use is 6 kV below the levels tested.")


def test_a_stress_of_noughts_and_ones_is_not_taken_for_the_status(run):
    found = run.json("accelerated --stress wet=linear --use wet=0 --law exponential", "t,wet\n90,0\n110,0\n5,1\n15,1\n")
    assert (found["failures"], found["fits"][0]["use"]["mean"]) == (4, pytest.approx(100))


def test_a_bend_is_the_verdict_and_the_first_note(run):
    levels = {10: 1000, 20: 900, 30: 10}
    data = "time,status,load\n" + "".join(f"{t * k},F,{load}\n" for load, t in levels.items() for k in (0.8, 1, 1.3))
    found = run.json("accelerated --stress load=power --use load=5", data)
    assert found["reading"][0] == "The levels do not follow this relation."
    assert found["notes"][0].startswith("The levels stray from the line")


def test_no_estimate_is_a_result(run):
    done = run("accelerated --stress v=power --use v=1 --plot --working", "time,status,v\n5,F,3\n6,F,3\n9,S,2\n")
    assert done.status == 0 and "only one level of v" in done.out


@pytest.mark.parametrize(
    ("options", "data", "why"),
    [
        ("", table(), '--stress "temp=arrhenius"'),
        ("--stress v=power --column at_risk=n", "t,failures,n,v\n5,1,9,1\n9,2,8,1\n5,3,4,2\n", "running count"),
        ("--stress v=power", "t,cumulative failures,v\n5,2,1\n9,4,1\n12,7,2\n", "running count"),
        ("--stress heat=power", table(), 'no column "heat"'),
        ("--stress temp=eyring", table(), "arrhenius, power or linear"),
        ("--stress temp=power --stress Temp=linear", table(), "twice"),
        ("--stress temp=power", table(), "temp=VALUE"),
        ("--stress temp=power --use temp=0", table(), "above 0"),
        ("--stress temp=power --use temp=1 --use v=2", table(), '"v" belongs to no stress'),
        ("--stress temp=arrhenius --use temp=40V", table(), "this is in V"),
        ("--stress v=power --use v=20mV", table("v (MV)"), "this is in mV"),
        ("--stress temp=arrhenius --use temp=40", table() + "70,F,\n", "line 7"),
        ("--stress temp=arrhenius --use temp=40", table() + "70,F,hot\n", "line 7"),
        ("--stress temp=arrhenius --use temp=40", table() + "70,F,-300\n", "line 7"),
    ],
)
def test_refusals_name_the_cause(run, options, data, why):
    assert why in run.refusal(f"accelerated {options}", data)


def two_levels(life_at_20):
    lives = {10: 1000, 20: life_at_20}
    return "time,status,load\n" + "".join(f"{t * k},F,{load}\n" for load, t in lives.items() for k in (0.5, 1, 1.5))


@pytest.mark.parametrize(
    ("life_at_20", "cautions"),
    [(1000, ["The test does not show that load changes life"]), (50_000, ["Life grows longer as load"]), (20, [])],
)
def test_a_stress_that_does_not_shorten_life_gets_a_caution(run, life_at_20, cautions):
    notes = run.json("accelerated --stress load=power --use load=15", two_levels(life_at_20))["notes"]
    about_load = [note for note in notes if " load " in note]
    assert len(about_load) == len(cautions) and all(map(str.startswith, about_load, cautions))


def test_laws_that_fit_alike_and_disagree_in_use_widen_the_range(run):
    found = run.json("accelerated --stress load=power --use load=15 --law all --target 0.9999", two_levels(20))
    lives = {fit["law"]: fit["use"]["target"]["time"] for fit in found["fits"]}
    assert lives["lognormal"] > 2 * lives["weibull"]
    assert found["across_laws"]["target"]["bounds"][1] > lives["lognormal"] and found["beyond_data"]


def test_the_b_life_is_told_as_the_share_that_fails_and_a_guessed_scale_is_named(run):
    found = run.json("accelerated --stress temp=arrhenius --use temp=80 --law exponential", table())
    assert f"10% of units fail by {-1000 * math.log(0.9):.0f} h" in " ".join(found["reading"])
    assert any("taken to be in °C" in note for note in found["notes"])


@pytest.mark.parametrize("sided", ["both", "lower", "upper"])
def test_a_stress_with_no_effect_is_cautioned_whichever_side_is_asked_for(run, sided):
    same_lives = "".join(f"{hours},{volts}\n" for volts in (10, 20) for hours in (80, 100, 130, 170))
    found = run.json(f"accelerated --stress volts=power --use volts=5 --sided {sided}", "hours,volts\n" + same_lives)
    assert "The test does not show that volts changes life. Its coefficient could be 0." in found["notes"]


def test_a_one_sided_bound_is_worded_as_in_a_plain_fit(run):
    printed = run("accelerated --stress kV=power --use kV=20 --sided lower", reltui.example("insulating-fluid")).out
    assert "(at least " in printed and "to ∞" not in printed
