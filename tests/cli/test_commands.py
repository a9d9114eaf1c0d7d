import math
import os
import subprocess
import sys
from contextlib import suppress

import pytest

import reltui
from reltui.analyses import analysis
from reltui.analyses.declaration.command_line import arguments
from reltui.analyses.registry import COMMANDS
from reltui.cli import launch
from reltui.cli.main import main
from reltui.practice.topics import TOPICS
from reltui.reading.examples import examples, find_example

RELTUI = f"{sys.executable} -m reltui"


def example_command(run, name):
    """The example written out, and the command that `reltui examples` gives for it."""
    example = examples()[name]
    assert not example.file or run(f"examples {name} --output {example.file} --force").status == 0
    return run.json(f"examples {name}")["examples"][0]["command"].removeprefix("reltui ")


def look_up(value, path):
    for key in path.split("."):
        value = value[int(key) if key.lstrip("-").isdigit() else key]
    return value


# The paper's own figures, or where it is misprinted, the arithmetic that it sets out.
PAPER = {
    "opening-example": {"points.0.unreliability": 0.393, "points.0.reliability": 0.607},
    "example-1.1": {"intervals.0.reliability": 0.92, "intervals.0.unreliability": 0.08},
    "example-1.2": {
        "intervals.1.density": 5e-5,
        "intervals.1.hazard": 50 / 895_000,
        "between.conditional_reliability": 870 / 920,
    },
    "example-1.3": {
        "intervals.0.hazard": 5.128e-4,
        "intervals.-1.reliability": 0.425,
        "intervals.-1.hazard": 9e-4,
        "mean_life_of_failed": 1397.13,
    },
    "example-1.4": {"pooled.mtbf": 65},
    "example-1.5": {"pooled.mtbf": 30.2},
    "example-1.6": {"series.rate": 0.1321, "series.mtbf": 7.57, "items.1.share": 0.025 / 0.1321},
    "example-1.7": {"mttr": 20},
    "example-1.8": {"availability": 0.98},
    "example-1.9": {
        "points.0.reliability": 0.9875,
        "points.2.reliability": 0.9512,
        "points.1.density": 2.439e-5,
        "mean": 40_000,
    },
    "example-1.10": {"mttr": 74.8, "groups.2.mean": 113, "groups.3.weight": 0.35},
}


@pytest.mark.parametrize("name", PAPER)
def test_the_papers_examples(run, name):
    answer = run.json(example_command(run, name))
    assert {path: look_up(answer, path) for path in PAPER[name]} == pytest.approx(PAPER[name], rel=1.5e-3)


@pytest.mark.parametrize("name", examples())
def test_every_example_prints_in_ascii_with_its_symbols_spelled_out(run, name):
    done = run(f"{example_command(run, name)} --plot --working --ascii")
    assert (done.status, done.err) == (0, "")
    assert done.out.isascii() and "Working" in done.out
    assert "?" not in done.out.replace("alike?", "").replace("items?", "")


