"""A fails at 10 and 40 and ends at 60; B fails at 25 and ends at 50; C ends at 30."""

import json

import pytest

BY_ROW = "System,Failure1,Failure2,End\nA,10,40,60\nB,25,,50\nC,,,30\n"
BY_COLUMN = "Pump 1,Pump 2,Pump 3\n10,25,30+\n40,50+,\n60+,,\n"
LISTED = 'System,Hours\nA,"10, 40, 60+"\nB,"25,50+"\nC,30+\n'
GAPS = "System,TBF1,TBF2,End\nA,10,30,60\nB,25,,50\nC,,,30\n"


@pytest.mark.parametrize("data", [BY_ROW, BY_COLUMN, LISTED, GAPS, "System,Hours\nA,10;40;60+\nB,25;50+\nC,30+\n"])
def test_each_arrangement_gives_the_same_history(run, data):
    found = json.loads(run("recurrence --json", data).out)
    assert [(row["time"], row["watched"]) for row in found["mcf"]] == [(10, 3), (25, 3), (40, 2)] and found["certain"]


def test_errors_and_filters_speak_of_the_file(run):
    assert 'line 2, column "Failure2"' in run.refusal("recurrence", BY_ROW.replace("40", "70"))
    assert 'line 3, column "Pump 2"' in run.refusal("recurrence", BY_COLUMN.replace("50+", "5o"))
    for option in ("--where System!=B", "--row 3=skip"):
        assert json.loads(run(f"recurrence --json {option}", BY_ROW).out)["failures"] == 2


def test_a_start_is_subtracted_with_a_doubt_and_an_entry_is_not(run):
    data = "system,start,time,event\nA,100,110,failure\nA,100,160,end\n"
    found = json.loads(run("recurrence --json", data).out)
    assert found["mcf"][0]["time"] == 10 and found["doubts"][0]["role"] == "entry"
    assert json.loads(run("recurrence --json", data.replace("start", "entry")).out)["mcf"][0]["time"] == 110


def test_thousands_are_no_list_where_a_system_has_several_rows(run):
    data = 'System,Cycles\nA,"1,200"\nA,"2,400"\nB,"10,200,300"\nB,"11,400,500"\n'
    found = json.loads(run("recurrence --json --end 2e7", data).out)
    assert [row["time"] for row in found["mcf"]] == [1200, 2400, 10_200_300, 11_400_500]
