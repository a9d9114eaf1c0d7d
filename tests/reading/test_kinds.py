"""Files as users keep them. Each gives the clean answer, or a question that its option settles."""

import datetime

import pytest

from tests.reading.test_tables import workbook

# Failures at 100, 300 and 1200 and a survivor at 250, so that the exponential mean is 1850/3.
CLEAN = {
    "a stray count": "Hours,Status,Earlier failures\n100,F,2\n250,S,1\n300,F,0\n1200,F,3\n",
    "confidence bounds": "Hours,Status,Lower bound,Upper bound\n100,F,.01,.4\n250,S,.1,.6\n300,F,.2,.8\n1200,F,.5,.9\n",
    "a count by another name": "Hours,State,No. of specimens\n100,F,1\n125,S,2\n300,F,1\n1200,F,1\n",
    "a count that looks like a comment": "# of units,Hours,State\n1,100,F\n2,125,S\n1,300,F\n1,1200,F\n",
    "a fatigue sheet": "Coupon,Cycles,Remark\nA,100,Fracture\nB,250,Run-out\nC,300,Fracture\nD,1200,Fracture\n",
    "removed": "Life,Disposition\n100,Failed\n250,Removed\n300,Failed\n1200,Failed\n",
    "German": "Nr;Laufzeit (h);Befund\n1;100;Ausfall\n2;250;Durchläufer\n3;300;Ausfall\n4;1200;Ausfall\n",
    "ticks": "Hours,Censored\n100,\n250,x\n300,\n1200,\n",
    "two flags that agree": "Hours,Event,Censored\n100,1,0\n250,0,1\n300,1,0\n1200,1,0\n",
    "a state of the union": "Hours,State,Note\n100,TX,failed\n250,OH,running\n300,TX,failed\n1200,NY,failed\n",
    "a side": "Side,km,Failed? (Y/N)\nLeft,100,Y\nRight,250,N\nLeft,300,Y\nRight,1200,Y\n",
    "greater than": "Hours\n100\n>250\n300\n1200\n",
    "statistics": "No,Hours,Status\n1,100,F\n2,250,S\n3,300,F\n4,1200,F\n,,\nMean,462.5,\nStd. dev.,499,\nEta,700,\n",
    "a bare sum": "Hours,Status\n100,F\n250,S\n300,F\n1200,F\n1850,\n",
    "subtotals": "Site,Hours,Status\nA,100,F\nA,250,S\nA total,350,\nB,300,F\nB,1200,F\nB total,1500,\n",
    "a remark that starts as a total": "Hours,Status,Damage\n100,F,Light\n250,S,None\n300,F,Average\n1200,F,Total\n",
    "a setting called max": "Load,Hours,Status\n5,100,F\n7,250,S\n6,300,F\nmax,1200,F\n",
    "serials": "Serial,Hours,Status\n#11,100,F\n#12,250,S\n#13,300,F\n#14,1200,F\n",
    "some serials": "Serial,Hours,Status\nK1,100,F\n#2,250,S\nK3,300,F\n#4,1200,F\n",
    "a row commented out": "Serial,Hours,Status\nK1,100,F\n#K9,7,F\nK2,250,S\nK3,300,F\nK4,1200,F\n",
    "a hash in quotes": 'Hours,Status,Note\n100,F,"see\n#7,9,F"\n250,S,\n300,F,\n1200,F,\n',
    "a lab form": "LIFE TEST,,\nTester:,J,\nLoad,40,N\n,,\nNo,Hours,Result\n1,100,F\n2,250,S\n3,300,F\n4,1200,F\n"
    "5,,\n6,,\n,,\nSigned by the shift lead:,,\n",
    "a header on each page": "Hours,Status\n100,F\n250,S\nHours,Status\n300,F\n1200,F\n",
    "a header of two rows": "Time to,Unit\nfailure,state\n100,F\n250,S\n300,F\n1200,F\n",
    "along rows": "Specimen;A;B;C;D\nLife, h;100;250;300;1200\nStatus;F;S;F;F\n",
    "along rows, wrapped": "Hours,100,250,300\nStatus,F,S,F\nHours,1200\nStatus,F\n",
    "extra tabs": "Hours\t\tStatus\n100\t\tF\n250\t\tS\n300\t\tF\n1200\tF\n",
    "day serials": "Install date,Removal date,Status\n44000,44100,F\n44010,44260,S\n44020,44320,F\n44030,45230,F\n",
    "bare readings": "Fitted,Removed,Status\n500,600,F\n700,950,S\n0,300,F\n900,2100,F\n",
    "an odometer": "Odometer on,Odometer off,Status\n500,600,F\n700,950,S\n0,300,F\n900,2100,F\n",
    "a maintenance export": "Order,Equipment,Hours at install,Hours at removal,Removal type,Cost\n"
    "4001,P1,0,100,Failure,90.5\n4002,P2,40,290,Preventive,20\n4003,P3,10,310,Failure,75\n4004,P4,7,1207,Failure,80\n",
    "start, end and their difference": "Start,End,Hours,Status\n5,105,100,F\n0,250,250,S\n9,309,300,F\n1,1201,1200,F\n",
    "durations": "Run time,Status\n100:00,F\n250:00:00,S\n299:30,F\n1200:30,F\n",
    "open ends": "Lower,Upper\n100,100\n125,-1\n125,NaN\n300,300\n1200,1200\n",
    "R's codes": "time,time2,event\n100,NA,1\n250,NA,0\n300,NA,1\n1199.999,1200.001,3\n",
    "R's row names": "  time status\n3  100 1\n7  250 0\n8  300 1\n12 1200 1\n",
    "a patient's age": "age,time,status\n61,100,1\n70,250,0\n55,300,1\n48,1200,1\n",
    "at risk": "Hours,At risk,Failures,Censored\n100,4,1,0\n250,3,0,1\n300,2,1,0\n1200,1,1,0\n",
    "a grade that is a statistic's name": "Type,Hours,Failed\nHD,100,1\nHD,250,0\nStd,300,1\nStandard,1200,1\n",
    "a frequency in hertz": "Cycles,Status,Frequency (Hz)\n100,F,10\n250,S,10\n300,F,20\n1200,F,30\n",
    "a count of samples": "Hours,Status,Sample count\n100,F,1\n125,S,2\n300,F,1\n1200,F,1\n",
    "a part's name in the status": "Hours,Bearing status\n100,1\n250,0\n300,1\n1200,1\n",
    "flags beside a status": "Hours,Status,Test result\n100,F,0\n250,S,0\n300,F,1\n1200,F,1\n",
    "time under load": "Time under load,Status,Voltage\n100,F,5\n250,S,5\n300,F,9\n1200,F,9\n",
    "a unit under an unknown name": "Durée (h),Status,Voltage\n100,F,5\n250,S,5\n300,F,9\n1200,F,9\n",
    "ranges of years": "Hours,Status,Period\n100,F,2019-2020\n250,S,2019-2020\n300,F,2020-2021\n1200,F,2020-2021\n",
    "a setting beside the time": "Hours,Status,Max\n100,F,2000\n250,S,2100\n300,F,2000\n1200,F,2500\n",
    "time since new": "TSN at installation,TSN at removal,Status\n500,600,F\n700,950,S\n0,300,F\n900,2100,F\n",
    "a meter": "Meter on,Meter off,Status\n500,600,F\n700,950,S\n0,300,F\n900,2100,F\n",
    "initial and final": "Initial hours,Final hours,Status\n500,600,F\n700,950,S\n0,300,F\n900,2100,F\n",
    "survivors' times apart": "Unit,Failed at (h),Still running at (h)\nA,100,\nB,,250\nC,300,\nD,1200,\n",
    "two lists along rows": "Failures,100,300,1200\nSuspensions,250\n",
    "odd cells in every row": "Disk size,Fitted by,Hours,Status\n4TB,Team 1 A,100,F\n4TB,Team 2 A,250,S\n"
    "8TB,Team 1 B,300,F\n8TB,Team 2 B,1200,F\n",
    "huge numbers that are not used": "Hours,Status,Ohms\n100,F,1e308\n250,S,1e308\n300,F,1e308\n1200,F,1e308\n",
}
ASKED = [
    ("Hours,Status,Qty failed\n200,F,2\n250,S,0\n1200,F,1\n", '--column "failures=Qty failed"'),
    ("Start hours,End hours\n5,155\n900,1400\n70,1270\n", '--column "installed=Start hours"'),
    ("Hours,No failure\n100,0\n250,1\n300,0\n1200,0\n", "--failed 0"),
    ("Hours,Failed in warranty\n100,1\n250,0\n300,1\n1200,1\n", '--column "status=Failed in warranty"'),
    ("Hours,Status,Samples\n100,F,900\n250,S,900\n300,F,400\n1200,F,400\n", "--column count=none"),
    ("Hours,Status,Start\n100,F,1\n250,S,1\n300,F,2\n1200,F,3\n", "--column time=Hours"),
    (
        "Mileage at fitment,Mileage,Status\n500,600,F\n700,950,S\n0,300,F\n900,2100,F\n",
        '--column "installed=Mileage at fitment"',
    ),
    ("Hours,Note\n100,\n250,runout\n300,\n1200,\n", "--column survived=Note"),
    ("Hours,Cause code\n100,4\n250,0\n300,9\n1200,4\n", '--column "mode=Cause code"'),
    ("Hours,Units,Failures\n100,4,1\n250,3,0\n300,2,1\n1200,1,1\n", "--column at_risk=Units"),
    ("Hours,Failures,Surviving\n100,1,3\n250,0,3\n300,1,1\n1200,1,0\n", "--column survivors=Surviving"),
    ("Hours,Status,wt\n100,F,1\n125,S,2\n300,F,1\n1200,F,1\n", "--column count=wt"),
    ("L,U,T\n100,100,5\n250,inf,2\n300,300,7\n1200,1200,1\n", "--column start=L"),
    ("Age in,Age out,Death\n10,110,1\n20,270,0\n0,300,1\n5,1205,1\n", '--column "entry=Age in"'),
    ("Start,End,Status\n44000,44100,F\n44010,44260,S\n44020,44320,F\n44030,45230,F\n", "--column installed=Start"),
    ("id,Hours,Status\n1,100,F\n#2,250,S\n3,300,F\n4,1200,F\n", "--row 3=keep"),
    ("Hours\tStatus\n100\tF\n250\tS\n300\tF\n1.200\tF\n", "--decimal comma"),
    (
        "Installed,Failed\n2020-01-01,2020-04-10\n2022-08-08,\n2020-01-01,2020-10-27\n2020-01-01,2023-04-15\n",
        "--as-of 2023-04-15",
    ),
]


