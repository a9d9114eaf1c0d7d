"""Filters, and rows that are left out."""

import pytest

UNITS = """Serial,Site,Built,Load,Hours,Status
A1,North,03/04/2023 08:00,"1,200",100,F
A2,north ,25/04/2023 09:30,900,210,S
A3,South,05/06/2023 10:00,950.5,320,F
A4,East|West,07/01/2024 23:00,"1,050",430,F
A5,,08/01/2024 00:00,,540,S
A6,South,09/02/2024 12:00,900,650,F
Total,,,,2250,
"""


def used(result):
    unused = {line for rows in result["unused_rows"] for line in range(rows["first"], rows["last"] + 1)}
    return [line - 1 for line in range(2, 9) if line not in unused]


@pytest.mark.parametrize(
    ("conditions", "rows"),
    {
        "site=NORTH": [1, 2],
        "'Site=North|South'": [1, 2, 3, 6],
        "Site!=South": [1, 2, 4, 5],
        "Site=": [5],
        r"'Site=East\|West'": [4],
        "'Load>1000'": [1, 4],
        "'Load <= 950.5'": [2, 3, 6],
        "Load=9e2": [2, 6],
        "'Built<=2024-01-07'": [1, 2, 3, 4],
        "'Built>07/01/2024'": [5, 6],
        "'Built<2024-01-07 22:00'": [1, 2, 3],
        "Built=2023-06-05": [3],
        "Site=South --where 'Load<950'": [6],
    }.items(),
)
def test_a_filter_keeps_the_rows_that_meet_it(run, conditions, rows):
    result = run.json(f"fit --law exponential --confirm --where {conditions}", UNITS)
    assert used(result) == rows and result["units"] == len(rows)


def test_the_result_is_that_of_the_rows_alone_and_says_which_they_are(run):
    result = run.json("fit --law exponential --confirm --where Site!=North --row 7=skip", UNITS)
    assert result["fits"][0]["parameters"]["rate"] == pytest.approx(2 / (320 + 430 + 540))
    assert "Only the rows with Site!=North were used: 3 of 6 rows." in result["notes"]
    assert "Left out by choice: line 7 (A6, South, 09/02/2024 12:00, 900, 650, F)." in result["notes"]


@pytest.mark.parametrize(
    ("condition", "caution"),
    {
        "Status=F": "biases",
        "'Hours>200'": "biases",
        "'Site=North|Nrth'": 'names "Nrth", which no row has',
        "Site=South": 'no value in column "Site". See line 6',
    }.items(),
)
def test_a_filter_that_may_mislead_gets_a_caution(run, condition, caution):
    assert caution in " ".join(run.json(f"fit --law exponential --confirm --where {condition}", UNITS)["notes"])


def test_a_filter_on_what_was_known_at_the_start_gets_none(run):
    notes = run.json("fit --law exponential --confirm --where 'Built>2023-05-01'", UNITS)["notes"]
    assert not [note for note in notes if "The filter" in note]


@pytest.mark.parametrize(
    ("condition", "cause"),
    {
        "Plant=North": "The columns are: Serial, Site",
        "Site=West": "has: North, north, South",
        "Site=South --where Load=1200": 'the other conditions leave. Column "Load" has: 900 … 950.5',
        "North": "is no condition",
        "'Site>N'": "takes only = or !=",
        "'Built>2023'": "give one such as 2024-01-31",
        "'Load>heavy'": "not a number",
        "'Load>1|2'": "takes one value",
    }.items(),
)
def test_a_bad_filter_is_refused_with_what_there_is(run, condition, cause):
    assert cause in run.refusal(f"fit --confirm --where {condition}", UNITS)


def test_the_rows_that_are_filtered_out_still_show_how_the_file_is_written(run):
    dated = "Site,Installed,Removed,Status\nN,01/02/2023,03/02/2023,Out\nS,01/02/2023,25/02/2023,Broke\n"
    result = run.json("fit --law exponential --where Site=N --failed Broke --confirm", dated)
    assert (result["units"], result["failures"]) == (1, 0)
    assert run.json("fit --law exponential --where Site=N --failed Out --confirm", dated)["fits"][0]["mean"] == 2


def test_times_between_failures_that_are_filtered_out_get_a_caution(run):
    gaps = "system,time between failures,kind\nA,5,x\nA,9,y\nA,7,x\nB,4,x\nB,8,x\n"
    for condition, lost in (("kind=x", True), ("system=A", False)):
        notes = run.json(f"recurrence --confirm --end 30 --where {condition}", gaps)["notes"]
        assert any("total time is too short" in note for note in notes) == lost


@pytest.mark.parametrize(
    ("rows", "answer"),
    [
        ("site,time,status\nN,10,1\nN,20,1\nS,30,2\nS,44,1\n", "--failed 2"),
        ("site,time,mode\nN,10,\nN,20,\nS,30,wear\nS,44,\nS,50,crack\n", "--column mode=mode"),
    ],
)
def test_a_site_with_no_failures_is_not_read_as_all_failed(run, rows, answer):
    assert answer in run.refusal("fit --where site=N", rows)
    assert run.json(f"fit --law exponential --where site=N {answer}", rows)["failures"] == 0


@pytest.mark.parametrize("choice", ["--where kind=x", "--row 4=skip"])
def test_a_blank_name_repeats_that_of_a_row_that_is_left_out(run, choice):
    log = "system,time,kind\nA,5,x\n,9,x\nB,4,y\n,28,x\n"
    assert run.json(f"recurrence --confirm --end 50 {choice}", log)["systems"] == 2


def test_a_date_stands_for_its_whole_day_even_if_a_cell_is_written_just_so(run):
    rows = "Built,Hours,Status\n2024-01-07,10,F\n2024-01-07 10:00,20,F\n2024-01-08,30,F\n"
    assert run.json("fit --law exponential --confirm --where Built=2024-01-07", rows)["units"] == 2


def test_numbers_in_several_units_are_not_compared(run):
    rows = "Stored,Hours,Status\n2 days,10,F\n30 h,20,F\n"
    assert "in one unit" in run.refusal("fit --confirm --where 'Stored>24'", rows)


def test_percentages_are_compared_with_a_percentage(run):
    rows = "Duty,Hours,Status\n50%,10,F\n30%,20,F\n80%,30,F\n"
    assert run.json("fit --law exponential --confirm --where 'Duty<60%'", rows)["units"] == 2
    assert "such as 40%" in run.refusal("fit --confirm --where 'Duty<60'", rows)
