import math
from dataclasses import replace

import pytest

from reltui import InputError
from reltui.analyses import analysis
from reltui.analyses.declaration.command_line import command_line
from reltui.analyses.declaration.fields import Field
from reltui.analyses.declaration.inputs import Inputs
from reltui.analyses.registry import COMMANDS
from reltui.tui.widgets.nudge import nudged


@pytest.mark.parametrize(
    ("line", "unit", "reliability", "note"),
    [
        ("exponential --rate -ln(0.93)/150 --time 3*50", "hours", 0.93, ""),
        ("exponential --rate 1e-4 --time '1 year' --unit h", "h", math.exp(-0.876), "1 yr = 8760 h"),
        ("exponential --rate 0.1 --time '1 year'", "years", math.exp(-0.1), "in years too. That goes for Rate λ"),
        ("exponential --rate 1e-4/h --time '1 year'", "hours", math.exp(-0.876), "8760 h"),
        ("exponential --rate 2/week --time 7 --unit days", "days", math.exp(-2), "2 /wk = 0.285714 /d"),
        ("exponential --mean 2 --time '6 months' --unit years", "years", math.exp(-0.25), "0.5 yr"),
        ("weibull --shape 2 --rate 1e-4/h --time 3 --unit days", "days", math.exp(-1e-4 * 72**2), "0.0576 /d^2"),
        ("lognormal --mu ln(48) --sigma 1 --time '2 days' --unit hours", "hours", 0.5, "48 h"),
        ("lognormal --mu 0 --sigma 1 --time '1 day'", "days", 0.5, "goes for Log mean μ"),
    ],
)
def test_commands_convert_and_say_so(run, line, unit, reliability, note):
    answer = run.json(line)
    assert (answer["unit"], answer["points"][0]["reliability"]) == (unit, pytest.approx(reliability))
    assert note in " ".join(answer["notes"])


@pytest.mark.parametrize(
    ("line", "said"),
    [
        ("exponential --rate 1 --time '1 year' '3 days'", "give --unit"),
        ("normal --mean '9 h' --variance 4 --time '1 day'", "Variance"),
        ("exponential --rate 1 --time '1 month' --unit h", "no fixed length"),
        ("weibull --shape 900 --rate 1/s --unit years", "outside 1e-307 to 1e308"),
        ("lognormal --mu '5 h' --sigma 1", "does not suit"),
    ],
)
def test_what_cannot_be_converted_is_refused(run, line, said):
    assert said in run.refusal(line)


def test_typed_times_are_converted_to_the_unit_of_the_data(run):
    data = "interval (min)\n10\n20\n15\n40\n"
    answer = run.json("growth --end '2 h' --mission '30 s'", data)
    assert (answer["unit"], answer["end"], answer["models"][0]["mission"]["time"]) == ("minutes", 120, 0.5)
    assert "The data say minutes" in run.json("growth --unit days", data)["notes"][0]


@pytest.mark.parametrize("name", COMMANDS)
def test_every_time_field_converts(name):
    declared = analysis(name)
    inputs = replace(declared.example(), unit="minutes")
    for field in declared.fields:
        if field.kind in ("time", "times") and not field.shared_option:

            def answer(text, field=field):
                values = {key: value for key, value in inputs.values.items() if key != field.twin}
                return declared.evaluate(replace(inputs, values=values | {field.name: text})).figures

            assert answer("1500 h") == answer("90000")


def test_a_screen_keeps_its_unit_and_its_command_agrees(run):
    law, inputs = analysis("exponential"), Inputs({"rate": "1e-4", "time": "1 year"})
    report = law.evaluate(inputs, on_screen=True)
    assert (report.unit.name, report.data["points"][0]["time"]) == ("hours", 8760)
    assert run.json(command_line(law, inputs, report).removeprefix("reltui "))["points"][0]["time"] == 8760
    with pytest.raises(InputError, match="change the unit of time"):
        law.evaluate(Inputs({"rate": "1e-4", "time": "5 km"}), on_screen=True)
    assert law.evaluate(Inputs({"mean": "9 km", "time": "5 km"}), on_screen=True).unit.name == "km"


def test_a_pinned_curve_is_converted():
    def labels(mean):
        inputs = Inputs({"mean": "9", "time": "5"}, pins=({"mean": mean},))
        return repr(analysis("exponential").evaluate(inputs, on_screen=True).graphs[0])

    assert labels("1 day") == labels("24") != labels("1")


def test_a_nudge_keeps_the_rest_of_a_list():
    assert nudged(Field("x", "", "", "times"), "100 200 300", 1) == "110; 200; 300"
