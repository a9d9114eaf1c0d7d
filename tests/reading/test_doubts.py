"""A reading is certain, in doubt or a question. It is never both wrong and certain."""

import random
import shlex
from dataclasses import replace
from functools import partial

import pytest

from reltui import InputError
from reltui.reading.empirical.life_table import read_life_table
from reltui.reading.empirical.repairable import read_mtbf, read_mttr
from reltui.reading.files.load import read_table
from reltui.reading.fleet.recurrence import read_recurrence
from reltui.reading.growth.history import read_growth
from reltui.reading.life.data import read_life
from reltui.reading.options import Question, ReadOptions
from tests.effort import EFFORT

NONSENSE = "Qzvx"
SEEDS = range(12 * EFFORT)


def day(number):
    return f"{2020 + number // 336}-{1 + number // 28 % 12:02d}-{1 + number % 28:02d}"


def lives(draw, rows):
    failed = [True, False, *(draw.random() < 0.6 for _ in range(rows - 2))]
    ages = [round(draw.uniform(50, 900), 1) for _ in failed]
    header, yes, no = draw.choice([("Status", "F", "S"), ("Censored", 0, 1), ("Event", "yes", "no")])
    columns = {header: [yes if one else no for one in failed], "Qty": [draw.randint(1, 9) for _ in failed]}
    form = draw.randrange(3)
    if form == 0:
        return columns | {"Hours": ages, "Entry": [round(age * draw.random(), 1) for age in ages]}
    if form == 1:
        installed = [draw.randrange(200) for _ in failed]
        later = [day(start + int(age)) for start, age in zip(installed, ages, strict=True)]
        return columns | {"Installed": list(map(day, installed)), "Last seen": later}
    return {
        "Start": ages,
        "End": [age + 50 if one else "" for age, one in zip(ages, failed, strict=True)],
        "Qty": columns["Qty"],
    }


def life_table(draw, rows):
    counts = {name: [draw.randint(0, 9) for _ in range(rows)] for name in ("Failures", "Withdrawn")}
    return {"End": [100 * (1 + row) for row in range(rows)]} | counts


def items(draw, rows):
    return {
        "Failures": [draw.randint(1, 9) for _ in range(rows)],
        "Hours": [draw.randint(900, 9000) for _ in range(rows)],
    }


def repairs(draw, rows):
    if draw.random() < 0.5:
        return {
            "Repair time": [round(draw.uniform(1, 9), 1) for _ in range(rows)],
            "Count": [draw.randint(1, 5) for _ in range(rows)],
        }
    began = [draw.randrange(300) for _ in range(rows)]
    return {"Start": list(map(day, began)), "Finish": [day(one + draw.randint(1, 9)) for one in began]}


def periods(draw, rows):
    return {
        "Time": [10 * (1 + row) for row in range(rows)],
        "Failures": [9, *(draw.randint(0, 8) for _ in range(rows - 1))],
    }


def log(draw, rows):
    events = [(name, draw.randint(1, 899), "failure") for name in draw.choices("ABC", k=rows)]
    events += [(name, 900 + draw.randrange(99), "end") for name in "ABC"]
    return dict(zip(("System", "Hours", "Event"), zip(*events, strict=True), strict=True))


KINDS = {
    "life": (lives, read_life),
    "life table": (life_table, partial(read_life_table, units=1000)),
    "mtbf": (items, partial(read_mtbf, confidence=0.9)),
    "mttr": (repairs, read_mttr),
    "growth": (periods, partial(read_growth, end=None)),
    "log": (log, partial(read_recurrence, end=None)),
}
PROFILES = {
    "row number": lambda draw, row: row + 1,
    "identifiers": lambda draw, row: f"K{1000 + 7 * row}",
    "whole numbers": lambda draw, row: draw.randint(1, 40),
    "measurements": lambda draw, row: round(draw.uniform(1, 900), 2),
    "flags": lambda draw, row: draw.randrange(2),
    "a code": lambda draw, row: draw.choice(["alfa", "bravo"]),
    "a code with blanks": lambda draw, row: draw.choice(["alfa", "bravo", ""]),
    "dates": lambda draw, row: day(draw.randrange(900)),
    "clock times": lambda draw, row: f"{draw.randrange(24)}:{draw.randrange(60):02d}",
    "free text": lambda draw, row: " ".join(draw.choices(["lorem", "ipsum", "dolor", "amet"], k=4)),
    "errors": lambda draw, row: draw.choice(["#N/A", "7"]),
}
EACH_KIND = pytest.mark.parametrize("kind", KINDS)


def table_of(columns):
    rows = [columns, *zip(*columns.values(), strict=True)]
    return read_table("".join(",".join(map(str, row)) + "\n" for row in rows), "file", ReadOptions())


