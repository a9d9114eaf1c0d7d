import csv
import datetime
import io
import os
import subprocess
import sys
import zipfile

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from reltui import InputError
from reltui.reading.files.load import read_pasted, read_table
from reltui.reading.options import ReadOptions
from reltui.reading.recognise import recognise
from reltui.reading.table.table import Table

# Three failures and a suspension, 1850.5 hours in all: the exponential mean shows that each was read rightly.
PLAIN = "time,status\n100.5,F\n250,S\n300,F\n1200,F\n"
RUSSIAN = "№;Наработка, ч;Состояние\n1;100,5;отказ\n2;250;работает\n3;300;отказ\n4;1 200;отказ\n"
SAME_DATA = {
    "semicolons": PLAIN.replace(",", ";"),
    "tabs": PLAIN.replace(",", "\t"),
    "bars": PLAIN.replace(",", "|"),
    "markdown": "| time | status |\n|---|---|\n| 100.5 | F |\n| 250 | S |\n| 300 | F |\n| 1200 | F |\n",
    "single spaces": PLAIN.replace(",", " "),
    "aligned": "Time (h)   Status\n   100,5   F\n     250   S\n     300   F\n   1 200   F\n",
    "a mark": PLAIN.encode("utf-8-sig"),
    "utf-16": PLAIN.encode("utf-16"),
    "utf-16 with no mark": RUSSIAN.encode("utf-16-le"),
    "windows-1251": RUSSIAN.encode("cp1251"),
    "windows-1252": "Pièce,Time,Status\né,100.5,F\nb,250,S\nc,300,F\nd,1200,F\n".encode("cp1252"),
    "crlf": PLAIN.replace("\n", "\r\n"),
    "cr": PLAIN.replace("\n", "\r"),
    "a sep line": "sep=;\n" + PLAIN.replace(",", ";"),
    "titles": "Pump test, 2024\nUnits,4\n\n" + PLAIN,
    "a row of units": PLAIN.replace("status\n", "status\n(h),\n"),
    "blanks and comments": "# from the rig\n" + PLAIN.replace("S\n", "S\n\n,\n# night shift\n"),
    "a commented header": "# " + PLAIN,
    "a total": PLAIN + "Total,1850.5\n",
    "other columns": 'Serial number,STATE,notes,Operating Hours\n7,Failed,"a, b",100.5\n'
    '9,Running,,250\n4,failed.,x,300\n5,FAILED,,"1,200"\n',
    "R's csv": '"","hours","event"\n"1",100.5,TRUE\n"2",250,FALSE\n"3",300,TRUE\n"4",1200,TRUE\n',
    "R's table": '"time" "status"\n"1" 100.5 1\n"2" 250 0\n"3" 300 1\n"4" 1200 1\n',
    "1 is suspended": "life,censored\n100.5,0\n250,1\n300,0\n1200,0\n",
    "yes is failed": "age,failed\n100.5,yes\n250,no\n300,yes\n1200,yes\n",
    "a legend": "time,flag (1 = suspended)\n100.5,0\n250,1\n300,0\n1200,0\n",
    "F and C": PLAIN.replace("S\n", "C\n"),
    "plus marks in a line": "100.5 250+ 300 1200",
    "plus marks with commas": "100.5, 250+, 300, 1200\n",
    "a bare column": "100,5\n250+\n300\n1200\n",
    "no header": PLAIN.partition("\n")[2],
    "units in cells": "time,status\n100.5 h,F\n250 h,S\n300 h,F\n1200 h,F\n",
    "points that group": "time;status\n100,5;F\n250;S\n300;F\n1.200;F\n",
    "rows numbered n": "n,time,status\n1,100.5,F\n2,250,S\n3,300,F\n4,1200,F\n",
    "counts": "Number in State,State F or S,State End Time\n1,F,100.5\n2,S,125\n1,F,300\n1,F,1200\n",
    "starts and ends": "start,end\n100.5,100.5\n250,*\n300,300\n1200,1200\n",
    "look-alike columns": "Number,Code,Weight,Time,Units,Status\n71,A,3,100.5,h,F\n"
    "72,B,4,250,h,S\n73,C,3,300,h,F\n74,D,9,1200,h,F\n",
    "two lists": "Failure times,Suspension times\n100.5,250\n300,\n1200,\n",
    "two counts": "Run hrs at removal,Failed,Suspended\n100.5,1,0\n125,0,2\n300,1,0\n1200,1,\n",
    "side by side": "time,status,time,status\n100.5,F,300,F\n250,S,1200,F\n",
    "dates": "Installed,Last seen,Status\n2020-01-01,2020-04-10 12:00,F\n2020-01-01,2020-09-07,S\n"
    "2020-01-01,2020-10-27,F\n2020-01-01,2023-04-15,F\n",
    "month first": "Installed,Failed,Last seen\n1/1/2020,4/10/2020 12:00 PM,\n1/1/2020,,9/7/2020\n"
    "1/1/2020,10/27/2020,\n1/1/2020,4/15/2023,\n",
}


