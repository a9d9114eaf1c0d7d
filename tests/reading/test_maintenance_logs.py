"""The forms of a maintenance log. The expected hours are counted from each table's own text."""

import pytest

from reltui.analyses import analysis
from reltui.analyses.declaration.inputs import Inputs
from reltui.core.errors import InputError
from reltui.reading.empirical.repairable import read_mtbf, read_mttr
from reltui.reading.files.load import read_table
from reltui.reading.fleet.maintenance import read_maintenance
from reltui.reading.options import Question, ReadOptions
from reltui.reading.recognise import recognise
from reltui.tui.document.draft import Draft

PLAIN = """Asset,Down,Up,Work type
A,2024-01-13 08:00,2024-01-13 09:30,CM
B,2024-01-14 23:00,2024-01-15 01:00,PM
A,2024-01-16 14:00,2024-01-16 14:45,CM"""
# Each order's asset, its start and end in hours from the window's start, and whether it is a failure.
ORDERS = [("A", 8, 9.5, True), ("B", 47, 49, False), ("A", 86, 86.75, True)]
STATES = """asset,time,state,reason
A,2024-01-01 06:00,up,
A,2024-01-01 10:00,down,seal
B,2024-01-01 10:30,down,motor
A,2024-01-01 11:00,down,seal
A,2024-01-01 12:00,up,
B,2024-01-01 13:30,up,
A,2024-01-01 15:00,paused,
A,2024-01-01 16:00,up,
B,2024-01-02 01:00,down,seal"""


def table_of(text):
    return read_table(text.encode(), "log.csv", ReadOptions())


def read(text, since="", until="", **options):
    return read_maintenance(table_of(text), ReadOptions(**options), since, until)


def orders_of(records):
    log = records.data.orders
    rows = zip(log.owners, log.down.round(6), log.up.round(6), log.corrective, strict=True)
    return sorted(((log.assets[owner], *rest) for owner, *rest in rows), key=lambda order: order[1])


@pytest.mark.parametrize(
    "text",
    [
        PLAIN,
        "Machine,Date,Start time,End time,Planned\nA,2024-01-16,2:00 PM,2:45 PM,no\nB,2024-01-14,23:00,01:00,yes\n"
        "A,2024-01-13,08:00,09:30,no",
        "Asset,Down date,Down time,Up date,Up time,Type\nA,13/01/2024,8:00,13/01/2024,9:30,Breakdown\n"
        "B,14/01/2024,23:00,15/01/2024,1:00,PM - monthly\nA,16/01/2024,14:00,16/01/2024,14:45,EM",
        "Оборудование;Начало простоя;Простой, мин;Вид ремонта\nA;13.01.2024 08:00;90;аварийный\n"
        "B;14.01.2024 23:00;120;ППР\nA;16.01.2024 14:00;45;внеплановый",
        "Anlage;Beginn;Dauer;Auftragsart\nA;13.01.2024 08:00;1h30;Störung\nB;14.01.2024 23:00;2 hours;Wartung\n"
        "A;16.01.2024 14:00;45 min;Störung",
        "Asset,Completed,Downtime (h),Kind,Status\nA,2024-01-13 09:30,1.5,CM,Closed\nB,2024-01-15 01:00,2,PM,Closed\n"
        "A,2024-01-20 01:00,3,CM,Cancelled\nA,2024-01-16 14:45,0.75,CM,Closed",
    ],
)
def test_each_form_gives_the_same_orders_with_no_doubt(text):
    records = read(text)
    assert orders_of(records) == ORDERS
    assert records.data.orders.window.length == 96 and not records.account.doubts


def test_a_log_with_no_header_is_read_in_doubt():
    records = read(PLAIN.partition("\n")[2])
    assert orders_of(records) == ORDERS and records.account.doubts


def test_states_are_joined_into_stoppages_even_under_a_filter():
    expected = [("A", 10, 12, True), ("B", 10.5, 13.5, True), ("A", 15, 16, False), ("B", 25, 25, True)]
    assert orders_of(read(STATES)) == expected
    assert orders_of(read(STATES, where=("reason=motor",))) == expected[1:2]


