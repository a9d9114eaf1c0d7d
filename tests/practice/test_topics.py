"""The problems: their answers against the commands and against closed forms, their texts, and their pinned draws."""

import decimal
import hashlib
import io
import math
import re
import shlex
import sys
from itertools import product

import pytest
from scipy import integrate, optimize, stats

from reltui import make_exercises
from reltui.practice.exercise import MOST_VARIANT, exercise
from reltui.practice.problems.laws import GAMMA, PHI
from reltui.practice.problems.pearson import CRITICAL
from reltui.practice.topics import TOPICS
from reltui.report.writers.glyphs import Glyphs
from reltui.report.writers.terminal.lines import plain, width_of
from tests.effort import EFFORT

each_topic = pytest.mark.parametrize("topic", TOPICS)
MANY = min(12 * EFFORT, MOST_VARIANT)


def numbers_in(text):
    return set(re.findall(r"(?<![\w.])\d+(?:\.\d+)?", text))


def test_the_topics_come_commonest_first():
    assert " ".join(TOPICS) == "records redundancy laws known series mtbf bridge standby pearson jelinski-moranda"


@each_topic
def test_each_command_has_each_answer_at_its_path(topic, run, monkeypatch):
    for one in run.json(f"exercises --topic {topic} --variants {MANY} --seed 5")["exercises"]:
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO((one["data"] or "").encode())))
        results = run.json(one["command"].removeprefix("reltui "))
        for answer in one["answers"]:
            found = results
            for key, index in re.findall(r"(\w+)(?:\[(\d+)\])?", answer["path"]):
                found = found[key][int(index)] if index else found[key]
            assert found == pytest.approx(answer["value"], rel=1e-9), (one["command"], answer)


@each_topic
def test_no_answer_is_degenerate_and_the_working_reaches_each(topic):
    for one in make_exercises(topic, variants=MANY):
        working = " ".join(line for step in one.working for line in step.lines)
        assert 2 <= len(one.answers) <= 5 and len({answer.name for answer in one.answers}) == len(one.answers)
        for answer in one.answers:
            assert 0.002 < answer.value < 0.999 if answer.kind else 1e-7 < answer.value < 1e7
            assert f"= {answer.text}" in working, (one, answer)
            assert len(Glyphs.ASCII.say(answer.label)) <= 22


@each_topic
def test_the_text_has_every_number_of_the_command_and_fits_the_screen(topic):
    for one in make_exercises(topic, variants=min(5 * MANY, MOST_VARIANT)):
        assert numbers_in(f"{one.command} {one.data}") <= numbers_in(one.text), one
        assert not re.search(r"\d[eE][-+]?\d|[{}]|\ba [aeio]", one.text)
        for glyphs in Glyphs:
            lines = list(map(plain, one.lines(76, glyphs)))
            assert len(lines) <= 12 and max(map(width_of, lines)) <= 76, lines
        assert "".join(map(plain, one.lines(76, Glyphs.ASCII))).isascii()


def test_a_table_too_wide_for_the_screen_goes_on_underneath():
    lines = list(map(plain, exercise("records", 1).lines(40, Glyphs.UNICODE)))
    assert max(map(len, lines)) <= 40
    counts = [cell for line in lines if line.startswith("  Failures") for cell in line.split()[1:]]
    assert counts == ["46", "30", "32", "66", "34", "50"]


@each_topic
def test_no_two_of_a_class_get_the_same_problem(topic):
    drawn = make_exercises(topic, variants=100)
    assert len({(one.command, one.data) for one in drawn}) == 100
    assert len({re.sub(r"[\d.]", "", one.problem.statement) for one in drawn}) >= 12


def test_no_last_row_looks_like_a_total():
    """The reader would ask about it, and the command would not run."""
    for topic, column in (("mtbf", 1), ("jelinski-moranda", 0)):
        for one in make_exercises(topic, variants=200):
            *above, last = (int(line.split(",")[column]) for line in one.data.splitlines()[1:])
            assert last != sum(above), one


PINNED = {
    "records": "e37b841b83f32223",
    "redundancy": "f97709b814220b3f",
    "laws": "7981ec29377f46d9",
    "known": "0a0b6d36acd4da0d",
    "series": "e3d40d98f003cfdf",
    "mtbf": "83641ad4a6383d1a",
    "bridge": "0b2e48b9ea80c746",
    "standby": "4bc0dd0f216e804b",
    "pearson": "da828d93db940df5",
    "jelinski-moranda": "4a5ac7090483f2b4",
}


