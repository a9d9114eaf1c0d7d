"""Nevada charts as people keep them."""

from contextlib import suppress
from random import Random

import pytest

from reltui.core.errors import InputError
from reltui.reading.files.load import read_pasted, read_table
from reltui.reading.fleet.nevada import read_chart
from reltui.reading.options import Question, ReadOptions
from reltui.reading.recognise import recognise
from reltui.reading.table.nevada_header import is_chart
from tests.effort import EFFORT

# Four lots: their returns by period of service, and their survivors by age.
RETURNS, SURVIVORS = {1: 7, 2: 12, 3: 9, 4: 6}, {1: 1298, 2: 896, 3: 1189, 4: 983}
BY_CALENDAR = ("1000,2,5,4,6", "1200,,2,4,5", "900,,,1,3", "1300,,,,2")
BY_AGE = ("1000,2,5,4,6", "1200,2,4,5,", "900,1,3,,", "1300,2,,,")
MONTHS = ("Oct|Nov|Dec|Jan", "Nov|Dec|Jan|Feb")


def chart(lots, periods, rows=BY_CALENDAR, names="Lot,Shipped"):
    lines = [f"{lot},{row}" for lot, row in zip(lots.split("|"), rows, strict=True)]
    return "\n".join([f"{names},{periods.replace('|', ',')}", *lines, ""])


def padded(rows, filler):
    return [",".join(cell or filler for cell in row.split(",")) for row in rows]


def read(text, **options):
    return read_chart(read_table(text, "chart.csv", ReadOptions(**options)), ReadOptions(**options))


def counts(records):
    fleet = records.data.fleet("within")
    failed = fleet.data.failed
    assert (fleet.data.end[failed] - fleet.data.start[failed] == 1).all()
    by_age = dict(zip(fleet.data.end[failed], fleet.data.count[failed], strict=True))
    return by_age, dict(zip(fleet.ages, fleet.counts, strict=True))


KEPT = {
    "month names over a year's end": (chart(*MONTHS), "months"),
    "with years": (
        chart("Oct-24|Nov-24|Dec-24|Jan-25", "November 2024|December 2024|January 2025|February 2025"),
        "months",
    ),
    "Russian": (
        chart("окт.24|ноя.24|дек.24|янв.25", "Ноябрь|Декабрь|Январь|Февраль", names="Месяц,Отгружено").replace(
            ",", ";"
        ),
        "months",
    ),
    "ISO months": (chart("2024-10|2024-11|2024-12|2025-01", "2024-11|2024-12|2025-01|2025-02"), "months"),
    "packed months": (chart("202410|202411|202412|202501", "202411|202412|202501|202502"), "months"),
    "month first": (chart("10/1/2024|11/1/2024|12/1/2024|1/1/2025", "11/1/2024|12/1/2024|1/1/2025|2/1/2025"), "months"),
    "any day": (
        chart("14.10.2024|03.11.2024|20.12.2024|09.01.2025", "30.11.2024|31.12.2024|31.01.2025|28.02.2025"),
        "months",
    ),
    "a spreadsheet's days": (chart("45566|45597|45627|45658", "45597|45627|45658|45689", names="Month,Sold"), "months"),
    "quarters": (chart("Q3 2023|Q4 2023|Q1 2024|Q2 2024", "2023-Q4|2024-Q1|2024-Q2|2024-Q3"), "quarters"),
    "bare quarters": (chart("Q4|Q1|Q2|Q3", "Q1|Q2|Q3|Q4"), "quarters"),
    "Russian quarters": (
        chart("I кв. 2024|II кв. 2024|III кв. 2024|IV кв. 2024", "2 кв 2024|3 кв 2024|4 кв 2024|1 кв 2025"),
        "quarters",
    ),
    "weeks": (chart("W50|W51|W52|W1", "Week 51|Week 52|Week 1|Week 2"), "weeks"),
    "a year of 53 weeks": (
        chart("2020-W51|2020-W52|2020-W53|2021-W01", "2020-W52|2020-W53|2021-W01|2021-W02"),
        "weeks",
    ),
    "years": (chart("2019|2020|2021|2022", "2020|2021|2022|2023", names="Year,Sales"), "years"),
    "numbers": (chart("1|2|3|4", "2|3|4|5"), "periods"),
    "numbers from 1": (chart("1|2|3|4", "1|2|3|4", names="Lot,Qty"), "periods"),
    "named lots": (chart("A|B|C|D", "Month 1|Month 2|Month 3|Month 4"), "months"),
    "no lots": ("Ship,Month1,Month2,Month3,Month4\n" + "\n".join(padded(BY_CALENDAR, "*")), "months"),
    "every cell quoted": (
        '"'
        + chart("2024-10-01|2024-11-01|2024-12-01|2025-01-01", "2024-11-01|2024-12-01|2025-01-01|2025-02-01")
        .strip()
        .replace(",", '","')
        .replace("\n", '"\n"')
        + '"',
        "months",
    ),
    "zeros": (chart(*MONTHS, padded(BY_CALENDAR, "0")), "months"),
    "dashes": (chart(*MONTHS, padded(BY_CALENDAR, "–")), "months"),
    "thousands": (chart(*MONTHS).replace("1200", '"1,200"'), "months"),
    "returns in the month of shipping": (chart(MONTHS[0], MONTHS[0]), "months"),
    "newest first": (chart("Jan|Dec|Nov|Oct", MONTHS[1], BY_CALENDAR[::-1]), "months"),
    "months to come": (chart(MONTHS[0], MONTHS[1] + "|Mar|Apr", [row + ",," for row in BY_CALENDAR]), "months"),
    "a header of two rows": ("Ship month,Units,2024,,2025,\n" + chart(*MONTHS, names=","), "months"),
    "a bare total": (chart(*MONTHS) + ",4400,2,7,9,16\n", "months"),
    "by age": (chart(MONTHS[0], "1|2|3|4", BY_AGE), "months"),
    "by age with zeros": (chart(MONTHS[0], "1|2|3|4", padded(BY_AGE, "0")), "months"),
    "by age from 0": (chart(MONTHS[0], "0 MIS|1 MIS|2 MIS|3 MIS", BY_AGE), "months"),
    "by age with named lots": (chart("A|B|C|D", "1|2|3|4", BY_AGE), "periods"),
}


