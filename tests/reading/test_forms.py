"""The forms that cells and files come in. Each is read rightly, or refused as what it is."""

import datetime
import unicodedata

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import reltui
from reltui import InputError
from reltui.reading.empirical.repairable import read_mtbf
from reltui.reading.files.load import read_table
from reltui.reading.fleet.nevada import read_chart
from reltui.reading.life.data import read_life
from reltui.reading.options import ReadOptions
from reltui.reading.table.column import Cells
from reltui.report.model.names import shortened
from tests.reading.test_tables import workbook

COMPOSED, DECOMPOSED = (unicodedata.normalize(form, "Müller") for form in ("NFC", "NFD"))


def table_of(content):
    return read_table(content, "data", ReadOptions())


def rows_of(content):
    return list(zip(*table_of(content).columns, strict=True))


@pytest.mark.parametrize(
    "text",
    [
        "a\tb c\n1\t70 8\n2\t11 9\n3\t5 4\n",
        "a b c\n1 70\t8\n2\t11\t9\n3 5 4\n",
        "Days\n1\t70 8\n2\t11 9\n3\t5 4\n",
    ],
)
def test_tabs_mix_with_spaces(text):
    assert rows_of(text) == [("1", "70", "8"), ("2", "11", "9"), ("3", "5", "4")]


@pytest.mark.parametrize("cell", ["Pump 7", "1 200", "2024-01-02 10:30", "12 Main St"])
def test_a_space_inside_a_cell_between_tabs_is_kept(cell):
    assert rows_of(f"{cell}\t5\n{cell}\t6\n") == [(cell, "5"), (cell, "6")]


@pytest.mark.parametrize(
    ("one", "many"),
    [
        (" hora", " horas"),
        (" giorno", " giorni"),
        (" Tag", " Tage"),
        (" ώρα", " ώρα"),
        ("時間", "時間"),
        (" घंटा", " घंटे"),
    ],
)
@pytest.mark.parametrize("layout", ["{}", "{},F", "{}\tF"])
def test_a_word_in_every_cell_is_the_unit(run, one, many, layout):
    lines = [layout.format("failure time").replace("F", "status")]
    lines += [layout.format(cell) for cell in (f"1{one}", f"2.5{many}", f"1 200{many}", f"8.5{many}")]
    answer = run.json("fit --law exponential", "\n".join(lines))
    assert (answer["unit"], answer["fits"][0]["mean"]) == (many.strip(), pytest.approx(303))


def test_a_second_word_is_not_the_same_unit(run):
    assert '"2 días"' in run.refusal("fit", "time\n3 horas\n2 días\n5 horas\n7 horas\n")


@pytest.mark.parametrize("word", ["k", "Jan", "failed"])
def test_a_multiplier_a_month_or_a_status_is_no_unit(word):
    assert Cells.of([f"{number} {word}" for number in (3, 5, 8)]).kind == "text"


@pytest.mark.parametrize(
    ("cell", "hours"),
    [
        ("1 hrs, 30 mins", 1.5),
        ("2d 3h", 51),
        ("1h15m", 1.25),
        ("1 hour and 45 minutes", 1.75),
        ("2 ч 30 мин", 2.5),
        ("1 day, 2:30:00", 26.5),
        ("45 mins", 0.75),
        ("45m", 0.75),
        ("0:30", 0.5),
    ],
)
def test_a_duration_in_parts_is_added_up(run, cell, hours):
    answer = run.json("mttr", f'job,repair time\nA,"{cell}"\nB,1d 1h\n')
    assert (answer["unit"], answer["mttr"]) == ("hours", pytest.approx((hours + 25) / 2))


def test_a_duration_in_parts_takes_the_unit_of_its_header(run):
    answer = run.json("mttr", "repair time (min)\n1h 30m\n2 h\n30\n")
    assert (answer["unit"], answer["mttr"]) == ("minutes", pytest.approx(80))


def test_a_bare_number_among_durations_is_refused(run):
    assert "line 3" in run.refusal("mttr", "repair time\n1h 30m\n30\n2h 5m\n")