def contents(records):
    return repr([vars(records.data).get(name) for name in records.data.__dataclass_fields__ if name != "kept"])


def drawn(kind, seed):
    make, read = KINDS[kind]
    draw = random.Random(seed)
    columns = make(draw, draw.randint(7, 20))
    return draw, columns, read, read(table_of(columns), ReadOptions())


def assert_not_silently_changed(read, table, right, title):
    try:
        found = read(table, ReadOptions())
    except InputError as error:
        assert title in str(error)
    else:
        assert contents(found) == contents(right) or title in str(found.account.data()["doubts"])


@EACH_KIND
def test_a_plain_table_is_certain(kind):
    assert all(drawn(kind, seed)[3].account.data()["certain"] for seed in SEEDS)


@EACH_KIND
@pytest.mark.parametrize("seed", SEEDS)
def test_a_renamed_column_is_read_alike_or_doubted_or_asked_about_and_can_be_named(kind, seed):
    _, columns, read, right = drawn(kind, seed)
    table = table_of(columns)
    for role, index in right.account.roles.items():
        renamed = replace(table, headers=(*table.headers[:index], NONSENSE, *table.headers[index + 1 :]))
        assert_not_silently_changed(read, renamed, right, NONSENSE)
        try:
            assert read(renamed, ReadOptions(column={role: NONSENSE})).account.roles[role] == index
        except Question as question:
            # Flags mean nothing under an unknown header.
            assert question.option == "failed"


@EACH_KIND
@pytest.mark.parametrize("profile", PROFILES)
def test_an_unrelated_column_never_changes_an_answer_in_silence(kind, profile):
    for seed in SEEDS[:4]:
        draw, columns, read, right = drawn(kind, seed)
        wider = list(columns.items())
        cells = [PROFILES[profile](draw, row) for row in range(len(wider[0][1]))]
        wider.insert(draw.randrange(len(wider) + 1), (NONSENSE, cells))
        assert_not_silently_changed(read, table_of(dict(wider)), right, NONSENSE)


def assert_every_offer_leads_on(read, table, options, depth=0):
    assert depth < 8, "the questions go round in a circle"
    try:
        doubts = read(table, options).account.doubts
    except Question as question:
        # Which value means failed is for the user to say, even if the file then contradicts it.
        choices = [] if question.option == "failed" else question.choices[: 6 if depth < 2 else 2]
        offers = [options.answered(question.option, answer) for answer, _ in choices]
    except InputError as error:
        assert not depth or error.field == "end", f"{options} was offered, and is refused"
        return
    else:
        offers = [options.answered("column", doubt.answer) for doubt in doubts if not depth]
    for offer in offers:
        assert offer != options
        assert_every_offer_leads_on(read, table, offer, depth + 1)


@EACH_KIND
@pytest.mark.parametrize("seed", SEEDS)
def test_every_offer_leads_to_an_answer_or_to_another_question(kind, seed):
    draw, columns, read, _ = drawn(kind, seed)
    rows = range(len(next(iter(columns.values()))))
    profile = PROFILES[draw.choice(list(PROFILES)[:8])]
    columns["Wkpt"] = [profile(draw, row) for row in rows]
    renamed = draw.choice(list(columns))
    table = table_of({NONSENSE if header == renamed else header: cells for header, cells in columns.items()})
    assert_every_offer_leads_on(read, table, ReadOptions())


COUNTED = "time,status,Frequencies\n100,F,3\n200,F,7\n300,F,21\n400,S,969\n"


def test_a_doubt_gives_its_effect_and_options_that_settle_it(run):
    found = run.json("fit --law exponential", COUNTED)
    doubt = found["doubts"][0]
    assert (found["certain"], found["units"], doubt["column"], doubt["role"]) == (False, 4, "Frequencies", "count")
    assert doubt["effect"].endswith("there are 1,000 units and not 4")
    settled = [run.json(f"fit --law exponential {option}", COUNTED) for option in doubt["options"]]
    assert [(one["certain"], one["units"]) for one in settled] == [(True, 1000), (True, 4)]
    assert shlex.split(doubt["options"][0]) == ["--column", "count=Frequencies"]


@pytest.mark.parametrize("header", ["Temperature", "Cost", "Serial", "Load (kN)"])
def test_a_known_header_settles_a_doubt(run, header):
    assert run.json("fit --law exponential", COUNTED.replace("Frequencies", header))["certain"]