@pytest.mark.parametrize("name", KEPT)
def test_one_chart_however_it_is_kept(name):
    text, unit = KEPT[name]
    records = read(text)
    assert (counts(records), records.unit) == ((RETURNS, SURVIVORS), unit)
    assert recognise(text.encode(), "chart.csv", ReadOptions()) == ["forecast"]


def test_every_row_and_column_is_accounted_for():
    records = read(
        "Pump P-40: warranty returns\n\n"
        "Model,Ship month,Units sold,Feb 2025,Mar 2025,Apr 2025,Total\n"
        "P-40,Jan 2025,500,1,3,2,6\nP-40,Feb 2025,0,,,,0\nP-40,Mar 2025,400,,,1,1\nP-40,Apr 2025,300,,,,0\n"
        "Total,,1200,1,3,3,7\nSource: the service desk,,,,,,\n"
    )
    assert counts(records) == ({1: 2, 2: 3, 3: 2}, {0: 300, 1: 399, 3: 494})
    account = records.account.data()
    assert account["unused_columns"] == ["Model", "Total"]
    assert sorted(rows["first"] for rows in account["unused_rows"]) == [1, 5, 8, 9]
    assert records.data.coming(2) == ["May 2025", "Jun 2025"]


def test_a_chart_is_summed_up_and_a_guess_at_its_shipments_is_doubted():
    plain = read(chart(*MONTHS)).account
    assert plain.summary == ("A Nevada chart of 4 lots: 4,400 units shipped, and 34 returned.",) and not plain.doubts
    unnamed = chart(*MONTHS, names="Lot,Verkauft")
    assert [doubt.answer for doubt in read(unnamed).account.doubts] == ["shipped=Verkauft"]
    assert not read(unnamed, column={"shipped": "verkauft"}).account.doubts


def test_a_second_column_of_numbers_could_be_the_shipments():
    (doubt,) = read("Lot,Qty,Livrés,Nov,Dec\nOct,1000,900,2,5\nNov,1200,700,,2\n").account.doubts
    assert doubt.effect == "if Livrés is the number of units shipped, the units shipped are 1,600 and not 2,200"
    with pytest.raises(InputError, match="cannot be read with shipped=Nov"):
        read(chart(*MONTHS), column={"shipped": "Nov"})


@pytest.mark.parametrize("names", ["#,Number", "No,At risk", "Lot,In service", "Lot,Quantité"])
def test_lots_that_are_numbered_with_a_gap(names):
    records = read(f"{names},1,2,3,4\n1,1000,2,5,4,3\n2,1010,,2,4,3\n4,1020,,,,1\n")
    assert counts(records)[1] == {1: 1019, 3: 1001, 4: 986}


def test_a_lot_may_have_the_name_of_a_statistic():
    assert counts(read(chart("Alfa|Beta|Gamma|Delta", "1|2|3|4"))) == (RETURNS, SURVIVORS)


def test_a_last_period_under_an_unknown_header_is_doubted_and_can_be_named():
    text = chart(MONTHS[0], "Nov|Dec|Jan|Février")
    (doubt,) = read(text).account.doubts
    assert doubt.answer == "returns=Février" and "34 and not 18" in doubt.effect
    assert counts(read(text, column={"returns": "Février"})) == (RETURNS, SURVIVORS)


@pytest.mark.parametrize(
    ("text", "answer"),
    [
        ("Built,Left,Sold,Nov,Dec\nAug,Oct,1000,2,5\nSep,Nov,1200,,2\n", "lot=Left"),
        ("Lot,Units (thousands),Nov,Dec\nOct,100,2,5\nNov,120,,2\n", "shipped=Units (thousands)"),
    ],
)
def test_what_could_change_a_chart_is_doubted(text, answer):
    assert [doubt.answer for doubt in read(text).account.doubts] == [answer]