# The keys of released JSON. Add to these; never take away.
KEYS = {
    "weibull --shape 2 --scale 5 --time 1 --age 1 --between 1 2 --units 3 --target 0.9": (
        "parameters.shape parameters.rate parameters.scale parameters.location "
        "mean median sd points.0.time points.0.reliability "
        "points.0.unreliability points.0.density points.0.hazard points.0.cumulative_hazard "
        "points.0.conditional_reliability "
        "between.probability between.expected_failures target.reliability target.time"
    ),
    "example-1.2": "units failures withdrawn rows intervals.0.start intervals.0.end "
    "intervals.0.failures intervals.0.survivors intervals.0.withdrawn",
    "example-1.6": "status pooled.failures pooled.time pooled.bounds.1 items.0.item items.0.rate",
    "example-1.10": "repairs groups.0.group groups.0.count",
    "musa-1 --optimise --predict-from 36 --mission 9 --target-mttf 9999": (
        "failures end laplace constant_rate models.0.model models.0.status models.0.reason "
        "models.0.parameters.phi models.0.log_likelihood "
        "models.0.aic models.0.remaining models.0.rate models.0.next_mttf models.0.whole.phi "
        "models.0.bounds.N.1 models.0.mission.reliability "
        "models.0.target.failures models.0.target.time models.0.prediction.count "
        "models.0.prediction.u_distance models.0.prediction.y_distance "
        "models.0.prediction.log_likelihood models.0.prediction.finished trajectory.N "
        "trajectory.phi trajectory.rmse trajectory.mle_rmse "
        "trajectory.generations trajectory.holdout.rmse trajectory.holdout.mle_rmse trajectory.holdout.count_rmse"
    ),
    "automotive --law weibull --time 9": (
        "shown units failures suspensions kaplan_meier.0.time kaplan_meier.0.reliability "
        "kaplan_meier.0.bounds.1 fits.0.law fits.0.status fits.0.reason "
        "fits.0.parameters.shape fits.0.standard_errors.scale fits.0.bounds.shape.0 "
        "fits.0.log_likelihood fits.0.aicc fits.0.mean "
        "fits.0.target.time fits.0.target.bounds.0 fits.0.points.0.reliability fits.0.points.0.bounds.1"
    ),
    "pumping-station": "mean units points.0.unreliability importance.0.part "
    "importance.0.birnbaum importance.0.all_units",
    "shared-supply": "target.time points.0.density points.0.hazard cuts.0.parts.0 cuts.0.probability",
    "repaired-plant": "repair.availability repair.unavailability repair.failure_frequency repair.mtbf repair.mttr "
    "points.0.availability mean",
    "demonstration": "units pass_probability.at_goal",
    "test-plan --mtbf 5": "test_time",
    "wearing-part": "status reason interval cost_rate run_to_failure_cost_rate saving",
}


@pytest.mark.parametrize("line", KEYS)
def test_json_keeps_its_keys(run, line):
    name, _, options = line.partition(" ")
    command = f"{example_command(run, name)} {options}" if name in examples() else line
    answer = run.json(command)
    assert (answer["schema"], answer["analysis"], type(answer["notes"])) == (1, command.split()[0], list)
    for path in KEYS[line].split():
        assert look_up(answer, path) is not None or path.endswith("reason")


def test_json_is_strict_about_infinity_and_the_undefined(run):
    assert run.json("loglogistic --shape 0.9 --scale 100 --time 0")["points"][0]["hazard"] == "inf"
    assert run.json("weibull --shape 700 --scale 1e5 --time 1")["parameters"]["rate"] is None


def test_the_normal_law_warns_of_mass_below_zero(run):
    assert "below zero" in run.json("normal --mean 100 --sd 40 --time 1")["notes"][0]
    assert run.json("normal --mean 100 --sd 30 --time 1")["notes"] == []


def test_a_unit_after_a_number_becomes_the_label(run):
    answer = run.json("exponential --mean '100 km' --time '50 км'")
    assert (answer["unit"], answer["points"][0]["reliability"]) == ("km", pytest.approx(math.exp(-0.5)))


@pytest.mark.parametrize(
    ("line", "said"),
    [
        ("weibull --shape -1e-4 --rate 1", "--shape: shape must be above 0"),
        ("weibull --rate 1", "--shape"),
        ("weibull --shape 2", "rate or scale"),
        ("weibull --shape 2 --rate 1 --scale 1", "not both"),
        ("rayleigh --sigma ''", "--sigma"),
        ("rayleigh --sigma 1e999", "too large"),
        ("rayleigh --sigma 50%", "does not suit"),
        ("rayleigh --sigma '2 h' --time '3 km'", "do not convert"),
        ("rayleigh --sigma 2 --between 5 1", "--between"),
        ("rayleigh --sigma 2 --target 90", "0.9 or 90%"),
        ("rayleigh --sigma 2 --units 5", "interval"),
        ("rayleigh --colour", "--help"),
        ("fit", "needs a FILE"),
        ("wiebull", "Did you mean weibull"),
        ("examples nothing", "example-1.3"),
        ("", "needs a terminal"),
    ],
)
def test_bad_input_is_one_line_and_exit_2(run, line, said):
    assert said in run.refusal(line)