def exponential(run, data, options=""):
    answer = run.json(f"fit --law exponential {options}", data)
    return answer["failures"], answer["fits"][0]["mean"]


@pytest.mark.parametrize("kind", CLEAN)
def test_the_clean_answer_with_no_question(run, kind):
    assert exponential(run, CLEAN[kind]) == pytest.approx((3, 1850 / 3))


@pytest.mark.parametrize(("data", "option"), ASKED)
def test_another_plausible_reading_is_asked_about(run, data, option):
    assert option in run.refusal("fit", data)
    assert exponential(run, data, option) == pytest.approx((3, 1850 / 3))


@pytest.mark.parametrize("survivor", ["Runout", "Right", "Removed", "Survived", "OK", "did not break", "Zzz"])
@pytest.mark.parametrize("failure", ["Failure", "leak", ""])
@pytest.mark.parametrize("header", ["Comment", "Result", "X7"])
def test_survivors_are_never_taken_for_failures(run, survivor, failure, header):
    data = f"Hours,{header}\n100,{failure}\n300,{failure}\n900,{survivor}\n900,{survivor}\n"
    done = run("fit --law exponential --json", data)
    assert header in done.err if done.status else '"failures": 2' in done.out


@pytest.mark.parametrize(
    "column",
    [("Supplier", "North", "South", "North"), ("Sex", "F", "M", "F"), ("Failure mode", "seal", "shaft", "seal")],
)
def test_a_column_that_cannot_be_a_status_is_not_asked_about(run, column):
    data = "".join(f"{time},{cell}\n" for time, cell in zip(("Hours", 10, 20, 60), column, strict=True))
    assert exponential(run, data) == pytest.approx((3, 30))


