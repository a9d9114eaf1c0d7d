"""Whatever the public functions give can be copied and sent to another process, and has short help."""

import copy
import pickle
import pydoc
import subprocess
import sys
from pathlib import Path

import pytest

import reltui
from reltui.analyses.declaration.fields import FieldErrors
from reltui.reading.options import FieldQuestion, PlacedError, Question
from tests.public import answers, results


@pytest.fixture(scope="module")
def used():
    """The results pickled while new; what they answer; and every object of ours that was met in asking."""
    made, met = results(), []
    return pickle.dumps(made), answers(made, met), met, made


def test_every_public_name_is_tried(used):
    assert set(used[3]) == set(reltui.__all__)


def test_another_process_gets_the_same_answers(used):
    pickled, expected, *_ = used
    code = (
        "import pickle, sys; from tests.public import answers\n"
        "pickle.dump(answers(pickle.load(sys.stdin.buffer)), sys.stdout.buffer)"
    )
    found = subprocess.check_output([sys.executable, "-c", code], input=pickled, cwd=Path(__file__).parent.parent)
    for one, other in zip(pickle.loads(found), expected, strict=True):
        assert one == other


def test_a_deep_copy_of_a_used_result_gives_the_same_answers(used):
    _, expected, _, made = used
    for one, other in zip(answers(copy.deepcopy(made)), expected, strict=True):
        assert one == other


def test_everything_that_a_result_leads_to_can_be_pickled(used):
    met = used[2]
    assert list(map(type, pickle.loads(pickle.dumps(met)))) == list(map(type, met))


@pytest.mark.parametrize(
    "error",
    [
        reltui.InputError("too low", field="times", row=2),
        PlacedError("line 3: no number", 3, 1),
        Question("Which?", "dates", [("dmy", "Day first"), ("mdy", "Month first")]),
        FieldQuestion("Which?", "use", [], "give a level"),
        FieldErrors({"shape": reltui.InputError("too low", field="shape")}),
    ],
    ids=lambda error: type(error).__name__,
)
def test_an_error_keeps_its_message_and_its_place(error):
    again = pickle.loads(pickle.dumps(error))
    assert (type(again), str(again), repr(vars(again))) == (type(error), str(error), repr(vars(error)))


def test_help_spells_out_no_type_of_numpy(used):
    shown = {getattr(reltui, name) for name in reltui.__all__}
    shown |= {type(one) for one in used[2] if not type(one).__module__.startswith("reltui.reading")}
    lines = {(one.__module__, line) for one in shown for line in pydoc.plaintext.document(one).splitlines()}
    assert sorted({module for module, line in lines if "numpy._typing" in line or "numpy.dtype[" in line}) == []
    assert max(len(pydoc.plaintext.document(getattr(reltui, name)).split("\n")[0]) for name in reltui.__all__) < 400