def mean_life(run, data, options=""):
    answer = run.json(f"fit --law exponential {options}", data)
    assert answer["failures"] == 3
    return answer["fits"][0]["mean"]


@pytest.mark.parametrize("form", SAME_DATA)
def test_every_form_gives_the_clean_result(run, form):
    assert mean_life(run, SAME_DATA[form]) == pytest.approx(1850.5 / 3)


def test_what_was_skipped_or_assumed_is_a_note(run):
    notes = " ".join(run.json("fit", ("Отчет\n" + RUSSIAN + "Итого;1850,5;\n").encode("cp1251"))["notes"])
    for said in (
        "Read 4 rows: 3 failures and 1 suspension",
        "Windows-1251",
        "line 1",
        "line 7: a total",
        "not used: №",
    ):
        assert said in notes


@pytest.mark.parametrize(
    ("data", "option"),
    [
        ("time,censor\n100.5,0\n250,1\n300,0\n1200,0\n", "--failed 0"),
        ("time,status\n100.5,2\n250,1\n300,2\n1200,2\n", "--failed 2"),
        ("time,status\n100.5,leak\n250,S\n300,leak\n1200,leak\n", "--failed leak"),
        ("time,mode\n100.5,leak\n250,\n300,leak\n1200,seized\n", "--column mode=mode"),
        ("time,broke on\n100.5,1.5.20\n250,\n300,3.4.21\n1200,9.9.21\n", '--column "mode=broke on"'),
        ("time,status,No. of pumps\n100.5,F,1\n125,S,2\n300,F,1\n1200,F,1\n", '--column "count=No. of pumps"'),
        ("hours,cycles,status\n100.5,1,F\n250,7,S\n300,3,F\n1200,4,F\n", "--column time=hours"),
        ("time;status\n100;F\n50;S\n500.500;F\n1200;F\n", "--decimal point"),
        ("time\tstatus\n100,500\tF\n250\tS\n300\tF\n1200\tF\n", "--decimal comma"),
        (
            "installed,last seen,status\n1/1/20,4/10/20 "
            "12:00,F\n1/1/20,9/7/20,S\n1/5/20,10/31/20,F\n1/1/20,4/15/23,F\n",
            "",
        ),
    ],
)
def test_an_ambiguity_names_the_option_that_settles_it(run, data, option):
    assert not option or option in run.refusal("fit", data)
    assert mean_life(run, data, option) == pytest.approx(1850.5 / 3)


def test_dates_that_stay_ambiguous_are_asked_about(run):
    data = "installed;last seen\n01.02.2021;01.03.2021\n"
    assert "--dates dmy" in run.refusal("fit", data)
    assert [
        run.json(f"fit --law exponential --dates {order}", data)["fits"][0]["mean"] for order in ("dmy", "mdy")
    ] == pytest.approx([28, 1])


def test_several_failure_modes_are_all_asked_for(run):
    data = "time,remark\n100.5,leak\n250,still running\n300,leak\n1200,seized\n"
    assert "--column status=remark" in run.refusal("fit", data)
    assert "all that apply" in run.refusal("fit --column status=remark", data)
    assert mean_life(run, data, "--column status=remark --failed leak,seized") == pytest.approx(1850.5 / 3)


def test_an_unnamed_column_of_flags_is_not_ignored(run):
    assert "--column status=x" in run.refusal("fit", "time,x\n5,1\n7,0\n9,1\n")
    assert run.json("fit --column status=none", "time,x\n5,1\n7,0\n9,1\n")["failures"] == 3