def test_left_censored_rows_failed_before_their_time(run):
    # Half have failed by 10, so that exp(−10/T) = 1/2.
    forms = [
        ("Months,Event,Count\n10,Left,5\n10,Right,5\n", ""),
        ("Lower,Upper,Event,Count\n10,10,Left censored,5\n10,10,Right censored,5\n", ""),
        ("x,c,n\n10,-1,5\n10,1,5\n", "--failed=0,-1 --column time=x"),
        ("Hours,Failed,Passed\n10,5,5\n", "--column inspected=Passed"),
        ("Âge,n,r\n10,10,5\n", "--column time=Age --column failures=r --column inspected=n"),
        ("Hours,Units,Failures\n10,10,5\n", "--column inspected=Units"),
        ("Interval,Count\n<10,5\n10-10,0\n20-30,0\n30-40,0\n>10,5\n", ""),
    ]
    for data, options in forms:
        assert exponential(run, data, options) == pytest.approx((5, 14.426950409))


def test_numbers_within_a_count_may_be_its_failures(run):
    assert "--column failures=r" in run.refusal("fit", "Age,n,r\n100,20,1\n200,20,3\n300,20,9\n")


def test_calendar_years_give_ages_in_years(run):
    answer = run.json("fit --law exponential", "Year built,Year of failure\n1990,2000\n1985,2015\n")
    assert (answer["unit"], answer["fits"][0]["mean"]) == ("years", pytest.approx(20))


