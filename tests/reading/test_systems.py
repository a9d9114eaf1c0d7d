import pytest

import reltui


@pytest.mark.parametrize(
    "text",
    [
        "system = series(a, b)\na = 0.9\nb = 80%",
        "# two parts\r\nнасос = 0.9  # measured\r\nSystem = Series(\r\n  насос,\r\n  0.8,\r\n)",
        "a = 9e-1\nb = a\nwhole = k_of_n(2, b, 4/5)",
        "spare = 0.1\nsystem = series(1 * 0.9, parallel(0.6, 0.5))",
    ],
)
def test_ways_to_write_one_system(text):
    assert reltui.parse_system(text).reliability(1) == pytest.approx(0.72)


DOUBLING = "a0 = 0.9\n" + "".join(f"a{n + 1} = series(a{n}, a{n})\n" for n in range(40))
CHAIN = "a0 = 0.9\n" + "".join(f"a{n + 1} = series(a{n})\n" for n in range(3000))


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("pump = 0.9\nsystem = series(pump, pomp)", 'line 2: "pomp" is not defined. Did you mean "pump"'),
        ("a = series(b)\nb = parallel(a, 0.5)\nsystem = a", "circle: a → b → a"),
        ("a = a", "circle"),
        (DOUBLING, '"a14" has over 10,000 units'),
        (CHAIN, "50 levels"),
        ("system = " + "series(" * 5000, "50 levels"),
        ("system = series(99999999999 * 0.9)", "10,000"),
        ("a = 0.9\na = 0.8", "already defined"),
        ("system = k_of_n(3, 0.9, 0.9)", "only 2"),
        ("system = k_of_n(1.5, 0.9, 0.9)", "whole number"),
        ("system = series()", "at least one"),
        ("system = parallel(0.5, 0,1)", "decimal point"),
        ("system = 1.5", "between 0 and 1"),
        ("system = weibull(shape=1,6, scale=5)", "decimal point"),
        ("system = weibull(scale=5)", "needs shape"),
        ("system = weibull(shape=-1, scale=5)", "shape must be above 0"),
        ("system = series(0.9\nb = 0.5", "line 1: the bracket"),
        ("system = __import__(os)", "is not one of"),
        ("# nothing", "no system"),
    ],
    ids=lambda text: text[:25],
)
def test_refusals_name_the_line_and_the_cause(text, said):
    with pytest.raises(reltui.InputError) as refusal:
        reltui.parse_system(text)
    assert said in str(refusal.value)
