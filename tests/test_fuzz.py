"""Whatever comes in, out comes a whole report or an InputError, and nothing else."""

import json
import re
from collections import Counter
from dataclasses import replace
from functools import wraps

from hypothesis import given
from hypothesis import strategies as st

from reltui import InputError
from reltui.analyses import analysis
from reltui.analyses.declaration.inputs import Inputs
from reltui.analyses.registry import COMMANDS
from reltui.reading.examples import examples
from reltui.reading.files.load import read_pasted
from reltui.reading.options import ReadOptions
from reltui.reading.recognise import recognise
from reltui.report.writers.data import to_csv, to_json
from reltui.report.writers.terminal.text import to_text
from reltui.tui.config import parse_toml
from reltui.tui.document.saved_inputs import from_state, to_state
from reltui.tui.document.store import parse_state
from reltui.tui.keys import parse_keymap
from reltui.tui.themes import parse_theme

TABLES = st.sampled_from(["fit", "growth", "empirical", "mtbf", "mttr"])
NUMBER = st.one_of(
    st.integers(0, 12).map(str),
    st.floats(0, 1000).map("{:.3g}".format),
    st.floats(0, 1).map(repr),
    st.floats(allow_nan=False).map(repr),
    st.builds("{}e{}".format, st.integers(1, 9), st.integers(-307, 307)),
)
HEADERS = st.sampled_from(
    [
        "time",
        "status",
        "count",
        "entry",
        "start",
        "end",
        "failures",
        "withdrawn",
        "interval",
        "item",
        "group",
        "FT",
        "CFC",
        "fault",
        "indicator",
        "censor",
        "installed",
        "n",
        "x",
        "last seen",
        "",
    ]
)
CELLS = NUMBER | st.sampled_from(
    [
        "F",
        "S",
        "",
        "*",
        "5+",
        "1,500",
        "1.500",
        "2,5",
        "0 - 5",
        "5-9",
        "1/2/2020",
        "2021-03-04",
        "Total",
        '"',
        "3 h",
        "#",
        "a b",
    ]
)


OUTCOMES = Counter()


def answers(share):
    """Goes above @given. To refuse everything breaks no other rule here, so this share of inputs must be answered."""

    def decorate(test):
        @wraps(test)
        def counted(*args, **kwargs):
            OUTCOMES.clear()
            test(*args, **kwargs)
            assert OUTCOMES["answered"] > share * OUTCOMES.total(), OUTCOMES

        return counted

    return decorate


def reported(command, make_inputs):
    try:
        report = analysis(command).evaluate(make_inputs())
    except InputError as error:
        assert str(error)
        OUTCOMES["refused"] += 1
        return
    OUTCOMES["answered"] += 1
    assert json.loads(to_json(report))["analysis"] == command
    assert to_csv(report)
    shown = to_text(replace(report, inputs={}), plot=True, working=True)
    assert command in ("system", "mtbf", "mttr") or not re.search(r"\bnan\b", shown.partition("Columns not used")[0])


def from_content(command, content, values=None):
    return lambda: analysis(command).with_content(Inputs(values or {}), content, "file", ReadOptions())


@st.composite
def damaged(draw, originals):
    content = bytearray(draw(originals))
    for _ in range(draw(st.integers(1, 4))):
        at = draw(st.integers(0, len(content)))
        content[at : at + draw(st.integers(0, 6))] = draw(
            st.binary(max_size=3) | CELLS.map(str.encode) | st.sampled_from([b"\n", b",", b";", b"\t", b" "])
        )
    return bytes(content)


FILES = st.sampled_from(
    [example.text[example.text.find("\n") + 1 :][:300].encode() for example in examples().values() if example.file]
)


@answers(0.05)
@given(TABLES, st.binary(max_size=200) | damaged(FILES))
def test_any_bytes(command, content):
    reported(command, from_content(command, content))
    for read in (
        lambda: recognise(content, "file", ReadOptions()),
        lambda: read_pasted(content.decode(errors="replace") + "x", True).headers,
    ):
        try:
            assert read()
        except InputError as error:
            assert str(error)


@answers(0.04)
@given(
    TABLES,
    st.lists(HEADERS, max_size=4),
    st.lists(st.lists(CELLS, min_size=1, max_size=4), max_size=6),
    st.sampled_from([",", ";", "\t", " ", "  "]),
)
def test_any_table(command, headers, rows, separator):
    reported(command, from_content(command, "\n".join(separator.join(row) for row in (headers, *rows))))