@pytest.mark.parametrize(
    ("command", "data", "effect"),
    [
        ("fit", "100,F\n250,S\n300,F\n", "column 1 is the time, and column 2 is the status"),
        ("fit", "Vida,Status\n100,F\n250,S\n300,F\n", "Vida is the time"),
        ("mttr", "Time\n" + "".join(f"{row}\n" for row in range(1, 9)), "only numbers the rows"),
        ("fit", "Hours,Baja\n100,2024-01-13\n250,\n300,2024-02-15\n", "the failures are 2 and not 3"),
    ],
)
def test_what_rests_on_a_guess_is_in_doubt(run, command, data, effect):
    assert effect in run.json(command, data)["doubts"][0]["effect"]


OUTAGES = "Ab,Cd,{}\n2024-03-14 10:00,2024-03-14 10:45,45\n2024-03-19 08:10,2024-03-19 10:10,120\n"


def test_two_dates_give_the_unit_of_a_duration_or_disagree_with_it(run):
    found = run.json("mttr", OUTAGES.format("Downtime"))
    assert (found["unit"], found["mttr"], found["certain"]) == ("minutes", 82.5, True)
    assert "show it to be in minutes" in run.refusal("mttr", OUTAGES.format("Downtime (h)"))
    assert run.json("mttr --confirm", OUTAGES.format("Downtime (h)"))["unit"] == "hours"


def test_a_named_column_with_a_typo_does_not_give_way_to_another(run):
    assert "--column time=Hours" in run.refusal("fit", "Hours,Cycles\n100,7\n25O,9\n300,12\n")


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("--column time=Hours --column installed=Other", "take a role back"),
        ("--column time=Hours --column count=hours", "take a role back"),
        ("--column count=none --failed 1", "name it with --column status="),
        ("--column time=Nothing", "there is no column"),
        ("--units 50", "counts the failures"),
    ],
)
def test_an_option_that_cannot_be_obeyed_is_refused(run, options, cause):
    assert cause in run.refusal(f"fit {options}", "Hours,Other\n100,7\n250,9\n300,12\n")


def test_inspection_counts_with_the_size_of_the_sample(run):
    # Half of 40 units fail by 10, and half of the rest by 20, so that exp(−10/T) = 1/2.
    found = run.json("fit --law exponential --units 40", "Hours,Failures\n10,20\n20,10\n")
    assert (found["units"], found["fits"][0]["mean"]) == (40, pytest.approx(14.426950409))


def test_an_as_of_date_lasts_to_the_end_of_its_day(run):
    data = "Installed,Failed\n2024-01-01 12:00,2024-01-03 12:00\n2024-01-10 12:00,\n"
    assert run.json("fit --law exponential --as-of 2024-01-10", data)["fits"][0]["mean"] == pytest.approx(2.5)


def test_a_log_may_give_running_totals(run):
    assert run.json("recurrence --end 400", "Hours,Cumulative failures\n100,8\n250,14\n400,22\n")["failures"] == 22


@pytest.mark.parametrize("cell", ["#REF!", "", "7?"])
def test_one_bad_cell_does_not_hide_a_doubt(run, cell):
    data = COUNTED.replace(",7\n", f",{cell}\n")
    assert run.json("fit --law exponential", data)["doubts"][0]["role"] == "count"
    assert "--row 3=skip" in run.refusal("fit --column count=Frequencies", data)
    assert run.json("fit --law exponential --column count=Frequencies --row 3=skip", data)["units"] == 993


@pytest.mark.parametrize(
    "data", [COUNTED.replace("Frequencies", "Antal per batch"), "Hours,Line state\n10,aa\n20,bb\n40,aa\n50,bb\n"]
)
def test_a_word_for_a_group_settles_nothing_in_a_header_about_something_else(run, data):
    assert not run.json("fit --law exponential", data)["certain"]


@pytest.mark.parametrize(
    ("options", "data", "units"),
    [
        ("--column survivors=Rest", "Hours,Failures,Suspended,Rest\n100,3,2,45\n200,4,1,40\n400,5,0,35\n", 50),
        ("--column count=A --column failures=B", "Hours,Status,A,B\n100,F,0,4\n200,F,0,5\n400,S,90,0\n", 99),
    ],
)
def test_every_count_that_has_a_role_is_used(run, options, data, units):
    assert run.json(f"fit --law exponential {options}", data)["units"] == units


@pytest.mark.parametrize(
    ("command", "data", "cause"),
    [
        ("fit --column mode=Why", "Hours,Why\n10,seal\n20,#REF!\n40,\n50,seal\n", "an error does not say"),
        ("fit --column status=A --column survived=B", "Hours,A,B\n10,F,x\n20,F,\n40,S,\n", "only one of"),
        ("fit --units 50", "Hours,Failures\n100,3\n200,4\n300+,5\n", "the survivors need no row"),
        ("growth --failed x", "Time,Failures\n10,3\n20,4\n30,1\n", "name it with --column status="),
        ("growth --column system=S", "Start,End,Failures,S\n0,10,3,a\n10,20,4,b\n20,30,1,a\n", "more than one system"),
    ],
)
def test_a_cell_or_an_option_that_cannot_be_used_is_not_passed_over(run, command, data, cause):
    assert cause in run.refusal(command, data)