def test_a_suggestion_ticks_the_likely_words(run):
    refusal = run.refusal("fit", "Hours,Status\n1,leak\n2,still running fine\n3,worn\n")
    assert "perhaps --failed leak,worn" in refusal


def test_a_bare_sum_is_asked_about_in_a_short_column_and_noted_in_a_long_one(run):
    short = "Hours\n10\n20\n30\n45\n105\n"
    assert "--row 6=skip or --row 6=keep" in run.refusal("fit", short)
    assert [exponential(run, short, f"--row 6={said}")[0] for said in ("skip", "keep")] == [4, 5]
    answer = run.json("fit", "Hours\n" + "".join(f"{time}\n" for time in (*range(1, 13), 78)))
    assert answer["units"] == 12 and "the sum of the rows above" in " ".join(answer["notes"])


def test_what_cannot_be_ages_is_refused(run):
    assert "calendar" in run.refusal("fit", "Failure year\n2011\n2015\n2019\n")
    assert "line 4" in run.refusal("fit", "Hours,Note\n10,a\n20,b\nSuspended units,\n30,c\n")
    assert "one unit throughout" in run.refusal("fit", "Time,Unit\n10,h\n20,min\n")
    log = "Truck,Miles\nA,10\nA,50\nA,90\nB,5\nB,70\nB,80\n"
    assert "log of repairs" in run.refusal("fit", log)
    assert run.json("fit --column system=none", log)["units"] == 6


@pytest.mark.parametrize(
    ("header", "unit"),
    [
        ("Kilocycles", "thousand cycles"),
        ("Life (10^6 rev)", "million revolutions"),
        ("Landings to failure", "landings"),
        ("Наработка, тыс. км", "thousand km"),
        ("Life (x1000 h)", "thousand hours"),
        ("TTF_days", "days"),
    ],
)
def test_the_header_names_the_unit(run, header, unit):
    assert run.json("fit", f"{header};Status\n5;F\n9;F\n")["unit"] == unit


def test_the_reading_is_shown(run):
    answer = run.json("fit", "Rig 2\nNo,Life (h),Outcome,Lot\n1,5,F,a\n2,9,S,b\n3,,,\nTotal,14,,\n")
    assert (answer["columns"], answer["unused_columns"]) == ({"time": "Life (h)", "status": "Outcome"}, ["No", "Lot"])
    assert sorted((rows["first"], rows["reason"]) for rows in answer["unused_rows"]) == [
        (1, "above the table"),
        (5, "not filled in"),
        (6, "a total or a statistic"),
    ]


def test_suspensions_in_an_interval_get_a_note_and_no_warning_of_missing_survivors(run):
    notes = " ".join(run.json("fit", "Start,End,Failures,Suspended\n0,10,2,1\n10,20,3,4\n")["notes"])
    assert "put at its middle" in notes and "no survivors" not in notes
    assert "no survivors" in " ".join(run.json("fit", "Start,End,Failures\n0,10,2\n10,20,3\n")["notes"])


