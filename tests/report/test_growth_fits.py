import gc
import weakref
from dataclasses import replace
from functools import partial

import pytest

from reltui.analyses import analysis
from reltui.analyses.declaration.inputs import Inputs
from reltui.analyses.growth import fits as growth_fits
from reltui.reading.table.table import Table

GROWTH = analysis("growth")


@pytest.fixture
def done(monkeypatch):
    """Each fit, prediction and search that is run."""
    calls = []

    def counting(name, real, *arguments):
        calls.append(arguments[1] if name == "fit_model" else name)
        return real(*arguments)

    for name in ("fit_model", "predict", "optimise"):
        monkeypatch.setattr(growth_fits, name, partial(counting, name, getattr(growth_fits, name)))
    return calls


def intervals(*numbers, **values):
    return Inputs(values, table=Table.typed(["interval"], [list(map(str, numbers))]))


@pytest.mark.parametrize("values", [{}, {"model": "all", "predict": "yes"}, {"optimise": "yes", "generations": "5"}])
def test_a_new_question_refits_nothing(done, values):
    inputs = intervals(12, 25, 9, 41, 33, 60, 22, 50, **values)
    GROWTH.evaluate(inputs)
    assert len(done) >= 6
    done.clear()
    for asked in ({"mission": "10"}, {"target_mttf": "500"}, {"confidence": "0.8"}):
        assert not GROWTH.evaluate(replace(inputs, values=values | asked), quick=True).provisional
    assert done == []


def test_a_quick_estimate_fits_one_model_and_the_rival_follows(done):
    inputs = GROWTH.example()
    first = GROWTH.evaluate(inputs, quick=True)
    assert (done, first.provisional, first.notes) == (["jm"], True, [])
    whole = GROWTH.evaluate(inputs)
    assert (len(done), whole.provisional) == (6, False)
    assert [one for one in whole.figures if one.id != "across_models"] == first.figures
    assert (first.verdict, whole.verdict) == ("Reliability is growing", "Reliability is growing: MTTF over 1570 s")
    assert whole.notes[0].startswith("Geometric fits better")


@pytest.mark.parametrize("numbers", [(1, 2, 4, 8, 16, 32), (32, 16, 8, 4, 2, 1)], ids=["boundary", "no estimate"])
def test_a_headline_that_rests_on_the_rivals_waits_for_them(done, numbers):
    assert not GROWTH.evaluate(intervals(*numbers), quick=True).provisional
    assert len(done) == 6


def test_a_new_end_of_testing_is_refitted():
    inputs = intervals(2, 3)
    assert GROWTH.evaluate(inputs).data["end"] == 5
    assert GROWTH.evaluate(replace(inputs, values={"end": "9"})).data["end"] == 9


def test_the_fits_do_not_keep_their_table_alive():
    inputs = intervals(2, 3, 7)
    GROWTH.evaluate(inputs)
    table = weakref.ref(inputs.table)
    del inputs
    gc.collect()
    assert table() is None
