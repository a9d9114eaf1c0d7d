"""Each copied command is run by a real shell."""

import json
import os
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import openpyxl
import pytest

from reltui.analyses import analysis
from reltui.analyses.declaration.command_line import command_line
from reltui.analyses.declaration.inputs import Inputs
from reltui.core.errors import InputError
from reltui.reading.options import ReadOptions
from reltui.reading.table.table import Table
from reltui.report.writers.terminal.text import to_text

MTTR = analysis("mttr")


def opened(content=None, path="data.csv", **options):
    if content is not None:
        Path(path).write_text(content)
    return replace(MTTR.with_content(Inputs(), Path(path).read_bytes(), path, ReadOptions(**options)), path=path)


def edited(inputs, row, column, text):
    return inputs.with_edited(inputs.table.with_cells(row, column, [[text]]))


def copied(inputs):
    return command_line(MTTR, inputs, MTTR.evaluate(inputs, on_screen=True))


def ran(inputs):
    command = copied(inputs)
    assert command.replace("\n", "").isprintable()
    prelude = f'reltui() {{ [ $1 = examples ] || set -- "$@" --json; "{sys.executable}" -m reltui "$@"; }}\n'
    done = subprocess.run(["sh", "-c", prelude + command], capture_output=True, text=True)
    assert done.stderr == ""
    return json.loads(done.stdout)


def test_a_file_is_named_only_while_it_holds_what_is_shown():
    inputs = opened("repair time\n2\n4\n")
    assert copied(inputs) == "reltui mttr data.csv"
    Path("data.csv").write_text("repair time\n2\n400\n")
    assert ran(inputs)["mttr"] == 3
    os.remove("data.csv")
    assert ran(inputs)["mttr"] == 3


def test_a_changed_file_too_long_to_carry_is_refused():
    inputs = opened("repair time\n" + "12345.5\n" * 10_000)
    Path("data.csv").write_text("repair time\n2\n")
    with pytest.raises(InputError, match="no longer holds"):
        copied(inputs)


def test_answers_about_rows_and_columns_follow_the_data():
    text = "Log of May\n\n\na,b\n1,10\n2,20\n\n3,900\n4,30\n"
    inputs = opened(text, row={"8": "skip"}, column={"time": "b"})
    assert ran(inputs)["mttr"] == 20
    assert ran(edited(inputs, 0, 1, "40"))["mttr"] == 30
    # As if it had come from standard input.
    assert ran(replace(inputs, path=""))["mttr"] == 20


def test_an_example_with_an_edit_or_an_answer_about_a_row():
    example = MTTR.example()
    last = len(example.table.columns) - 1
    for inputs in (edited(example, 0, last, "999"), replace(example, options=ReadOptions(row={"2": "skip"}))):
        assert ran(inputs)["mttr"] == MTTR.evaluate(inputs).data["mttr"] != MTTR.evaluate(example).data["mttr"]


def test_a_workbooks_numbers_stay_numbers():
    book = openpyxl.Workbook()
    for value in ("repair time", 1.125, 2.375, 7):
        book.active.append([value])
    book.save("book.xlsx")
    assert ran(edited(opened(path="book.xlsx", sheet="Sheet"), 2, 0, "2.5"))["mttr"] == 2


def test_data_that_a_command_would_read_differently_are_refused(monkeypatch):
    monkeypatch.setattr(Table, "as_csv", lambda table: "repair time\n5\n")
    with pytest.raises(InputError, match="differently"):
        copied(Inputs(table=Table.typed(["repair time"], [["2", "4"]])))


def test_control_characters_are_spelled_out_and_still_arrive():
    names = ["a\x1b[201~\x03,%s\\n", "b\u202e'"]
    inputs = Inputs(table=Table.typed(["item", "repair time"], [names, ["2", "4"]]), unit="h\x9bx")
    assert [group["group"] for group in ran(inputs)["groups"]] == names
    assert to_text(MTTR.evaluate(inputs)).replace("\n", "").isprintable()
    assert ran(opened("repair time\n2\n4\n", "-a\x1b\n\udcff.csv"))["mttr"] == 3


def test_a_command_that_its_escapes_make_too_long_is_refused():
    system = analysis("system")
    inputs = Inputs({"time": "1"}, text="#" + "\t" * 40_000 + "\nsystem = series(0.9)\n")
    with pytest.raises(InputError, match="too long to go into a command"):
        command_line(system, inputs, system.evaluate(inputs))
