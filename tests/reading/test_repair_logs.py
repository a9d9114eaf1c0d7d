"""One history in many forms: A fails at 10 and 40 and ends at 60; B fails at 25 and ends at 50; C ends at 30."""

import math

import pytest

from reltui.reading.options import ReadOptions
from reltui.reading.recognise import recognise

AGES = "A,10,{f}|A,40,{f}|A,60,{e}|B,25,{f}|B,50,{e}|C,30,{e}"
DATES = "A,2024-01-11,{f}|A,2024-02-10,{f}|A,2024-03-01,{e}|B,2024-02-26,{f}|B,2024-03-22,{e}|C,2024-03-31,{e}"
STARTS = "A,2024-01-01,{s}|B,2024-02-01,{s}|C,2024-03-01,{s}"
PLAIN = "system,time,event|" + AGES.format(f="failure", e="end")
LOGS = {
    "plain": PLAIN,
    "shuffled": "Event,Truck,Hours|end,C,30|Repair,a,40|END,B,50|end,A,60|repair,B,25|repair,A,10",
    "flags": "unit id,age,failed|" + AGES.format(f=1, e=0),
    "censored flags": "machine,hours,censored|" + AGES.format(f=0, e=1),
    "letters": "System ID,Time to Event,Event|A,0,S|B,0,S|C,0,S|" + AGES.format(f="F", e="E"),
    "life data's words": "pump,hours,status|" + AGES.format(f="F", e="S"),
    "no header": AGES.format(f="failure", e="end"),
    "unknown headers": "Kiln,Hours,What happened|" + AGES.format(f="breakdown", e="retired"),
    "russian": "Машина,Наработка,Событие|" + AGES.format(f="ремонт", e="списан"),
    "names once": "engine,days,event|A,10,replaced|,40,replaced|,60,end|B,25,replaced|,50,end|C,30,end",
    "start rows": f"asset,date,event|{DATES}|{STARTS}".format(f="failure", e="end", s="installed"),
    "in service": f"asset,date,event|{STARTS}|{DATES}".format(f="repair", e="retired", s="in service"),
    "date columns": "Serial,Installed,Failure date,Last seen|A,01.01.2024,11.01.2024,01.03.2024|"
    "A,01.01.2024,10.02.2024,01.03.2024|B,01.02.2024,26.02.2024,22.03.2024|C,01.03.2024,,31.03.2024",
    "runs": "id,tstart,tstop,status|1,0,10,1|1,10,40,1|1,40,60,0|2,0,25,1|2,25,50,0|3,0,30,0",
    "dated runs": "machine,start,stop,event|A,2024-01-01,2024-01-11,1|A,2024-01-13,2024-02-12,1|"
    "A,2024-02-12,2024-03-03,0|B,2024-02-01,2024-02-26,1|B,2024-02-26,2024-03-22,0|C,2024-03-01,2024-03-31,0",
    "counts": "system,time,event,count|" + AGES.format(f="failure,1", e="end,"),
    "column of ends": "system,failure time,end time|A,10,60|A,40,60|B,25,50|C,,30",
    "between": "system,time between failures,event|A,10,F|B,25,F|A,30,F|A,20,end|B,25,end|C,30,end",
    "plus marks": "system,hours|A,10|A,40|A,60+|B,25|B,50+|C,30+",
    "meter": "truck,odometer,event|A,1000,start|A,1010,repair|A,1040,repair|A,1060,end|B,25,repair|B,50,end|C,30,end",
    "work orders": "Fleet log 2024||ID,Truck,Hours,Type,Part,Cost|1,A,10,Corrective,seal,50|2,A,20,PM,oil,5|"
    "3,A,40,Corrective,seal,70|4,A,60,End,,|5,B,25,Corrective,belt,20|6,B,50,End,,|7,C,30,End,,|Total,,,,,145",
}
# Each needs an answer, and says so.
ASKED = {
    "no ends": (PLAIN.replace("|A,60,end", ""), "system A has no end row", "--end 60"),
    "own words": (PLAIN.replace("10,failure", "10,seal leak"), '"seal leak" does not say', '--failed "seal leak"'),
    "codes": ("system,time,event|" + AGES.format(f=1, e=-1), "Which values mean failed", "--failed 1"),
    "still running": (
        LOGS["start rows"].replace("|C,2024-03-31,end", ""),
        "Up to what date",
        "--as-of 2024-03-31",
    ),
    "hours of labour": (
        "asset,date,event,hours|" + f"{STARTS}|{DATES}".format(f="repair,3", e="end,0", s="installed,0"),
        "do not rise with the dates",
        "--column date=date",
    ),
    "costs": ("engine,age,cost|" + AGES.format(f=1, e=0), "may be the event", "--column status=cost --failed 1"),
    "no starts": (
        "system,date,event|A,2024-01-11,F|A,2024-02-10,F|A,2024-03-01,end",
        "when the systems began",
        "",
    ),
}


def lines(log):
    return log.replace("|", "\n") + "\n"


def check(found):
    assert (found["systems"], found["failures"]) == (3, 3)
    assert [row["time"] for row in found["mcf"]] == [10, 25, 40]
    assert found["mcf"][-1]["mean"] == pytest.approx(1 / 3 + 1 / 3 + 1 / 2)
    assert found["laplace"] == pytest.approx((75 - 85) / math.sqrt((2 * 60**2 + 50**2) / 12))
    assert found["power_law"]["lambda"] == pytest.approx(3 / sum(t ** found["power_law"]["beta"] for t in (60, 50, 30)))