def test_times_along_a_line_are_not_one_duration():
    assert rows_of("100h 200h 300h") == [("100h",), ("200h",), ("300h",)]


@pytest.mark.parametrize(
    ("text", "what"),
    [
        ("<TABLE><TR><TD>100</TD></TR></TABLE>", "HTML"),
        ("\n<!DOCTYPE html>\n<html><body>1", "HTML"),
        ('<?xml version="1.0"?>\n<Workbook><Table><Row><Cell>100</Cell></Row></Table></Workbook>', "XML"),
    ],
)
def test_markup_is_refused_as_what_it_is(run, text, what):
    assert what in run.refusal("fit", text.encode("utf-16"))


def test_headers_in_angle_brackets_are_no_markup():
    assert table_of("<time>,<status>\n100,F\n").headers == ("<time>", "<status>")


@pytest.mark.parametrize("error", ["#REF!", "#DIV/0!", "#N/A", "#BEZUG!", "#¡VALOR!", "#NOM?", "#ЗНАЧ!", "Err:502"])
@pytest.mark.parametrize("top", ["time,status\n{0},S\n", "{0},S\n", "time,status\n{0},F\n{0},{0}\n"])
def test_an_error_in_the_first_row_is_refused(run, error, top):
    assert error in run.refusal("fit", top.format(error) + "100,F\n200,F\n300,S\n400,F\n")


def test_an_error_in_a_header_leaves_it_a_header():
    assert table_of("Zeit,Art,#REF!\n100,F,1\n200,S,2\n").headers == ("Zeit", "Art", "#REF!")


def test_formulas_that_were_never_computed_are_errors():
    status = table_of(workbook(Data=[["time", "status"], [100, '=IF(A2>1,"F","S")'], [200, "=B2"]])).columns[1]
    assert status.are("error").all()
    assert "formula" in status[0]


def test_the_rows_that_lack_a_value_are_found():
    table = table_of("failures,time,cost\n1,2,\nNA,2,3\n1,,3\n1,None,3\n2,5,3\n")
    with pytest.raises(InputError, match=r"3 rows have a blank or NA in .*: lines 3 to 5"):
        read_mtbf(table, ReadOptions(), 0.9)


def test_a_workbook_s_text_with_a_doubtful_point_gets_a_caution():
    table = table_of(workbook(Data=[["time"], ["3.961"], ["4.120"], [2.5]]))
    assert 'In column "time", "3.961" was read as 3.961.' in read_life(table, ReadOptions()).guesses
    assert read_life(table, ReadOptions(decimal="comma")).data.start.tolist() == [3961, 4120, 2.5]


def test_a_chart_s_rows_are_its_lots():
    table = table_of("shipped in,units,Nov,Dec\nOct,1000,2,5\n,,,\nNov,1200,,2\nTotal,2200,2,7\n")
    assert read_chart(table, ReadOptions()).rows == 2


@given(st.lists(st.datetimes(datetime.datetime(1969, 1, 1), datetime.datetime(2068, 1, 1)), min_size=1))
@pytest.mark.parametrize(
    ("form", "order"),
    [("%Y-%m-%dT%H:%M:%S.%f", 0), ("%d.%m.%y %H:%M", 0), ("%m/%d/%Y %I:%M:%S %p", 1), ("%b\xa0%d,  %Y", 1)],
)
def test_a_column_of_dates_is_read_as_python_reads_it(form, order, moments):
    texts = [moment.strftime(form) for moment in moments]
    since = [datetime.datetime.strptime(text, form) - datetime.datetime(1970, 1, 1) for text in texts]
    assert Cells.of(texts).days[order] == pytest.approx([one.total_seconds() / 86400 for one in since], abs=1e-9)


def test_only_days_of_the_calendar_are_dates():
    texts = ["2023-02-29", "2024-13-01", "2024-01-01 25:00", "text", "1970-01-02 06:00-06:00"]
    np.testing.assert_equal(Cells.of(texts).days[0], [np.nan, np.nan, np.nan, np.nan, 1.5])


