import pytest

from reltui.analyses import analysis
from reltui.analyses.declaration.inputs import Inputs
from reltui.reading.files.load import read_pasted
from reltui.reading.table.table import Table

ASKED = "empirical --units 100 --width 50"
EXPECTED = [(0, 50, 0.91), (50, 100, 0.85), (100, 150, 0.85), (150, 200, 0.81), (200, 250, 0.78), (250, 300, 0.71)]


def intervals(answer):
    return [(row["start"], row["end"], round(row["reliability"], 12)) for row in answer["intervals"]]


@pytest.mark.parametrize(
    "text",
    [
        "9\n6\n0\n4\n3\n7",
        "failures\n9\n6\n0\n4\n3\n7",
        "9 6 0 4 3 7",
        "9,6,0,4,3,7",
        "9, 6, 0, 4, 3, 7",
        "9\t6\t0\t4\t3\t7",
        "9,6,0,4,3\n7",
        "failures: 9 6 0 4 3 7",
        "failures\n9 6 0 4 3 7",
        "survivors\n91\n85\n85\n81\n78\n71",
        "1,9\n2,6\n3,0\n4,4\n5,3\n6,7",
    ],
)
def test_counts_read_however_they_are_laid_out(run, text):
    assert intervals(run.json(ASKED, text)) == EXPECTED


@pytest.mark.parametrize("text", ["9\n6\n0\n4\n3\n7", "9 6 0 4 3 7", "9\t6\t0\t4\t3\t7", "9, 6, 0, 4, 3, 7"])
@pytest.mark.parametrize("over_several_columns", [False, True])
def test_pasted_counts_read(text, over_several_columns):
    block = read_pasted(text, over_several_columns)
    table = block if over_several_columns else Table.typed(["failures"], [[""]]).with_cells(0, 0, block.columns)
    report = analysis("empirical").evaluate(Inputs({"units": "100", "width": "50"}, table=table))
    assert intervals(report.data) == EXPECTED
    assert len(report.account.used_rows) == len(table)


@pytest.mark.parametrize("text", ["9\n6\n4", "failures\n9\n6\n4", "9 6 0 4 3 7"])
def test_without_a_width_it_is_asked_for(run, text):
    assert "--width" in run.refusal("empirical", text)


@pytest.mark.parametrize("text", ["2 3 5", "1 1 2 4", "1\n2\n3\n6"])
def test_a_count_that_equals_the_sum_of_those_before_is_an_interval(run, text):
    assert run.json(ASKED, text)["failures"] == sum(map(int, text.split()))


def test_a_width_is_converted_and_its_multiples_are_round(run):
    answer = run.json("empirical --width 6min --unit hours", "9 6 4")
    assert [row["end"] for row in answer["intervals"]] == [0.1, 0.2, 0.3]


def test_a_table_keeps_its_own_times(run):
    answer = run.json(ASKED, "end,failures\n10,9\n20,6")
    assert intervals(answer) == [(0, 10, 0.91), (10, 20, 0.85)]
    assert answer["notes"][0].startswith("Width was not used")


def test_a_gap_among_the_counts_is_pointed_out(run):
    assert "write 0" in run.json(ASKED, "failures\n9\n6\n\n4\n3")["notes"][0]