@pytest.mark.parametrize(
    ("command", "data", "said"),
    [
        ("fit", "time,status\n1,F\n3x,F\n", 'data.csv, line 3, column "time": "3x" is not a number'),
        ("fit", "time\n3O\n40\n50\n", 'line 2, column "time": "3O"'),
        ("fit", "time\nn/a\n40\n50\n", 'a blank or NA in column "time": line 2'),
        ("fit", "time,status\n,failed\n4,failed\n5,failed\n", "line 2"),
        ("fit", "time,status\n1,F\n\n2,\n", 'line 4, column "status": the status is blank'),
        ("fit", "time,status\n1,F\nnan,F\n", "line 3"),
        ("fit", "time,status\n1,F\n-2,S\n", "line 3"),
        ("fit", "time,status\n1 h,F\n2 min,F\n", "one unit throughout"),
        ("fit", "time,status\n12,5,F\n13,F\n", "line 2 has 3 cells"),
        ("fit", 'time,status\n1,"F\n2,F\n', "line 2: a quote"),
        ("fit", "time,status,entry\n5,F,9\n", "entry age"),
        ("fit", "installed,last seen\n2020-02-30,2021-01-01\n", "not a day of the calendar"),
        ("fit", "start,end,status\n1,5,1\n2,6,0\n", "entry=start"),
        ("fit", "time,status\n", "no data"),
        ("fit", "", "empty"),
        ("fit", bytes(range(256)) * 4, "binary"),
        ("fit", b"PK\x03\x04 and no more", "workbook"),
        ("empirical --units 10", "start,end,failures\n0,5,8\n5,9,3\n", "11 failures, more than the 10 units"),
        ("empirical", "start,end,failures\n0,5,1\n4,9,3\n", "not overlap"),
        ("empirical", "start,end,failures\n0,5,1\n9,6,3\n", "backward"),
        ("empirical", "start,end,failures\n0,5,1.5\n", "whole number"),
        ("empirical", "start,end,failures\n0,5,-1\n", "negative"),
        ("empirical", "start,end\n0,5\n", "a column is missing"),
        ("mtbf", "failures,time\n3,0\n", "above 0"),
        ("growth", "time\n1\n5\n9\n", "--times"),
        ("growth", "T,CFC\n1,4\n2,3\n", "line 3"),
        ("growth", "interval\n" + "1\n" * 100_001, "100,000"),
        ("mttr", "time" + ",x" * 1000 + "\n" + "1" + ",1" * 1000 + "\n", "1,000 columns"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_bad_data_get_their_own_message(run, command, data, said):
    assert said in run.refusal(command, data)


def test_a_folder_and_a_file_that_is_missing_unreadable_or_too_large(run, home):
    os.symlink("loop", "loop")
    with open("large", "wb") as file:
        file.truncate(200_000_001)
    for name, said in (
        (".", "is a folder"),
        ("missing", "no such file"),
        ("loop", "cannot be read"),
        ("large", "200 MB"),
    ):
        assert said in run.refusal(f"fit {name}")


def test_standard_input():
    done = subprocess.run(
        [sys.executable, "-m", "reltui", "mttr", "-"],
        input="время\n10\n30\n".encode("cp1251"),
        capture_output=True,
    )
    assert b"20 h" in done.stdout


@pytest.mark.parametrize(
    "data",
    [
        "Интервал, ч;Число отказов\n0 – 100;5\n100—300;4\nИтого;9\n",
        "time,failures\n100,5\n300,4\n",
        "100,5\n300,4\n",
        "time,cum. failures\n100,5\n300,9\n",
        "0-100 5\n100 - 300 4\n",
        "n,to,from\n5,100,0\n4,300,100\n",
        "from   to    failed  withdrawn\n0      100   5\n100    300   4       0\n",
    ],
)
def test_the_forms_of_a_life_table(run, data):
    intervals = run.json("empirical --units 20", data)["intervals"]
    assert [(row["start"], row["end"], row["reliability"]) for row in intervals] == [
        (0, 100, 0.75),
        (100, 300, 0.55),
    ]


@pytest.mark.parametrize(
    ("data", "options"),
    [
        ("interval\n2\n3\n", ""),
        ("FN,IF,FT\n1,2,2\n2,3,5\n", ""),
        ("FN,FT\n1,2\n2,5\n", ""),
        ("cumulative\n2\n5\n", ""),
        ("time,fault,indicator\n2,0,1\n1,0,0\n2,0,1\n", ""),
        ("2 5", "--times cumulative"),
        ("time\n2\n3\n", "--times between"),
    ],
)
def test_the_forms_of_failure_times(run, data, options):
    assert run.json(f"growth {options}", data)["models"][0]["parameters"] == pytest.approx({"N": 3, "phi": 1 / 6})


@pytest.mark.parametrize(
    "data",
    [
        "time,failures\n5,8\n10,2\n",
        "T,FC,CFC\n5,8,8\n10,2,10\n",
        "CFC,T\n8,5\n10,10\n",
        "time,fault\n5,8\n5,2\n",
        "period,failures\n0-5,8\n5-10,2\n",
    ],
)
def test_the_forms_of_counts_per_period(run, data):
    # Two periods fit exactly: a quarter as many in the second, so a = 8/(1 − 1/4).
    assert run.json("growth", data)["models"][0]["parameters"]["a"] == pytest.approx(32 / 3)


def test_rsrats_last_row_is_failure_free_time(run):
    assert run.json("growth", "time,fault,indicator\n2,0,1\n3,0,1\n4,0,0\n")["end"] == 9


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(content := io.BytesIO())
    return content.getvalue()


ROWS = [
    ["Rig 2"],
    [],
    [None, "Time (h)", "Failed"],
    [None, 100.5, True],
    [None, 250, False],
    [None, 300, True],
    [None, "1 200", True],
]


def test_workbooks(run):
    assert mean_life(run, workbook(About=[["made for a test"]], Data=ROWS)) == pytest.approx(1850.5 / 3)
    several = workbook(Old=[["time"], [5]], New=ROWS)
    assert "--sheet Old or --sheet New" in run.refusal("fit", several)
    assert mean_life(run, several, "--sheet new") == pytest.approx(1850.5 / 3)
    assert 'line 8, column "Time (h)"' in run.refusal("fit", workbook(Data=[*ROWS, [None, "x", True]]))
    days = workbook(Data=[["installed", "last seen"], [datetime.date(2020, 1, 2), datetime.datetime(2020, 2, 1, 12)]])
    assert run.json("fit --law exponential", days)["fits"][0]["mean"] == pytest.approx(30.5)


@pytest.mark.parametrize(("cell", "said"), [("#VALUE!", '"#VALUE!" is not'), ("=A2+A3", "never computed")])
def test_an_error_in_a_workbook_is_not_a_blank(run, cell, said):
    assert said in run.refusal("fit", workbook(Data=[["start", "end"], [10, 20], [20, cell], [30, 40]]))
    assert "line 3" in run.refusal("growth", workbook(Data=[["interval"], [10], [cell], [30]]))


def spreadsheet(rows):
    content = io.BytesIO()
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"' for name in ("office", "table", "text")
    )
    with zipfile.ZipFile(content, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        sheet = f'<table:table table:name="S">{rows}</table:table>'
        body = f"<office:body><office:spreadsheet>{sheet}</office:spreadsheet></office:body>"
        archive.writestr("content.xml", f"<office:document-content {spaces}>{body}</office:document-content>")
    return content.getvalue()


def test_an_open_document_spreadsheet(run):
    row = '<table:table-row{}><table:table-cell office:value-type="float" office:value="{}"/></table:table-row>'
    assert run.json("mttr", spreadsheet(row.format("", 10) + row.format("", 30)))["mttr"] == 20
    assert "5,000,000 rows" in run.refusal(
        "mttr", spreadsheet(row.format(' table:number-rows-repeated="900000000"', 1))
    )


def test_one_far_cell_cannot_take_all_the_memory(run):
    book = openpyxl.Workbook()
    book.active["A1"] = book.active["XFD1048576"] = 1
    book.save(content := io.BytesIO())
    assert "far from the table (XFD1048576)" in " ".join(run.json("mttr", content.getvalue())["notes"])
    book.create_sheet("Small").append([4, 8])
    book.save(content := io.BytesIO())
    assert run.json("mttr --sheet Small", content.getvalue())["mttr"] == 6


def test_a_fault_far_down_is_named_by_its_line(run):
    for fault in ("nan,F", "1O,F", "-4,F", "5,"):
        assert "line 2003" in run.refusal("fit", PLAIN + "7,F\n" * 1997 + fault + "\n" + "7,F\n" * 500)


LABELS = st.sampled_from(
    ["pump", "a b", "=1+1", "-x", "x,y", "x;y", 'say "hi"', "#7", "[bold]", "a|b", "насос", "", "'=2"]
)
NUMBERS = st.integers(0, 10**6).map(str) | st.floats(0.001, 1e5).map("{:.2f}".format)


@given(
    st.lists(
        st.tuples(LABELS.filter(lambda label: label[:1] not in ("#", "'")), NUMBERS, NUMBERS),
        min_size=1,
        max_size=8,
    ),
    st.sampled_from(",;\t|"),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1251"]),
    st.sampled_from(["\n", "\r\n", "\r"]),
    st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
    st.sampled_from(".,"),
)
def test_a_table_saved_in_any_dialect_reads_back_the_same(rows, separator, encoding, line_end, quoting, mark):
    rows = [(label, *(number.replace(".", mark) for number in numbers)) for label, *numbers in rows]
    text = io.StringIO()
    csv.writer(text, delimiter=separator, lineterminator=line_end, quoting=quoting).writerows(
        [("item", "failures", "time"), *rows]
    )
    table = read_table(text.getvalue().encode(encoding), "", ReadOptions())
    assert (table.headers, list(zip(*table.columns, strict=True))) == (("item", "failures", "time"), rows)


@given(
    st.lists(st.tuples(LABELS, NUMBERS | st.just("12,5")), min_size=1, max_size=6),
    st.sampled_from(["", ",", ";", "\t"]),
    st.booleans(),
)
def test_an_edited_table_saves_as_a_csv_that_reads_back_the_same(rows, separator, labelled):
    headers, columns = (
        ("group", "time")[not labelled :],
        [list(column) for column in zip(*rows, strict=True)][not labelled :],
    )
    text = Table.typed(headers, columns, separator).as_csv()
    table = read_table(text, "", ReadOptions())
    assert (table.headers, list(map(list, table.columns))) == (headers, columns)
    assert not any(
        cell.startswith("=") for row in csv.reader(text.splitlines(), delimiter=table.separator or ";") for cell in row
    )


@pytest.mark.parametrize(
    ("text", "headers", "columns"),
    [
        ("F\nS\nF\n", ("",), [["F", "S", "F"]]),
        ("10\tF\r\n\tS\r\n", ("", ""), [["10", ""], ["F", "S"]]),
        ("Time\tStatus\n10\tF\n", ("Time", "Status"), [["10"], ["F"]]),
        ("10,F\n20,S\n", ("", ""), [["10", "20"], ["F", "S"]]),
        ("10,5\n20,5\n", ("",), [["10,5", "20,5"]]),
    ],
)
def test_pasted_cells_keep_their_places(text, headers, columns):
    table = read_pasted(text, several_columns=False)
    assert (table.headers, list(map(list, table.columns))) == (headers, columns)


@pytest.mark.parametrize(
    ("data", "commands"),
    [
        (PLAIN, ["fit"]),
        ("1 5+ 9", ["fit"]),
        ("start,end,count\n0,5,1\n", ["fit"]),
        (SAME_DATA["dates"], ["fit"]),
        ("start,end,failures\n0,5,1\n", ["empirical"]),
        ("item,failures,time\na,1,5\n", ["mtbf"]),
        ("group,time\na,5\n", ["mttr"]),
        ("FN,IF,FT\n1,2,2\n", ["growth"]),
        ("interval\n5\n", ["growth"]),
        ("# pumps\nsystem = series(0.9, 0.8)", ["system"]),
        ("time,failures\n5,1\n", ["empirical", "growth", "mtbf"]),
    ],
)
def test_a_file_is_recognised(data, commands):
    assert recognise(data.encode(), "", ReadOptions()) == commands


def test_too_many_rows_are_refused():
    with pytest.raises(InputError, match="5,000,000 rows"):
        read_table(b"time\n" + b"1\n" * 5_000_002, "file", ReadOptions())


def test_a_tiny_last_number_is_not_taken_for_the_sum_of_the_others(run):
    assert run.json("growth", "interval\n9e-6\n12e-6\n11e-6\n4e-6\n7e-6\n2e-6")["failures"] == 6


@pytest.mark.parametrize(
    ("text", "opening"),
    [
        ('time,status\n1,"F\n2,F\n', "file, line 2: a quote"),
        ("time,status\n1,F\n2,5,F\n3,F\n", "file, line 3 has 3 cells"),
        ("No,time\n1,100\n#2,250\n3,300\n", 'file, line 3: "#2" could be a name'),
        ("100,500\n200,250\n", "file: With no header"),
        ("time,status\n", "file: there is a header"),
    ],
)
def test_a_line_follows_the_files_name_after_a_comma(text, opening):
    with pytest.raises(InputError) as raised:
        read_table(text, "file", ReadOptions())
    assert str(raised.value).startswith(opening)
