"""The document, with no screen."""

import os
from dataclasses import replace
from pathlib import Path

from reltui.analyses import analysis
from reltui.analyses.declaration.inputs import Inputs
from reltui.analyses.handoffs.results import to_availability, to_replacement, to_system
from reltui.reading.options import ReadOptions
from reltui.reading.systems.system import parse_system
from reltui.reading.table.table import Table
from reltui.tui.document.document import Document
from reltui.tui.document.open_documents import OpenDocuments
from reltui.tui.document.saved_inputs import MOST_COPIED
from reltui.tui.document.store import MOST_REPLACED, Store, file_stamp, state_folder


def opened(name="mttr", warnings=None):
    store = Store(state_folder(), (warnings if warnings is not None else []).append)
    return Document(name, store), store


def times(*cells):
    return Inputs(table=Table.typed(["time"], [cells]))


def first_cell(document):
    return document.inputs.table.columns[0][0]


def test_a_result_is_current_only_for_its_own_revision_and_not_during_a_read():
    document, _ = opened()
    report, asked_at = document.analysis.evaluate(document.inputs), document.revision
    document.answer("tab", asked_at, report)
    assert (document.result("tab"), document.result("other tab")) == (report, None)
    document.reading = True
    assert document.result("tab") is None
    document.reading = False
    document.edit(times("5"))
    document.answer("tab", asked_at, report)
    assert document.result("tab") is None


def test_keystrokes_in_one_place_are_undone_together():
    document, _ = opened()
    for text, token in (("1", "a"), ("12", "a"), ("123", "b")):
        document.edit(times(text), token)
    assert document.step(back=True) and first_cell(document) == "12"
    assert document.step(back=True) and document.inputs.example
    assert not document.step(back=True)
    assert document.step(back=False) and first_cell(document) == "12"


def test_what_was_replaced_comes_back_after_a_restart_and_undoing_that_loses_nothing():
    document, store = opened()
    document.edit(times("77"))
    document.replace(times("88"))
    store.flush()
    document, store = opened()
    assert first_cell(document) == "88"
    assert document.step(back=True) and first_cell(document) == "77"
    store.flush()
    assert {inputs.table.columns[0][0] for _, inputs in opened()[0].earlier()} == {"77", "88"}


def test_an_untouched_example_is_not_kept_and_only_so_many_others_are():
    document, _ = opened()
    document.replace(times("0"))
    assert not document.earlier()
    for number in range(1, MOST_REPLACED + 5):
        document.replace(times(str(number)))
    assert len(document.earlier()) == MOST_REPLACED


def test_two_copies_lose_neither_table():
    warnings = []
    (first, first_store), (second, second_store) = opened(), opened(warnings=warnings)
    first.edit(times("11"))
    first_store.flush()
    second.edit(times("22"))
    second_store.flush()
    later, _ = opened()
    assert (first_cell(later), [inputs.table.columns[0][0] for _, inputs in later.earlier()]) == ("22", ["11"])
    assert "Another copy" in warnings[0]


def test_a_file_is_unread_once_it_changes_and_its_copy_does_not_keep_its_name():
    Path("a.csv").write_text("time\n3\n")
    document, _ = opened()
    document.was_read(file_stamp("a.csv"))
    document.replace(replace(times("3"), path="a.csv"))
    assert not document.unread
    Path("a.csv").write_text("no longer a table")
    assert document.unread and document.fall_back_on_copy()
    report = document.analysis.evaluate(document.inputs)
    assert not document.inputs.path and "a.csv" in report.notes[0] and "old copy" in report.notes[0]


def test_pins_follow_to_another_law_and_an_old_pin_stays_on_its_own():
    documents = OpenDocuments(Store(None, print))
    weibull, old = documents.turn_to("weibull"), {"sigma": "5"}
    weibull.edit(replace(weibull.inputs, pins=({"shape": "2", "scale": "9"},)))
    documents["rayleigh"].amend(replace(documents["rayleigh"].inputs, pins=(old,)))
    documents.turn_to("fit")
    assert documents.turn_to("rayleigh").inputs.pins == (
        old,
        {"law": "weibull", "unit": "hours", "shape": "2", "scale": "9"},
    )


def test_parts_join_a_system_of_the_users_own_in_its_unit():
    def report(name, unit, **values):
        return analysis(name).evaluate(Inputs(values | {"time": "48"}, unit))

    started = to_system(report("exponential", "hours", rate="0.01"), analysis("system").example()).inputs
    assert "pump" not in started.text and started.values == {"time": "48"}
    text = started.text
    for name, values in (("weibull", {"shape": "2", "rate": "0.05"}), ("lognormal", {"mu": "ln(2)", "sigma": "1"})):
        text = to_system(report(name, "days", **values), replace(started, text=text)).inputs.text
    # At two days: exp(−0.48), exp(−0.05·2²), and the lognormal's median.
    assert round(parse_system(text).reliability(48), 6) == 0.253308


def test_replacement_does_not_take_the_examples_costs_for_the_users():
    weibull = analysis("weibull")
    transfer = to_replacement(weibull.evaluate(weibull.example()), analysis("replacement").example())
    assert (transfer.focus, set(transfer.inputs.values)) == ("planned_cost", {"shape", "rate"})


def test_new_data_empty_what_described_the_old_but_not_what_was_typed_for_them():
    document, _ = opened("empirical")
    document.edit(replace(document.inputs, values={**document.inputs.values, "width": "50"}))
    inputs, emptied = document.for_new_data()
    assert (inputs.values, emptied) == ({"width": "50"}, [])
    document.replace(replace(times("1", "2"), values={"units": "9"}, unit="days"))
    inputs, emptied = document.for_new_data()
    assert (inputs.values, inputs.unit, emptied) == ({}, "", ["Units N₀", "the unit of time"])


def test_a_repair_time_in_days_reaches_availability_in_its_hours():
    report = analysis("mttr").evaluate(replace(times("1", "2"), unit="days"))
    assert to_availability(report, Inputs({"mtbf": "900"}, "hours")).inputs.values == {"mtbf": "900", "mttr": "36"}


def test_a_hand_off_names_the_figure_that_is_still_the_examples():
    report, example = analysis("mttr").evaluate(times("1", "2")), analysis("availability").example()
    transfer = to_availability(report, example)
    assert "The MTBF is the example's" in transfer.message and transfer.focus == "mtbf"
    typed = example.with_values({**example.values, "mtbf": "900"})
    assert "example" not in to_availability(report, typed).message


def test_it_is_the_oldest_of_the_replaced_inputs_that_go():
    document, store = opened()
    for number in range(MOST_REPLACED + 3):
        document.replace(times(str(number)))
        store.flush()
        # A file's time may be too coarse to tell these apart.
        for kept in store.replaced("mttr"):
            os.utime(kept.path, (kept.when - 10, kept.when - 10))
    kept = [int(inputs.table.columns[0][0]) for _, inputs in document.earlier()]
    assert kept == list(range(MOST_REPLACED + 1, 1, -1))


def test_a_long_table_that_no_file_holds_is_saved_whole_with_every_answer_about_it():
    options = ReadOptions("S", {"time": "time"}, "F", "between", "dmy", "comma", "2024-01-31", "ages", {"7": "skip"})
    document, store = opened()
    document.edit(replace(times(*["5"] * (MOST_COPIED + 1)), options=options))
    store.flush()
    later = opened()[0].inputs
    assert (len(later.table), later.options) == (MOST_COPIED + 1, options)