def test_names_are_equal_under_nfc():
    names, times = [COMPOSED, DECOMPOSED, "Ito", "Ito"], [1, 2, 3, 4]
    assert [group.group for group in reltui.compare_groups(times, groups=names).groups] == [COMPOSED, "Ito"]
    assert [mode.mode for mode in reltui.fit_modes(times, modes=names).modes] == [COMPOSED, "Ito"]
    assert reltui.fit_recurrence(times, systems=names, end=5).log.names == [COMPOSED, "Ito"]


@given(st.sets(st.text("ab ", max_size=12).map("Supplier {} plant".format), max_size=8))
def test_no_two_names_are_shortened_alike(names):
    assert len(set(shortened(names, lambda name: name[:14]).values())) == len(names)


DAYS = np.array([1, 2, 4], "timedelta64[D]")


@pytest.mark.parametrize(
    ("times", "what"),
    [
        (DAYS, "timedeltas"),
        (list(DAYS), "timedeltas"),
        (DAYS.tolist(), "timedeltas"),
        (np.datetime64("2024-01-01") + DAYS, "dates"),
    ],
)
@pytest.mark.parametrize("function", [reltui.fit_life, reltui.mttr, reltui.Exponential(rate=1).reliability])
def test_python_s_functions_refuse_dates_and_timedeltas(function, times, what):
    with pytest.raises(InputError, match=f"not {what}"):
        function(times)


def test_one_timedelta_is_no_number():
    with pytest.raises(InputError, match="not timedeltas"):
        reltui.Exponential(rate=np.timedelta64(5, "ns"))


def test_masked_rows_are_left_out():
    times = np.ma.array([10.0, 999, 20, 30, 5], mask=[0, 1, 0, 0, 0])
    failed = np.ma.array([True, True, True, False, True], mask=[0, 0, 0, 0, 1])
    assert reltui.fit_life(times, failed, law="exponential").law.mean == pytest.approx(30)
    assert reltui.mttr(times).mttr == pytest.approx(16.25)


def test_an_error_names_its_row_among_the_masked_ones():
    with pytest.raises(InputError, match="row 3"):
        reltui.fit_life(np.ma.array([10.0, 999, -1], mask=[0, 1, 0]))


def test_one_number_beside_a_masked_column_is_bad_input():
    with pytest.raises(InputError):
        reltui.mtbf(np.array(2), np.ma.array([10.0, 999, 20], mask=[0, 1, 0]))


def test_a_mask_is_refused_where_leaving_a_row_out_would_move_the_others():
    with pytest.raises(InputError, match="masked"):
        reltui.fit_growth(np.ma.array([10.0, 999, 20, 30], mask=[0, 1, 0, 0]))


def test_pandas_s_dates_timedeltas_and_missing_values_are_refused():
    pd = pytest.importorskip("pandas")
    for times, problem in (
        (pd.Series(DAYS), "not timedeltas"),
        (pd.Series(pd.date_range("2024-01-01", periods=3, tz="UTC")), "not dates"),
        (pd.Series([10, pd.NA, 20], dtype="Int64"), "row 2"),
    ):
        with pytest.raises(InputError, match=problem):
            reltui.fit_life(times)


def test_incomplete_rows_are_asked_about_together(run):
    data = "time,status\n100,F\nNA,F\n200,F\nNone,S\n300,S\n"
    assert '2 rows have a blank or NA in column "time": lines 3, 5' in run.refusal("fit", data)
    assert run.json("fit --law exponential --row incomplete=skip", data)["fits"][0]["mean"] == pytest.approx(300)


def test_a_row_with_only_a_remark_is_left_out_with_the_incomplete_ones(run):
    data = "Job,Remark,Repair time\nA,belt,2\nB,still running,\nC,seal,4\n"
    assert run.json("mttr --row incomplete=skip", data)["mttr"] == pytest.approx(3)
