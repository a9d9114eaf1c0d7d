"""A maintenance log, from its file to its report and on to other screens."""

import pytest

from reltui.analyses import analysis
from reltui.analyses.declaration.inputs import Inputs, Origin
from reltui.analyses.handoffs.maintenance import log_parts, log_to_recurrence
from reltui.reading.examples import example
from reltui.reading.options import ReadOptions
from reltui.tui.document.saved_inputs import from_state, to_state
from tests.tui.driving import using

# The window is the 48 days from 15 January to 2 March. A's second failure runs from January into February.
LOG = """Asset,Down,Up,Work Type,Cause
A,2024-01-15 10:00,2024-01-15 14:00,CM,Seal
B,2024-01-20 00:00,2024-01-20 01:00,CM,Belt
A,2024-01-25 00:00,2024-01-25 06:00,PM,
A,2024-01-31 20:00,2024-02-01 06:00,CM,Seal
A,2024-03-02 06:00,2024-03-02 08:00,CM,Belt
"""


def report_of(text, **values):
    declared = analysis("maintenance")
    return declared.evaluate(declared.with_content(Inputs(values), text, "log.csv", ReadOptions()))


def test_the_verdict_and_the_months():
    report = report_of(LOG)
    assert report.verdict == "Most downtime: A; top cause: Seal"
    assert report.data["window"] == {"start": "2024-01-15T00:00:00", "end": "2024-03-03T00:00:00"}
    assert report.data["fleet"]["mtbf"] == pytest.approx((2 * 48 * 24 - 23) / 4)
    (months,) = [grid for grid in report_of(LOG, as_of="2024-03-31").grids if grid.id == "periods"]
    names, failures, downtime = (list(column.values) for column in months.columns)
    assert (names, failures) == (["2024-01", "2024-02", "2024-03"], [3, 0, 1])
    assert downtime == pytest.approx([9, 6, 2], abs=1e-4)


def test_assets_with_no_order_and_a_mistyped_year_get_cautions():
    assert "Assets with no order" in report_of(LOG).notes[-1] and not report_of(LOG, assets="3").notes
    mistyped = example("work-orders") + "Filler,2042-03-01 08:00,2042-03-01 09:00,Breakdown,Motor\n"
    assert "to 2042-03-01" in report_of(mistyped).notes[0]
    assert not [note for note in report_of(example("work-orders")).notes if "No order starts" in note]


def test_an_asset_that_is_still_down_is_named():
    for end in ("", "9999-12-31 00:00"):
        report = report_of(f"{LOG}B,2024-02-10 09:00,{end},CM,Belt\n", assets="2")
        assert "Still open: B since 2024-02-10." in " ".join(report.notes) and report.data["fleet"]["open"] == 1


def test_a_dated_log_is_not_relabelled_in_another_unit(run):
    assert "in hours" in run.refusal("maintenance --unit days", LOG)


def test_failures_that_a_hand_off_merges_are_counted_in_a_caution():
    report = report_of(f"{LOG}A,2024-01-15 12:00,2024-01-15 15:00,CM,Seal\n")
    transfer = log_to_recurrence(log_parts(report)[0].of(report), Inputs())
    assert transfer.cautions[0].startswith("Of the log's 5 failures, 4 were taken.")


def rows(user):
    return list(zip(*user.app.screen.inputs.table.columns, strict=True))


async def test_from_an_export_to_the_worst_asset_and_on(home):
    (home / "log.csv").write_text(LOG)
    async with using() as user:
        assert "Most downtime: A; top cause: Seal" in await user.press("ctrl+o", "=log.csv", "enter")
        # A had been up for 10 h at its first failure, for 394 h at its second, for 1114 h at its third, and for 1130 h.
        await user.press("ctrl+f", "enter", "=asset A", "enter")
        assert [row[1:] for row in rows(user)] == [
            *((age, "failure") for age in ("10", "394", "1114")),
            ("1130", "end"),
        ]
        assert user.app.screen.report.data["failures"] == 3
        await user.press("escape", "ctrl+f", "down", "enter", "enter")
        assert rows(user) == [("A", "384", "F"), ("A", "720", "F"), ("A", "16", "S"), ("B", "1031", "S")]
        assert user.app.screen.report.data["failures"] == 2
        await user.press("escape", "ctrl+f", "up", "enter", "=seal", "enter")
        values = user.app.screen.inputs.values
        assert (float(values["mtbf"]), values["units"], values["failures"]) == ((2 * 1152 - 23) / 2, "2", "2")


async def test_a_trend_stays_as_a_caution_on_the_fit_also_after_a_restart(home):
    (home / "log.csv").write_text(example("work-orders"))
    async with using() as user:
        assert "more and more often: Filler" in await user.press("ctrl+o", "=log.csv", "enter")
        await user.press("ctrl+f", "down", "enter", "=filler", "enter")
    async with using() as user:
        await user.press("7")
        assert user.app.screen.report.notes[0].endswith("It shows at Filler. Use Recurring failures.")
        assert "asset Filler, on log.csv" in user.app.screen.report.inputs["origin"].text


def test_a_saved_origin_may_be_a_text_alone():
    state = to_state(Inputs({"rate": "1"})) | {"origins": {"rate": "MTBF, on log.csv"}}
    assert from_state(state).origins == {"rate": Origin("MTBF, on log.csv")}