@answers(0.15)
@given(TABLES, st.data())
def test_any_numbers_under_good_headers(command, data):
    declared = analysis(command)
    form = data.draw(st.sampled_from([form for form in declared.table.forms if "installed" not in form]))
    cells = {
        "status": st.sampled_from("FFS"),
        "item": st.just("a"),
        "group": st.just("a"),
        "entry": st.just("0") | NUMBER,
    }
    cells |= dict.fromkeys(("failures", "count", "withdrawn"), st.sampled_from(["0", "1", "2", "7", "1000"]))
    rows = data.draw(st.lists(st.tuples(*(cells.get(name, NUMBER) for name in form)), min_size=1, max_size=7))
    values = {field.name: data.draw(st.sampled_from(field.choices)) for field in declared.fields if field.choices}
    values |= {field.name: "yes" for field in declared.fields if field.kind == "flag" and data.draw(st.booleans())}
    values |= {name: data.draw(NUMBER | st.just("")) for name in ("time", "mission", "target_mttf", "mttr")} | {
        "generations": "5"
    }
    reported(command, from_content(command, "\n".join(map(",".join, (form, *rows))), values))


@answers(0.2)
@given(st.sampled_from(list(COMMANDS)), st.data())
def test_any_field_values(command, data):
    declared = analysis(command)
    inputs = declared.example()
    values = dict(inputs.values)
    numeric = [field for field in declared.fields if field.kind not in ("choice", "flag")]
    for field in data.draw(st.lists(st.sampled_from(numeric), max_size=4)) if numeric else ():
        values.pop(field.twin, None)
        values[field.name] = data.draw(NUMBER)
    reported(command, lambda: replace(inputs, values=values))


PIECES = [
    "a",
    "b",
    "system",
    " = ",
    "\n",
    "series(",
    "parallel(",
    "k_of_n(",
    ")",
    ", ",
    "2",
    "0.9",
    " * ",
    "#",
    "exponential(rate=1)",
    "=",
    "weibull(shape=",
]
PARTS = st.one_of(
    st.builds("{}(shape={}, scale={})".format, st.sampled_from(["weibull", "loglogistic"]), NUMBER, NUMBER),
    st.builds("{}={}, {}={})".format, st.just("normal(mean"), NUMBER, st.just("sd"), NUMBER),
    st.builds("lognormal(mu={}, sigma={})".format, NUMBER, NUMBER),
    st.sampled_from(["0", "1", "0.5"]),
)
STRUCTURES = st.recursive(
    PARTS,
    lambda inner: st.builds(
        "{}{})".format,
        st.sampled_from(["series(", "parallel(", "k_of_n(2, "]),
        st.lists(inner, min_size=2, max_size=3).map(", ".join),
    ),
    max_leaves=4,
)


@answers(0.04)
@given(
    st.text(max_size=40)
    | st.lists(st.sampled_from(PIECES), max_size=20).map("".join)
    | STRUCTURES.map("system = {}".format),
    NUMBER,
)
def test_any_system_text(text, time):
    reported("system", lambda: Inputs({"time": time}, text=text))


SETTINGS = [
    b'version = 1\nbase = "light"\naccent = "#123456"\nseries = ["red", "#fff"]',
    b'save = "f2"\nquit = ["ctrl+x", "q"]',
]
ACCENTS = st.binary(min_size=3, max_size=3).map(lambda colour: f'accent = "#{colour.hex()}"'.encode())


@answers(0.04)
@given(st.binary(max_size=40) | damaged(st.sampled_from(SETTINGS)) | ACCENTS)
def test_any_theme_or_key_file(content):
    for parse in (
        lambda settings: parse_theme("own", settings, {"light": parse_theme("light", {}, {})}).styles,
        parse_keymap,
    ):
        try:
            assert parse(parse_toml(content))
            OUTCOMES["answered"] += 1
        except InputError as error:
            assert str(error)
            OUTCOMES["refused"] += 1


STATE = {"version": 1} | to_state(analysis("mtbf").example())
JSON = st.recursive(
    st.none() | st.integers() | st.text(max_size=3),
    lambda inner: (
        st.lists(inner, max_size=3) | st.dictionaries(st.sampled_from(["headers", "columns", "column", "mttr"]), inner)
    ),
)


@answers(0.05)
@given(
    damaged(st.just(json.dumps(STATE).encode()))
    | st.builds(lambda key, value: json.dumps(STATE | {key: value}).encode(), st.sampled_from(list(STATE)), JSON)
    | NUMBER.map(lambda mttr: json.dumps(STATE | {"values": {"mttr": mttr}}).encode())
)
def test_any_saved_state(content):
    reported("mtbf", lambda: parse_state(content, from_state))