@pytest.mark.parametrize(
    ("data", "options", "end"),
    [
        ("Week,Bugs so far\n1,3\n2,4\n3,5\n", "", 3),
        ("Week,Defects (cumulative)\n14,3\n15,4\n16,5\n17,\n", "", 3),
        ("Sprint,New bugs\nS1,3\nS2,1\nS3,1\n", "", 3),
        ("Week ending,Defects\n2024-01-07,3\n2024-01-14,1\n2024-01-21,1\n", "", 21),
        ("Day,Failures\n1,2\n2,3\n3,5\n4,5\n", "--column cumulative_failures=Failures", 4),
        ("Cumulative hours,Event\n100,Start\n101,F\n104,F\n109,F\n120,F\n150,F\n180,End\n", "", 80),
        ("No,Interval\n1,1\n2,3\n3,5\n4,11\n5,30\nEnd of test,30\n", "", 80),
        ("Interval,Type\n1,a\n3,a\n5,a\n11,a\n30,a\n30,b\n", "--column status=Type --failed a", 80),
        (
            "Key,Created\nB-1,2024-01-01\nB-5,2024-01-09\nB-2,2024-01-01\nB-3,2024-01-02\nB-4,2024-01-04\n",
            "--column date=Created",
            9,
        ),
    ],
)
def test_growth_records(run, data, options, end):
    assert "status" in options or not options or options in run.refusal("growth", data)
    answer = run.json(f"growth --model crow-amsaa {options}", data)
    assert (answer["failures"], answer["end"]) == (5, end)


@pytest.mark.parametrize(
    "data",
    [
        "Vehicle,Interval\nA,5\nB,9\nA,3\nB,20\n",
        "Site,Time\nN,1\nN,5\nN,9\nN,12\nS,2\nS,3\nS,8\nS,20\n",
        "Site,Cumulative time,Event\nN,1,Failure\nS,2,Failure\nN,5,Failure\nN,9,End\nS,12,End\n",
    ],
)
def test_several_systems_are_not_one_run_of_failures(run, data):
    assert "more than one system" in run.refusal("growth", data)


@pytest.mark.parametrize(
    ("data", "options"),
    [
        ("Δt, ч;0-100;100-300;300-400\nn;5;4;0\n", "--units 20"),
        ("Time,Still working\n0,20\n100,15\n300,11\n", ""),
        ("From,To,At risk,Failed\n0,100,20,5\n100,300,15,4\n", ""),
    ],
)
def test_life_tables(run, data, options):
    intervals = run.json(f"empirical {options}", data)["intervals"]
    assert [(row["end"], row["reliability"]) for row in intervals[:2]] == [(100, 0.75), (300, 0.55)]


@pytest.mark.parametrize(
    "data",
    [
        "Job,Downtime (h:mm)\nA,1:30\nB,26:30\n",
        "Order,Malfunction start,Malfunction end\n7,2024-03-01 08:00,2024-03-01 09:30\n9,2024-03-05,2024-03-06 02:30\n",
        "Group,No. of repairs,Total repair time\nA,3,20\nB,1,36\nTotal,4,56\n",
    ],
)
def test_repair_records(run, data):
    assert run.json("mttr", data)["mttr"] == pytest.approx(14)


def test_a_workbook_keeps_its_types(run):
    rows = [["Repair time"], [1.125], [datetime.timedelta(hours=25, minutes=30)], ["2,375"]]
    assert "has no unit" in run.refusal("mttr --decimal comma", workbook(Data=rows))
    rows[0] = ["Repair time (h)"]
    assert run.json("mttr --decimal comma", workbook(Data=rows))["mttr"] == pytest.approx(29 / 3)
    assert "--decimal" in run.refusal("mttr", workbook(Data=[["time"], [950], [820], ["6.700"]]))


@pytest.mark.parametrize("words", [("Leak", "No leak"), ("Down", "Up"), ("Burnt out", "Still lit"), ("D", "A")])
def test_opposite_words_may_be_a_status(run, words):
    data = "Hours,Condition\n100,{0}\n250,{1}\n300,{0}\n1200,{0}\n".format(*words)
    assert "--column status=Condition" in run.refusal("fit", data)