@pytest.mark.parametrize("name", LOGS)
def test_every_form_gives_the_same_history(run, name):
    check(run.json("recurrence", lines(LOGS[name])))


@pytest.mark.parametrize("name", ASKED)
def test_what_is_missing_is_asked_for(run, name):
    log, question, answer = ASKED[name]
    assert question in run.refusal("recurrence", lines(log))
    if answer:
        check(run.json(f"recurrence {answer}", lines(log)))


def test_every_row_and_column_is_accounted_for(run):
    found = run.json("recurrence", lines(LOGS["work orders"]))
    assert found["columns"] == {"system": "Truck", "time": "Hours", "status": "Type"}
    assert found["unused_columns"] == ["ID", "Part", "Cost"]
    assert {row["first"] for row in found["unused_rows"]} >= {1, 5, 11}


def test_counts_with_no_events_and_an_end_in_another_unit(run):
    found = run.json('recurrence --end "1 week"', lines("system,days,failures|A,2,3000000000|A,9,0|B,5,2"))
    assert (
        found["failures"] == 3_000_000_002 and "For 1 system with no end, observation ended at 7 d." in found["notes"]
    )


def test_a_lone_replacement_does_not_end_an_observation_period(run):
    log = lines("engine,commissioned,replacement date|A,2024-01-01,2024-01-11|B,2024-01-01,2024-01-21")
    assert run.json("recurrence --as-of 2024-01-31", log)["mcf"][-1]["mean"] == 1


def test_observation_periods_that_end_at_the_last_failure(run):
    found = run.json("recurrence --column end=none", lines("system,time|A,10|A,40|B,25"))
    assert found["mcf"][-1]["mean"] == 2 and found["laplace"] == pytest.approx(-10 / math.sqrt(40**2 / 12))


@pytest.mark.parametrize(
    ("log", "cause"),
    [
        (
            PLAIN + "|B,51,failure",
            'line 8, column "time": this failure, at age 51, comes after the observation of system B',
        ),
        (PLAIN + "|B,55,end", 'line 8, column "event": this is a second end'),
        (PLAIN + "|B,5,", 'line 8, column "event": the event is blank'),
        (PLAIN + "|B,-5,failure", 'line 8, column "time": a time cannot be negative'),
        (LOGS["start rows"] + "|B,2024-01-05,failure", 'line 11, column "date": this comes before the start'),
        (LOGS["start rows"] + "|B,2024-02-05,installed", 'line 11, column "event": this is a second start'),
        (LOGS["start rows"] + "|D,2024-02-05,end", 'line 11, column "asset": this system has no date'),
        (LOGS["runs"] + "|3,20,35,1", 'line 8, column "tstart": this run starts before'),
        (LOGS["column of ends"] + "|B,30,55", 'line 6, column "end time": another row gives'),
        (LOGS["counts"] + "|D,9,end,4", 'line 8, column "count": an end closes one system'),
    ],
)
def test_a_bad_row_is_refused_by_its_line(run, log, cause):
    assert cause in run.refusal("recurrence", lines(log))


@pytest.mark.parametrize(
    "name",
    [
        "plain",
        "shuffled",
        "flags",
        "life data's words",
        "unknown headers",
        "start rows",
        "runs",
        "work orders",
        "names once",
        "letters",
    ],
)
def test_a_log_is_sent_here_from_elsewhere(run, name):
    log = lines(LOGS[name])
    assert recognise(log.encode(), "log.csv", ReadOptions()) == ["recurrence"]
    assert "reltui recurrence" in run.refusal("fit", log)
    assert "reltui recurrence" in run.refusal("growth", log)


def test_the_lives_of_parts_are_no_log(run):
    lives = lines("truck,hours,status|A,90,F|A,40,F|A,20,S|B,75,F|B,30,F|B,10,S")
    assert recognise(lives.encode(), "lives.csv", ReadOptions()) == ["fit"]
    assert run.json("fit", lives)["failures"] == 4


def test_a_replacement_that_the_user_does_not_list_is_no_failure(run):
    log = PLAIN.replace("10,failure", "10,seal leak") + "|B,35,replaced"
    check(run.json('recurrence --failed "seal leak"', lines(log)))


def test_a_log_is_judged_by_the_times_and_the_rows_that_are_used(run):
    log = lines("system,Cost,Laufleistung|A,51,100|A,22,200|A,73,300|B,34,150|B,15,250|B,66,350")
    assert "reltui recurrence" in run.refusal("fit --column time=Laufleistung", log)
    two = lines("system,interval|A,5|A,9|A,14|A,30|B,7|B,11")
    assert "reltui recurrence" in run.refusal("growth", two)
    assert run.json("growth --model crow-amsaa --row 6-7=skip", two)["failures"] == 4


def test_a_log_under_an_unknown_header_is_doubted_as_life_data(run):
    found = run.json("fit", lines("Aparat,hours,status|" + AGES.format(f="F", e="S")))
    assert [(doubt["column"], doubt["role"]) for doubt in found["doubts"]] == [("Aparat", "system")]