def test_no_estimate_is_exit_0_and_offers_what_can_be_said(run):
    done = run("fit --law weibull", "time,status,count\n1000,S,3\n")
    assert done.status == 0
    assert f"at least {3000 / -math.log(0.05):.6g} h" in " ".join(done.out.split())
    assert "Weibayes" in done.out


def test_a_fit_is_read_in_words(run):
    text = " ".join(run("fit --time 500", "12 30 41 55 60+ 72").out.split())
    for said in (
        "No law fits clearly better than Weibull",
        "only 5 failures",
        "well before t = 500",
        "Weibull shape's bounds",
    ):
        assert said in text
    assert "cannot tell Weibull from" in " ".join(run("fit --working", reltui.example("bearings")).out.split())


@pytest.mark.parametrize("command", [*COMMANDS, "examples", ""])
def test_help(run, capsys, command):
    with pytest.raises(SystemExit, match="0"):
        run(f"{command} --help")
    assert f"usage: reltui {command}" in capsys.readouterr().out


@pytest.mark.parametrize("command", COMMANDS)
def test_the_opening_inputs_are_valid_options(run, command):
    declared = analysis(command)
    inputs = declared.example()
    data = inputs.table.as_csv() if inputs.table else inputs.text or None
    assert run.json(" ".join([command, *arguments(declared, inputs)]), data)["reading"]


def shell(line, **settings):
    return subprocess.run(line, shell=True, capture_output=True, env=os.environ | settings)


def test_version():
    assert shell(f"{RELTUI} --version").stdout.decode() == f"reltui {reltui.__version__}\n"


def test_a_closed_pipe_is_no_error():
    times = " ".join(map(str, range(900)))
    done = shell(f"{RELTUI} rayleigh --sigma 500 --time {times} --json | head -c 1")
    assert (done.stdout, done.stderr) == (b"{", b"")


@pytest.mark.parametrize("settings", [{"PYTHONIOENCODING": "ascii"}, {"PYTHONIOENCODING": "cp1251"}, {"LC_ALL": "C"}])
def test_any_output_encoding(settings):
    done = shell(f"{RELTUI} weibull --shape 1.6 --rate 1e-4 --time 317 --plot --unit часы", **settings)
    assert (done.stderr, done.stdout.isascii()) == (b"", True)
    assert b"lambda(t)" in done.stdout


def test_an_unexpected_error_is_one_line_with_details_on_request(run, monkeypatch, capsys):
    from reltui.cli.main import main

    monkeypatch.setattr("reltui.analyses.laws.law_report", None)
    assert main(["rayleigh", "--sigma", "2"]) == 1
    assert capsys.readouterr().err.count("\n") == 1
    assert "Traceback" in run("rayleigh --sigma 2").err


def test_a_list_in_the_help_keeps_any_name_apart_from_its_meaning(capsys, monkeypatch):
    long = "a-name-far-longer-than-any-that-there-is-today"
    monkeypatch.setitem(launch.OTHER_COMMANDS, long, "its meaning")
    monkeypatch.setitem(TOPICS, long, TOPICS["records"])
    monkeypatch.setitem(examples(), long, find_example("wearing-part")._replace(name=long))
    for command, names in (("--help", COMMANDS), ("exercises --help", TOPICS), ("examples", examples())):
        with suppress(SystemExit):
            main(command.split())
        first_words = {line.split()[0] for line in capsys.readouterr().out.splitlines() if line.strip()}
        assert {*names, long} <= first_words