def test_the_window_is_of_whole_days_and_of_the_whole_table():
    assert read(PLAIN, where=("Asset=B",)).data.orders.window.length == 96
    assert read(PLAIN, "2024-01-01", "2024-01-31").data.orders.window.length == 31 * 24
    for since, until, field in (
        ("soon", "", "from"),
        ("", "2023-01-01", "as_of"),
        ("2020-01-01", "2020-02-01", "as_of"),
    ):
        with pytest.raises(InputError) as caught:
            read(PLAIN, since, until)
        assert caught.value.field == field


def test_an_unknown_kind_is_asked_about():
    text = PLAIN.replace("PM", "PM01")
    with pytest.raises(Question, match=r'line 3.*"PM01"'):
        read(text)
    assert orders_of(read(text, failed="CM")) == ORDERS
    assert read(text, failed="CM,PM01").data.orders.corrective.all()
    with pytest.raises(InputError, match="--failed has no use"):
        read("asset,down,up\nA,1,2\nA,5,7", failed="CM")


def test_faulty_rows_are_named():
    with pytest.raises(Question, match=r"blank.*line 3"):
        read(PLAIN.replace("\nB", "\n"))
    with pytest.raises(InputError, match=r"line 4.*ends before it starts"):
        read(PLAIN.replace("14:45", "00:00"))


def test_several_dates_are_a_doubt_and_a_length_is_checked():
    text = "Asset,Reported,Started,Completed\nA,2024-01-01 06:00,2024-01-01 08:00,2024-01-01 09:00"
    assert "3 hours in all and not 1" in read(text).account.doubts[0].effect
    records = read("Asset,Down,Up,Downtime (h)\nA,2024-01-01 06:00,2024-01-01 08:00,5")
    assert orders_of(records) == [("A", 6, 11, True)] and "disagree" in records.guesses[0]


def test_orders_of_one_day_with_no_times_do_not_overlap():
    records = read("Asset,Date,Downtime (h)\nA,2024-01-01,2\nA,2024-01-01,3\nB,2024-01-01,4")
    assert orders_of(records) == [("A", 0, 2, True), ("B", 0, 4, True), ("A", 2, 5, True)]


def test_a_log_is_recognised_and_other_commands_point_to_it():
    for text in (PLAIN, STATES):
        assert recognise(text.encode(), "log.csv", ReadOptions()) == ["maintenance"]
    life = b"Serial,Start date,End date,Status\na,2020-01-01,2021-01-01,failed\nb,2020-01-01,2022-01-01,running"
    assert recognise(life, "life.csv", ReadOptions()) == ["fit"]
    assert "reltui maintenance" in read_mttr(table_of(PLAIN), ReadOptions()).guesses[0]
    with pytest.raises(InputError, match="reltui maintenance"):
        read_mtbf(table_of(PLAIN), ReadOptions(), 0.9)


def test_the_columns_sheet_ticks_the_kinds_of_work():
    inputs = Inputs(table=table_of(PLAIN.replace("PM", "PM01")))
    draft = Draft(analysis("maintenance"), inputs, ReadOptions())
    assert [(tick.value, tick.failed) for tick in draft.ticks] == [("CM", True), ("PM01", False)]
    assert "Failures: 3" in draft.changed(draft.with_tick(1)).account.summary[0]


def test_an_asset_that_is_always_up_belongs_to_the_fleet():
    text = STATES + "\nC,2024-01-01 06:00,up,"
    found = analysis("maintenance").evaluate(Inputs(table=table_of(text))).data
    assert (found["fleet"]["assets"], found["fleet"]["uptime"]) == (3, 3 * 48 - 6)
    assert (found["assets"][-1]["asset"], found["assets"][-1]["availability"]) == ("C", 1)


def test_time_that_is_lost_from_the_stops_gets_a_caution():
    assert any("uptime: line 11" in one for one in read(STATES + "\nA,2024-01-01 20:00,paused,").guesses)
    records = read("Asset,Date,Downtime (h)\nA,2024-01-01,20\nA,2024-01-01,10")
    assert any("taken to overlap: line 3" in one for one in records.guesses)


def test_a_blank_cause_is_one_that_is_not_given():
    assert read("Asset,Down,Up,Cause\nA,1,2,seal\nA,3,4,\nA,5,6,not given").data.orders.causes == ["seal", "not given"]
