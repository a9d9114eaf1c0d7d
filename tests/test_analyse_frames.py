"""A DataFrame's values arrive as they are. An exponential's mean is the total time over the failures."""

import pickle
import subprocess
import sys
from decimal import Decimal

import numpy as np
import pandas as pd
import pytest

from reltui import InputError, analyse


def mean(frame, **keywords):
    report = analyse("fit", frame, law="exponential", strict=True, **keywords).json
    return pytest.approx(report["fits"][0]["mean"], rel=1e-12), report["unit"]


@pytest.mark.parametrize("kind", ["float64", "float32", "Float32", "object", "category"])
def test_a_point_never_groups_thousands(kind):
    assert mean(pd.DataFrame({"Hours": pd.Series([1.101, 520, 880], dtype=kind)})) == (1401.101 / 3, "hours")


def test_a_series_of_decimals_is_a_column():
    assert mean(pd.Series([Decimal("1.125"), Decimal(4)], name="Days")) == (2.5625, "days")


@pytest.mark.parametrize("status", [[True, False, True], pd.array([1, 0, 1], "Int8"), pd.Categorical(list("FSF"))])
def test_a_status_of_any_type(status):
    assert mean(pd.DataFrame({"Hours": [10, 30, 60], "Failed": status})) == (50, "hours")


@pytest.mark.parametrize(("unit", "expected"), [("", (54, "hours")), ("days", (2.25, "days"))])
def test_timedeltas_are_converted_to_the_unit(unit, expected):
    assert mean(pd.DataFrame({"Age": pd.to_timedelta([1.5, 3], unit="D")}), unit=unit) == expected


def test_dates_keep_their_zone_and_a_missing_one_is_still_running():
    frame = pd.DataFrame(
        {
            "Installed": pd.to_datetime(["2024-01-02 01:00+01:00"] * 2),
            "Failed on": pd.to_datetime(["2024-01-03 12:00+00:00", None]),
        }
    )
    # One ran for a day and a half, and the other for 11 days, to the end of the 12th.
    assert mean(frame, as_of=pd.Timestamp("2024-01-12")) == (12.5, "days")


def test_an_index_is_read_unless_it_only_numbers_the_rows():
    frame = pd.DataFrame({"Site": list("aabb"), "Hours": [10, 30, 60, 100]})
    assert mean(frame.set_index(["Site", "Hours"]).assign(Status="F"), where="Site=b") == (80, "hours")
    for same in (frame.iloc[::-1], frame.set_index("Hours", drop=False)):
        assert analyse("fit", same, law="exponential").json["unused_columns"] == ["Site"]
    counts = pd.cut(pd.Series([1, 5, 12, 15, 18]), [0, 10, 20]).value_counts(sort=False)
    assert [row["failures"] for row in analyse("empirical", counts, confirm=True).json["intervals"]] == [2, 3]


def test_rows_count_from_0_and_an_error_gives_the_index():
    frame = pd.DataFrame({"Hours": [-3, 10, np.nan, 30], "Status": "F"}, index=[40, 7, 9, 3])
    with pytest.raises(InputError, match=r"row 2 \(index 9\)\..* row=\{'incomplete': 'skip'\}"):
        analyse("fit", frame, row={0: "skip"})
    with pytest.raises(InputError, match=r'the DataFrame, row 0 \(index 40\), column "Hours": a time cannot be neg'):
        analyse("fit", frame, row={2: "skip"})
    assert mean(frame, row={0: "skip", 2: "skip"}) == (20, "hours")


def test_a_report_keeps_the_data_as_they_were():
    frame = pd.DataFrame({"Hours": [10.0, 30.0]})
    report = analyse("fit", frame, law="exponential")
    frame.loc[0, "Hours"] = 500.0
    pickled = pickle.dumps(report)
    assert b"pandas" not in pickled and repr(pickle.loads(pickled)) == repr(report)


def test_pandas_is_never_imported():
    code = "import reltui, sys; reltui.analyse('mttr', 'downtime\\n2\\n3'); sys.exit('pandas' in sys.modules)"
    subprocess.check_call([sys.executable, "-c", code])