def test_rows_with_their_time_in_another_column_are_not_dropped(run):
    assert '"So far"' in run.refusal("fit", "Hours,So far\n100,\n,250\n300,\n1200,\n")


def test_two_columns_of_years_are_asked_about(run):
    data = "Laid,Burst\n1990,2000\n1985,2015\n"
    assert "--column installed=Laid" in run.refusal("fit", data)
    assert exponential(run, data, "--column installed=Laid") == pytest.approx((2, 20))


def test_running_totals_outside_growth(run):
    assert exponential(run, "Hours,Cumulative failures\n100,1\n200,3\n300,6\n") == pytest.approx((6, 1400 / 6))
    assert "running total" in run.refusal("empirical --units 90", "Time,Total failed\n100,5\n200,9\n")
    assert "running totals" in run.refusal("mtbf", "Item,Cumulative failures,Hours\nA,2,900\nA,5,2000\n")


def test_any_number_of_subtotals_is_passed_over(run):
    data = "Lot,Hours\n" + "".join(f"a,{time}\na,{time + 1}\nTotal,{2 * time + 1}\n" for time in range(1, 2501))
    assert exponential(run, data) == pytest.approx((5000, 1251))


@pytest.mark.parametrize(
    ("data", "options", "end"),
    [
        ("Bug,Cumulative hours\n101,1\n104,4\n105,9\n109,20\n120,50\n", "", 50),
        ("TBF,Retest\n1,Failed\n3,Failed\n5,Failed\n11,Failed\n30,Passed\n", "", 50),
        ("Cumulative hours,Comment\n1,\n4,\n9,\n20,\n50,\n80,Ende\n", "", 80),
        ("Time from start (h),Module\n1,7\n4,2\n9,9\n20,4\n50,3\n", "", 50),
        ("Year,Bugs\n2021,3\n2022,1\n2023,1\n", "", 3),
        ("Week,Cumulative\n1,3\n2,4\n3,5\n", "", 3),
        ("Week,Tickets\n1,3\n2,1\n3,1\n", "--column failures=Tickets", 3),
        ("Day,Total bugs\n1,3\n2,4\n3,5\n", '--column "cumulative_failures=Total bugs"', 3),
        ("Week,Test hours,Bugs\n1,40,3\n2,75,1\n3,120,1\n", '--column "time=Test hours"', 120),
        ("Key,Created\n" + "".join(f"B-{d},0{d}/Mar/25\n" for d in (1, 2, 3, 5, 9)), "--column date=Created", 9),
    ],
)
def test_growth_records_with_misleading_headers(run, data, options, end):
    first = run("growth --model crow-amsaa --json", data)
    assert options in first.err + first.out.replace('\\"', '"')
    answer = run.json(f"growth --model crow-amsaa {options}", data)
    assert (answer["failures"], answer["end"]) == (5, end)


@pytest.mark.parametrize(
    "data",
    [
        "Operating hours,Maintenance time\n900,2\n3000,26\n",
        "Failure,Repair time\n1,2\n2,26\n",
        "Repair time,Parts,Number of technicians\n2,1,1\n26,8,3\n",
        "Machine,Failures,Downtime (h)\nA,3,20\nB,1,36\n",
    ],
)
def test_repair_times_among_other_numbers(run, data):
    assert run.json("mttr", data)["mttr"] == pytest.approx(14)


def test_a_number_of_units_is_no_number_of_failures(run):
    fleet = "Model,Drive count,Drive days,Disk failures\nA,30,900,2\nB,50,1900,5\n"
    assert run.json("mtbf", fleet)["pooled"]["mtbf"] == pytest.approx(400)
    assert '--column "count=No. of pumps"' in run.refusal(
        "mtbf", "Site,Failures,Hours,No. of pumps\nA,2,90,10\nB,5,190,10\n"
    )
    assert "--row 4=skip" in run.refusal("mtbf", "Site,Failures,Hours\nA,2,900\nB,5,1900\nPlant,7,2800\n")


def test_the_unit_of_a_time_is_not_the_period_that_it_covers(run):
    assert run.json("mtbf", "Failures,Hours run this year\n2,900\n5,1900\n")["unit"] == "hours"