def test_a_price_is_not_the_units_shipped():
    assert read("Month,Menge,Unit price,Nov,Dec\nOct,1000,45,2,5\nNov,1200,46,,2\n").data.shipped.sum() == 2200


def test_options_that_do_not_suit_the_table_are_refused(run):
    assert "no use in a Nevada chart" in run.refusal("forecast --horizon 3 --failed x", chart(*MONTHS))
    foreign = "Mes,Unidades,Febrero,Marzo\nEnero,1000,2,5\nFebrero,1200,,3\n"
    assert "English or Russian" in run.refusal("forecast --horizon 3 --column shipped=Unidades", foreign)


def test_lots_from_before_the_first_column_are_left_truncated():
    records = read("Lot,Shipped,Apr,May\nJan,100,2,1\nMar,100,1,3\n")
    data = records.data.fleet("within").data
    assert sorted(zip(data.entry[data.failed], data.end[data.failed], strict=True)) == [(0, 1), (0, 2), (2, 3), (2, 4)]
    assert "before the first column" in records.guesses[0]


def test_a_chart_by_age_that_stops_at_the_warrantys_end():
    records = read("Lot,Shipped,1,2\nJan,100,1,2\nFeb,100,1,1\nMar,100,2,1\nApr,100,1,\n")
    assert counts(records) == ({1: 5, 2: 4}, {1: 99, 2: 97, 3: 98, 4: 97})
    assert records.data.fleet("within").data.longest == 2


def test_columns_that_could_be_either_are_asked_about():
    text = "Lot,Shipped,1,2,3\nJan,100,1,2,1\nFeb,100,0,2,0\nMar,100,0,0,0\n"
    with pytest.raises(Question, match="--chart calendar or --chart age"):
        read(text)
    assert counts(read(text, chart="calendar"))[0] == {1: 3, 2: 2, 3: 1}
    assert counts(read(text, chart="age"))[0] == {1: 1, 2: 4, 3: 1}


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ("900,,,1,3", "3,,,1,3", 'line 4, column "Feb": .* returns to 4, more than the 3 shipped'),
        ("900,,,1,3", ",,,1,3", 'line 4, column "Shipped": .* is blank'),
        ("900,,,1,3", "900,2,,1,3", 'line 4, column "Nov": this is a return before the lot was shipped'),
        ("900,,,1,3", "900,,2,1,3", 'line 4, column "Dec": this is a return before'),
        ("900,,,1,3", "900,,,1.5,3", 'line 4, column "Jan": a count must be a whole number'),
        ("900,,,1,3", "900,,,#REF!,3", 'line 4, column "Jan": "#REF!" is not a number'),
        ("Dec,900", "Dex,900", 'line 4, column "Lot": "Dex" is not a period'),
        ("Jan,Feb", "Jan,Mar", 'no column for the period between "Jan" and "Mar"'),
    ],
)
def test_a_wrong_cell_is_named(old, new, said):
    with pytest.raises(InputError, match=said):
        read(chart(*MONTHS).replace(old, new))


def test_the_limit_is_stated():
    with pytest.raises(InputError, match="up to 2,000 lots and 500 periods"):
        read("Lot,Shipped,Feb,Mar\n" + "Jan,10,1,1\n" * 2001)


def test_a_pasted_chart_keeps_its_header():
    assert is_chart(read_pasted(KEPT["numbers"][0].replace(",", "\t"), True))


@pytest.mark.parametrize(
    "text",
    [
        "unit,status,installed,last seen\nA,sold,2020-01-01,2020-02-01\nB,failed,2020-01-01,2020-03-01\n",
        "Time,1,2,3,4\nFailures,5,3,2,1\n",
        "item,count,Week 1,Week 2\npump,4,1,2\nfan,3,0,1\n",
    ],
)
def test_other_tables_are_not_charts(text):
    assert not is_chart(read_table(text, "other.csv", ReadOptions()))


def test_a_damaged_chart_is_read_or_refused():
    random = Random(1)
    slips = [
        "",
        "0",
        "-",
        "7",
        "1e20",
        "-1",
        "Total",
        "Q1",
        "Jan",
        "2024",
        "W53",
        "31.02.2024",
        "1/2/2024",
        "0-1",
        "9999999",
    ]
    for _ in range(300 * EFFORT):
        rows = [line.split(",") for line in random.choice(list(KEPT.values()))[0].splitlines()]
        for _ in range(random.randint(1, 4)):
            row = random.choice(rows)
            row[random.randrange(len(row))] = random.choice(slips)
        with suppress(InputError):
            table = read_table("\n".join(map(",".join, rows[: random.randint(2, 7)])), "chart.csv", ReadOptions())
            if is_chart(table):
                found = read_chart(table, ReadOptions()).data
                fleet = found.fleet("end")
                assert fleet.data.failures + fleet.survivors == found.shipped.sum()
