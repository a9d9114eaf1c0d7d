import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from reltui import InputError
from reltui.reading.typed.numbers import read_number

FORMS = {
    1e-4: ["0.0001", "0,0001", "1e-4", "1E-04", " .0001 ", "10^-4", "10⁻⁴", "1×10^(−4)"],
    2.5e-5: ["2,5e-5", "2.5*10^-5", "2,5·10^-5", "1/40000", "1 / 40 000", "2.5 x 10**-5"],
    1000: ["1 000", "1\u00a0000", "1\u202f000", "1'000", "１０００", "1000.", "+1e3"],
    1234.5: ["1,234.5", "1.234,5", "1 234,5", "1234,5"],
    1234567: ["1,234,567", "1.234.567", "1 234 567"],
    1.5: ["1.500", "1,5", "1,50", "1,5000"],
    0.125: ["0,125"],
    1500: ["1,500e3"],
    -3: ["−3", "–3", "- 3"],
    0.999: ["99.9%", "99,9 %"],
}


@pytest.mark.parametrize(("text", "value"), [(text, value) for value, texts in FORMS.items() for text in texts])
def test_every_ordinary_form(text, value):
    assert read_number(text).value == value


@pytest.mark.parametrize(
    ("text", "number"),
    [
        ("317 h", (317, "hours")),
        ("317ч", (317, "hours")),
        ("2 km", (2, "km")),
        ("1e-4 1/h", (1e-4, "/hours")),
        ("0.01/h", (0.01, "/hours")),
        ("21/h", (21, "/hours")),
    ],
)
def test_a_unit_after_the_number(text, number):
    assert read_number(text) == number


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("1,500", "1500 or 1.5"),
        ("nan", '"nan" is not a finite'),
        ("-Inf", "not a finite"),
        ("10k", '"10k" has a multiplier'),
        ("", "needed"),
        ("1e999", "too large"),
        ("1e-999", "too small"),
        ("1/0", "divides by zero"),
        *(
            (text, "not a number")
            for text in (
                "1e",
                "-",
                ".",
                "1 2",
                "1,2,3",
                "34O",
                "1_000",
                "0x10",
                "1.2.3",
                "12 34,5",
                "5 apples",
                "2²",
            )
        ),
    ],
)
def test_refusals_name_the_cause(text, said):
    with pytest.raises(InputError, match=said):
        read_number(text)


@given(st.floats(allow_nan=False, allow_infinity=False).filter(lambda value: not 0 < abs(value) < 1e-307))
def test_any_float_reads_back(value):
    assert read_number(repr(value)).value == value


@given(st.text("0123456789 ,.eE+-*^/%()h·−²'x", max_size=14) | st.text(max_size=8))
def test_any_text_gives_a_finite_number_or_an_input_error(text):
    try:
        assert math.isfinite(read_number(text).value)
    except InputError as error:
        assert str(error)
