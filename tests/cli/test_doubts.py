"""What a command shows of a reading that is in doubt."""

from pathlib import Path

import pytest

from reltui.analyses import analysis
from reltui.analyses.life import fit
from reltui.analyses.registry import COMMANDS

# The last column adds up to 1,000.
DOUBTFUL = "time,status,Zorbs\n10,F,300\n20,F,100\n30,F,250\n40,F,150\n50,S,200\n"
INSPECTED = "start,end,failures,lot\n0,10,3,a\n10,20,5,a\n20,30,4,b\n"


def test_a_doubt_is_printed_above_the_result_with_the_option_that_settles_it(run):
    done = run("fit --law weibull", DOUBTFUL)
    assert done.status == 0
    above = " ".join(done.out.partition("\n\n")[0].split())
    assert above.startswith("Check the reading: if Zorbs ")
    assert "there are 1,000 units and not 5. Say --column count=Zorbs, or --confirm if it is not." in above
    assert done.out.count("Check the reading") == 1
    assert run.json("fit --law weibull --column count=Zorbs --strict", DOUBTFUL)["units"] == 1000


def test_a_doubt_about_a_guessed_role_is_settled_by_agreeing_with_it(run):
    assert "Say --column time=Zorbs or --confirm if the reading is right" in run("mttr", "Zorbs\n4\n9\n2\n").out


def test_confirm_takes_the_reading_as_it_is(run):
    assert "Check the reading" not in run("fit --law weibull --confirm", DOUBTFUL).out
    answer = run.json("fit --law weibull --confirm --strict", DOUBTFUL)
    assert (answer["units"], answer["certain"]) == (5, True)


def test_strict_refuses_a_doubt_before_anything_is_fitted(run, monkeypatch):
    monkeypatch.setattr(fit, "rank_laws", lambda *arguments: pytest.fail("it was fitted"))
    assert "--column count=Zorbs, or --confirm" in run.refusal("fit --strict", DOUBTFUL)


@pytest.mark.parametrize("ending", ["md", "html", "txt", "csv"])
def test_a_saved_report_has_its_doubts_before_its_other_cautions(run, ending):
    done = run(f"fit --law weibull --output saved.{ending}", DOUBTFUL)
    saved = Path(f"saved.{ending}").read_text("utf-8")
    assert saved.index("Check the reading") < saved.index("With only 4")
    assert (done.out, done.err[:17]) == ("", "Check the reading")


@pytest.mark.parametrize("name", [name for name in COMMANDS if analysis(name).table])
def test_every_command_that_reads_a_table_takes_both_options(run, name):
    assert "absent.csv" in (refusal := run.refusal(f"{name} absent.csv --confirm --strict"))
    assert "unrecognized" not in refusal


def test_units_gives_the_size_of_an_inspected_sample(run):
    answer = run.json("fit --law weibull --units 60", INSPECTED)
    assert (answer["units"], answer["failures"]) == (60, 12)


@pytest.mark.parametrize("option", ["--by", "--modes"])
def test_units_is_refused_for_groups_and_modes(run, option):
    assert "--units: " in run.refusal(f"fit --units 60 {option} lot", INSPECTED)


def test_a_header_on_two_lines_can_be_doubted_and_named(run):
    wrapped = DOUBTFUL.replace("Zorbs", '"Zorbs\nin all"')
    assert "Say --column count=3," in run("fit --law weibull", wrapped).out
    assert run.json("fit --law weibull --column 'count=Zorbs\nin all'", wrapped)["units"] == 1000
