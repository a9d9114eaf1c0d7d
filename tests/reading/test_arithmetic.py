import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from reltui import InputError
from reltui.reading.typed.arithmetic import read_arithmetic
from reltui.reading.typed.lists import split_list
from tests.reading.test_numbers import FORMS


@pytest.mark.parametrize(
    ("text", "value", "unit"),
    [
        ("-ln(0.93)/150", -math.log(0.93) / 150, ""),
        ("−LN(0,93) ÷ 150 1/h", -math.log(0.93) / 150, "/hours"),
        ("ln(2)/5/day", math.log(2) / 5, "/days"),
        ("2*3 per year", 6, "/years"),
        ("3 x 8 760 h", 26280, "hours"),
        ("exp(-0.2)", math.exp(-0.2), ""),
        ("e^-0.2", math.exp(-0.2), ""),
        ("1-exp(-1e-12)", -math.expm1(-1e-12), ""),
        ("1/√(2*π)", 1 / math.sqrt(2 * math.pi), ""),
        ("gamma(1+1/2)", math.sqrt(math.pi) / 2, ""),
        ("log10(1e3)+lg(10)", 4, ""),
        ("2**10", 1024, ""),
        ("2^3^2", 512, ""),
        ("-2²", -4, ""),
        ("(-2)^3", -8, ""),
        ("10-4-3+2*3", 9, ""),
        ("1/24/365", 1 / 8760, ""),
        ("1-5%", 0.95, ""),
        ("1/2*10^3", 1 / 2000, ""),
        ("(" * 30 + "7" + ")" * 30, 7, ""),
    ],
)
def test_calculations(text, value, unit):
    assert read_arithmetic(text) == (pytest.approx(value, rel=1e-14, abs=0), unit)


def test_decimals_are_exact_and_plain_numbers_keep_their_values():
    assert (read_arithmetic("0.1*3").value, read_arithmetic("1-0.9").value) == (0.3, 0.1)
    for value, texts in FORMS.items():
        assert {read_arithmetic(text).value for text in texts} == {value}


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("1/(2-2)", "divides by zero"),
        ("0^-1", "divides by zero"),
        ("0^0", "no value"),
        ("ln(-1)", "logarithm of a negative"),
        ("ln(0)", "logarithm of zero"),
        ("sqrt(-1)", "square root of a negative"),
        ("(-8)^(1/3)", "not whole"),
        ("9^9^9^9", "too large"),
        ("exp(710)", "too large"),
        ("gamma(200)", "too large"),
        ("gamma(-1)", "between 0 and 171"),
        ("exp(-1000)", "too small"),
        ("exp(-1e30)", "too small"),
        ("log(2)", "ln or log10"),
        ("ln 2", "needs brackets"),
        ("2(3)", "lacks a sign"),
        ("2ln(3)", "lacks a sign"),
        ("(1+2", "closing bracket"),
        ("1+2)", "not opened"),
        ("3*", "at its end"),
        ("1 h + 30 min", "only one unit"),
        ("2*10k", "multiplier"),
        ("1,500*2", "1500 or 1.5"),
        ("ln(2)/5*10^3", "brackets"),
        ("2024-01-05", "date"),
        ("1½", "lacks a sign"),
        ("abs(1)", "is none of"),
        ("(" * 31 + "7" + ")" * 31, "30 levels"),
        ("1+" * 200 + "1", "400 characters"),
    ],
)
def test_refusals_name_the_cause(text, said):
    with pytest.raises(InputError, match=said):
        read_arithmetic(text)


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("100 200 300", [100, 200, 300]),
        ("24 168 720", [24, 168, 720]),
        ("10 20", [10, 20]),
        ("0 100", [0, 100]),
        ("500 1000", [500, 1000]),
        ("0,5 1,5", [0.5, 1.5]),
        ("100, 200", [100, 200]),
        ("-5 0 5", [-5, 0, 5]),
        ("1 000", [1000]),
        ("1 500 000 h", [1.5e6]),
        ("1 / 40 000", [2.5e-5]),
        ("2.5 x 10^3", [2500]),
        ("100\u00a0200", [100200]),
        ("500 1 000 2 000", [500, 1000, 2000]),
        ("1 500; 2 500", [1500, 2500]),
        ("100 200 300; 400", [100, 200, 300, 400]),
        ("3 * 8760 (1 + 2) sqrt(4)", [26280, 3, 2]),
        ("5 - 3", [2]),
    ],
)
def test_lists(text, values):
    assert [read_arithmetic(part).value for part in split_list(text)] == values


def test_a_last_unit_is_that_of_the_whole_list():
    assert split_list("1 2 5 years") == ["1 years", "2 years", "5 years"]
    assert split_list("1 h 2 3 days") == ["1 h", "2", "3 days"]


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("100 200", '"100200" for one, or "100; 200" for 2'),
        ("1 234 567", '"1234567" for one'),
        ("100 000 200 000", '"100 000; 200 000" for 2'),
        ("5 -3; 7", '"5-3" for one'),
        ("500 750 1 000", "put ;"),
        ("1 1/2", "one number or two"),
    ],
)
def test_one_number_or_several_is_asked(text, said):
    with pytest.raises(InputError, match=said):
        split_list(text)


PARTS = [*"0129 ,.;+-*/^()%√x", "000", "e", "pi", "ln(", "exp(", "gamma(", "sqrt(", " h", "1e300", "1e-300"]


@given(st.lists(st.sampled_from(PARTS), max_size=12).map("".join))
def test_any_text_gives_finite_numbers_or_an_input_error(text):
    try:
        assert all(math.isfinite(read_arithmetic(part).value) for part in split_list(text))
    except InputError as error:
        assert str(error)