def test_a_longer_column_is_doubted_until_the_time_is_named(run):
    data = "Ausf,Suspension times\n100.5,250\n300,410\n1200,\n"
    assert run.json("fit --law exponential", data)["doubts"][0]["column"] == "Ausf"
    assert run.json("fit --law exponential --column time=2", data)["certain"]


def test_the_shorter_of_two_samples_can_be_named_with_its_status(run):
    data = "Pumps,Censored,Fans,Censored\n12,0,34,0\n26,0,9,0\n41,1,51,1\n33,0,,\n50,1,,\n"
    found = run.json("fit --law exponential --column time=Fans --column status=4", data)
    assert (found["units"], found["failures"], found["certain"]) == (3, 2, True)


def test_a_column_with_blanks_is_still_a_rival_for_the_time(run):
    data = "System,Primo,Secondo\n1,1396,\n2,4497,\n3,2100,5822\n4,4233,4877\n"
    assert "Secondo" in run.refusal("recurrence --column end=none", data)


@pytest.mark.parametrize(
    ("command", "data"),
    [
        ("empirical --units 90", "Time,Failures (acumuladas)\n100,5\n200,13\n"),
        ("mttr", "Repair time (minutos)\n45\n120\n"),
        ("fit", "Time (miles de km),Status\n45,F\n120,F\n"),
    ],
)
def test_words_in_brackets_that_are_not_understood_raise_a_doubt(run, command, data):
    assert "was not understood" in run.json(command, data)["doubts"][0]["effect"]


def test_a_column_that_could_have_several_roles_is_doubted_for_each(run):
    doubts = run.json("fit", "Hours,Status,Masuk\n100,F,0\n250,S,40\n300,F,12\n")["doubts"]
    assert {"count", "entry"} <= {doubt["role"] for doubt in doubts}


def test_the_numbers_of_orders_are_no_counts_and_an_idle_as_of_date_is_refused(run):
    orders = "WO,Repair time\n" + "".join(f"{4100 + row * row},{row % 3 + 2}\n" for row in range(7))
    assert run.json("mttr", orders)["certain"]
    assert "--as-of has no use" in run.refusal("fit --as-of 2025-01-31", "Hours,Status\n100,F\n250,S\n")


def test_one_of_two_samples_side_by_side(run):
    data = "Pumps,Censored,Fans,Censored\n120,0,340,0\n260,0,60,1\n410,1,,\n"
    assert run.json("fit --law exponential --column time=Fans --column status=4", data)["fits"][0][
        "mean"
    ] == pytest.approx(400)


def test_a_mode_that_says_no_fault_is_not_offered_as_a_failure_first(run):
    data = "Hours,Failure Mode\n100,Seal\n250,\n300,No fault\n420,Seal\n"
    assert 'Settle it with --column "status=Failure Mode"' in run.refusal("fit", data)


def test_remarks_under_an_unknown_header_could_be_the_status(run):
    data = "Hours,Uwagi\n100,wymiana po awarii\n250,pompa nadal pracuje\n300,wyciek z uszczelki\n"
    assert [(doubt["column"], doubt["role"]) for doubt in run.json("fit", data)["doubts"]] == [("Uwagi", "status")]


def test_suspensions_must_agree_with_the_units_inspected(run):
    data = "Hours,Failures,Suspended,Units\n100,2,8,10\n200,5,{},10\n"
    assert run.json("fit --column inspected=Units", data.format(5))["units"] == 20
    assert "line 3" in run.refusal("fit --column inspected=Units", data.format(3))


def test_a_count_with_grouped_thousands_is_doubted_as_a_count(run):
    found = run.json("fit", 'time,status,Frequencies\n1,F,2\n2,F,3\n3,F,5\n4,S,"1,250"\n')
    assert "1,260 units and not 4" in found["doubts"][0]["effect"]


def test_a_question_offers_a_column_whose_header_means_something_else(run):
    assert "failures=Opened" in run.refusal("growth", "Week,Opened,Closed\n1,20,5\n2,17,12\n3,14,15\n4,9,14\n")


def test_a_row_beyond_the_table_is_not_passed_over(run):
    assert "--row 99 had no effect" in run.json("fit --row 99=skip", "Hours\n10\n30+\n70\n")["notes"][0]
