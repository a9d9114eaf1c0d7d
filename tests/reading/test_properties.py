"""What holds of every table: each row is accounted for, and its reading depends on nothing that should not matter."""

import random

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from reltui import InputError
from reltui.reading.files import splitting
from reltui.reading.files.load import read_table
from reltui.reading.life.data import read_life
from reltui.reading.options import Question, ReadOptions
from reltui.reading.table.cell import read_cell
from reltui.reading.table.column import Cells

SEEDS = range(60)
STATUSES = [
    ("Status", "F", "S"),
    ("Censored", "0", "1"),
    ("Remark", "Failure", "Runout"),
    ("event", "TRUE", "FALSE"),
    ("Censor", "0", "1"),
    ("Note", "leak", "still running"),
]
UNRELATED = {
    "Supplier": lambda draw: draw.choice(["North", "South", "East"]),
    "Previous failures": lambda draw: str(draw.randrange(4)),
    "Load (kN)": lambda draw: f"{draw.uniform(1, 9):.1f}",
    "Tested on": lambda draw: f"2024-03-{draw.randrange(13, 29)}",
    "Damage": lambda draw: draw.choice(["Total loss", "Average", "Light", ""]),
    "Ticket": lambda draw: f"#{draw.randrange(10**6)}x",
}


def random_table(draw):
    """Columns by header. Some of the tables need a question."""
    size, write = draw.randrange(6, 25), draw.choice(["{:.0f}", "{:.1f}", "{:.3f}", "{:.2e}", "{:.1f} h"]).format
    failed = [True, False, *(draw.random() < 0.7 for _ in range(size - 2))]
    header, yes, no = draw.choice(STATUSES)
    columns = {
        draw.choice(["Hours", "time", "Life (h)", "Hours to failure"]): [write(draw.uniform(1, 900)) for _ in failed],
        header: [yes if one else no for one in failed],
    }
    if draw.random() < 0.5:
        columns[draw.choice(["Qty", "No. of units"])] = [str(draw.randrange(1, 9)) for _ in failed]
    return columns


def lines_of(columns, separator, times=1):
    return [separator.join(columns), *[separator.join(row) for row in zip(*columns.values(), strict=True)] * times]


def reading(lines, times=1):
    """The roles and the units of one copy of the rows, or the question with its likeliest answer."""
    try:
        found = read_life(read_table("\n".join(lines), "file", ReadOptions()), ReadOptions())
    except Question as question:
        return question.option, question.choices[0][0]
    data = found.data
    units = np.column_stack([data.start, data.end, data.count]).reshape(times, -1)
    assert (units == units[0]).all()
    return found.account.data()["columns"], found.unit, units[0].tolist()


def test_a_fair_share_of_the_random_tables_get_an_answer():
    answers = [reading(lines_of(random_table(random.Random(seed)), ",")) for seed in SEEDS]
    assert 30 < sum(len(answer) == 3 for answer in answers) < len(answers)


@pytest.mark.parametrize("seed", SEEDS)
def test_length_order_and_unrelated_columns_change_nothing(seed):
    draw = random.Random(seed)
    columns, separator = random_table(draw), draw.choice(",;\t")
    plain = reading(lines_of(columns, separator))
    size = len(next(iter(columns.values())))
    times = -(-5000 // size)
    assert reading(lines_of(columns, separator, times), times) == plain
    assert reading(lines_of(dict(draw.sample(list(columns.items()), len(columns))), separator)) == plain
    header, make = draw.choice(list(UNRELATED.items()))
    wider = list(columns.items())
    wider.insert(draw.randrange(len(wider) + 1), (header, [make(draw) for _ in range(size)]))
    if header != "Load (kN)" or separator != ";":  # Its decimal points would settle what 1.500 means.
        assert reading(lines_of(dict(wider), separator)) == plain


@pytest.mark.parametrize("seed", SEEDS)
def test_rows_in_are_rows_used_and_rows_listed(seed):
    draw = random.Random(seed)
    data = [f"{number},{draw.uniform(1, 900):.1f},{draw.choice('FFS')}" for number in range(1, draw.randrange(8, 30))]
    lines = list(data)
    for other in draw.choices(["", ",,", "# shift change", "No,Hours,Status", "------"], k=draw.randrange(5)):
        lines.insert(draw.randrange(1, len(lines)), other)
    foot = draw.sample(["Total,5,", "Mean,77.5,", "Checked by the lab: yes,,", "St. dev.,3,"], draw.randrange(4))
    lines += [f"{number},," for number in range(40, 40 + draw.randrange(3))] + foot
    titles = ["Pump test", "# rig 2"][: draw.randrange(3)]
    lines = [*titles, "No,Hours,Status", *lines]
    table = read_table("\n".join(lines), "file", ReadOptions())
    account = read_life(table, ReadOptions()).account
    used = table.lines[account.used_rows].tolist()
    listed = [line for rows in account.unused_rows for line in rows.lines]
    assert [lines[line - 1] for line in used] == data
    assert sorted([*used, *listed, len(titles) + 1]) == list(range(1, len(lines) + 1))


CELLS = st.text('019.,-+e:/ h^*#"a', max_size=7) | st.sampled_from(["1.500", "-0.125", "2*10^3", "1.2.2020", "#N/A"])


@given(st.lists(CELLS.map(str.strip), min_size=1, max_size=12))
def test_a_column_is_typed_as_its_cells_are_one_by_one(texts):
    cells = Cells.of(texts)
    assert list(cells) == [cells[row] for row in range(len(texts))] == texts
    for row, (form, value) in enumerate(map(read_cell, texts)):
        if form.kind == "number" or cells.form(row).kind == "number":
            assert (cells.form(row)[1:], cells.values[row]) == (form[1:], value)


@given(st.lists(st.lists(st.text("1a ,;\"'=-#", max_size=4), min_size=2, max_size=3), min_size=1, max_size=4))
def test_splitting_a_block_at_once_gives_what_splitting_each_line_does(rows):
    text = "\n".join(",".join(row) for row in rows)

    def cut():
        try:
            columns, lines = splitting.split_text(splitting.RowReader(text, ",", 2), 1, 1)
        except InputError as error:
            return str(error)
        return [list(cells) for cells in columns if any(cells)], lines.tolist()

    at_once = cut()
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(splitting, "_split_evenly", lambda *arguments: None)
        assert cut() == at_once