@each_topic
def test_released_variants_never_change(topic):
    """If this fails, undo the change to the draws: teachers hold keys to them."""
    drawn = [*make_exercises(topic, variants=60), exercise(topic, MOST_VARIANT, 2024)]
    text = repr(
        [(one.values, one.data, [wanted.path for wanted in one.quantities]) for one in (one.problem for one in drawn)]
    )
    assert hashlib.sha256(text.encode()).hexdigest()[:16] == PINNED[topic]


def test_a_variant_depends_on_its_topic_and_seed_alone():
    together = {one.topic: one.text for one in make_exercises(variants=3, seed=7) if one.variant == 3}
    with decimal.localcontext(prec=2, rounding=decimal.ROUND_UP):
        assert {topic: make_exercises(topic, variant=3, seed=7)[0].text for topic in reversed(TOPICS)} == together
    assert all(exercise(topic, 3, 8).text != text for topic, text in together.items())


def test_the_tables_in_the_texts_are_right():
    assert {shape: f"{math.gamma(1 + 1 / float(shape)):.5f}" for shape in GAMMA} == GAMMA
    assert {z: f"{stats.norm.cdf(float(z)):.5f}" for z in PHI} == PHI
    assert {df: f"{stats.chi2.isf(0.05, df):.2f}" for df in CRITICAL} == CRITICAL


def test_some_counts_agree_with_the_law_and_some_do_not():
    verdicts = set()
    for one in make_exercises("pearson", variants=12):
        _, statistic, df = (answer.value for answer in one.answers)
        verdicts.add(rejected := stats.chi2.sf(statistic, df) < 0.05)
        assert ("rejected" in one.working[-1].lines[0]) == rejected
    assert verdicts == {True, False}


def records():
    return "--units 600", [342 / 600, 258 / 600, 50 / (600 * 500), 50 / (367 * 500)]


def redundancy():
    def p(t):
        return (1 - (1 - math.exp(-3e-5 * t)) ** 2) * math.exp(-1.6e-5 * t) * (1 - (1 - math.exp(-9e-5 * t)) ** 3)

    return "--time 4400", [p(4400), 1 - p(4400), integrate.quad(p, 0, 4e5)[0]]


def laws():
    p, rate = math.exp(-(1000**2) / (2 * 1500**2)), 1000 / 1500**2
    return "rayleigh --sigma 1500 --time 1000", [p, 1 - p, rate * p, rate, 1500 * math.sqrt(math.pi / 2)]


def known():
    sigma = 1600 / math.sqrt(-2 * math.log(0.85))
    return "p(1600)=0.85", [sigma, 0.85 ** ((3000 / 1600) ** 2), 3000 / sigma**2, sigma * math.sqrt(math.pi / 2)]


def series():
    rate = -math.log(0.95) / 1000 - math.log(0.89) / 7000 + 2.6e-5 + 2 / 55000
    return "--time 2400", [rate, 1 / rate, math.exp(-2400 * rate), rate * math.exp(-2400 * rate)]


def mtbf():
    return "(22+29+22+26)/(3+5+4+6)", [6890 / 18, 99 / 18, 6890 / (6890 + 99)]


def bridge():
    p = sum(
        math.prod(own if up else 1 - own for own, up in zip((0.74, 0.84, 0.93, 0.88, 0.88), state, strict=True))
        for state in product((False, True), repeat=5)
        for a, b, c, d, e in [state]
        if (a and d) or (b and e) or (c and (a or b) and (d or e))
    )
    return "--time 600", [p, 1 - p, 0.26 * 0.16]


def standby():
    p = stats.poisson.cdf(3, 2.3e-5 * 75000)
    return "--time 75000", [p, 1 - p, 4 / 2.3e-5]


def pearson():
    rate = math.log(1 + 57 / 120) / 250
    left = [60 * math.exp(-rate * t) for t in (0, 250, 500, 750, 1000, 1500, math.inf)]
    expected = [left[index] - left[index + 1] for index in range(6)]
    return "--law exponential", [rate, stats.chisquare([14, 13, 11, 11, 8, 3], expected).statistic, 4]


def jelinski_moranda():
    faults = optimize.brentq(lambda N: sum(1 / (N - i) for i in range(6)) - 6 / (N - 1092 / 347), 7, 8)
    phi = 6 / (faults * 347 - 1092)
    return "--mission 60", [faults, phi, faults - 6, 1 / (phi * (faults - 6)), math.exp(-60 * phi * (faults - 6))]


@each_topic
def test_the_first_variant_against_a_closed_form(topic):
    in_command, expected = globals()[topic.replace("-", "_")]()
    one = exercise(topic, 1)
    assert in_command in " ".join(shlex.split(one.command))
    assert [answer.value for answer in one.answers] == pytest.approx(expected, rel=1e-6)
