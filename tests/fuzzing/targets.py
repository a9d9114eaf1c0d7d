"""For each parser, how to draw one input and how to take it through to all that a user can see of it."""

import json
import math
import re
from dataclasses import replace
from functools import partial

from reltui.analyses import analysis
from reltui.analyses.declaration.inputs import Inputs
from reltui.analyses.study.editing import StudyText
from reltui.analyses.study.file import Item, parse_study
from reltui.analyses.study.running import run_items, writeup_of
from reltui.core.errors import InputError
from reltui.core.laws import LAWS
from reltui.practice.checking import check
from reltui.practice.exercise import exercise
from reltui.practice.topics import TOPICS
from reltui.reading.examples import examples
from reltui.reading.options import Question, ReadOptions
from reltui.reading.typed.arithmetic import read_arithmetic
from reltui.report.writers.data import to_csv, to_json
from reltui.report.writers.documents.lab_report import lab_report
from reltui.report.writers.glyphs import Glyphs
from reltui.report.writers.terminal.text import to_text
from reltui.tui.document.practice_progress import parse_progress
from reltui.tui.document.saved_inputs import from_state, to_state
from reltui.tui.document.store import parse_state
from tests.fuzzing import mutation
from tests.fuzzing.mutation import arithmetic, mistyped, number, renumbered

# Layouts that no bundled example has. A space stands for a new line.
LIFE = [
    "start,end,count 0,10,2 10,20,5 20,40,9 40,80,4 80,,12",
    "time,status,count,entry 12,F,1,0 30,F,2,5 41,S,3,10 55,F,1,20 70,F,1,0 90,S,6,30",
    "installed,removed,status 2020-01-05,2021-03-04,F 2020-02-01,2020-09-09,F 2020-03-01,2022-01-01,S",
]
TABLES = {
    "fit": LIFE,
    "forecast": LIFE,
    "groups": ["start,end,count,lot 0,10,2,a 10,20,5,a 20,,9,a 0,10,1,b 10,20,3,b 20,30,4,b 30,,3,b"],
    "accelerated": [
        "time,status,count,celsius,volts 900,F,1,80,5 1500,S,4,80,5 400,F,2,120,5 610,F,1,120,5 "
        "300,F,1,80,9 520,F,2,80,9 70,F,1,120,9 130,F,3,120,9",
        "start,end,count,celsius,volts 0,100,1,80,5 100,300,3,80,5 300,,9,80,5 0,100,5,120,5 100,300,4,120,5 "
        "300,,1,120,5 0,100,3,80,9 100,300,4,80,9 300,,3,80,9",
    ],
    "growth": ["cumulative 3 9 20 26 51 80 133 210 340", "time,fault,indicator 5,3,0 4,2,1 9,1,0 12,1,1 20,0,0"],
    "empirical": ["start,end,failures,withdrawn 0,10,5,1 10,20,3,2 20,30,4,0", "time,survivors 0,50 10,44 20,31"],
    "mttr": ["group,time,count a,12,2 b,30,1 a,7,4", "start,end 2024-01-01,2024-01-03 2024-02-01,2024-02-02"],
    "recurrence": [
        "system,start,stop,event a,0,5,1 a,5,9,1 a,9,20,0 b,0,7,1 b,7,15,0",
        "system,date,event a,2020-01-01,start a,2020-05-01,failure a,2020-08-01,failure a,2021-01-01,end",
        "system,time,event,count a,3,failure,2 a,8,failure,1 a,12,end,0 b,5,failure,3 b,9,end,0",
    ],
    "maintenance": [
        "asset,down,up,kind,cause a,2024-01-02T08:00,2024-01-02T10:00,CM,seal b,2024-01-09T08:00,2024-01-10T09:30,PM, "
        "a,2024-02-02T08:00,,CM,motor b,2024-03-02T08:00,2024-03-02T08:45,CM,seal",
        "asset,date,time,downtime,status a,2024-01-02,08:00,1h30,closed a,2024-01-05,09:00,0h20,cancelled "
        "b,2024-01-07,23:00,41h45,closed",
        "asset,time,state a,0,up a,10,down a,11,down b,12,down a,14,up b,20,paused b,22,up a,30,down",
    ],
    "nevada": [
        "lot,shipped,1,2,3,4 1,500,2,5,4,7 2,600,,2,4,6 3,450,,,1,3 4,700,,,,2",
        "lot,units,2024-02,2024-03,2024-04 2024-01,900,3,5,9 2024-02,800,0,2,6 2024-03,850,0,0,1 2024-04,700,0,0,0",
    ],
}
VALUES = {
    "groups": {"by": "lot"},
    "accelerated": {"stress": "celsius=arrhenius; volts=power", "use": "celsius=40; volts=3"},
    "forecast": {"horizon": "30"},
    "nevada": {"horizon": "3"},
    "empirical": {"units": "50"},
}
# The examples that are a target of their own, and the commands of such targets.
OWN_TARGET = {"remissions": "groups", "gearboxes": "modes", "warranty": "nevada"}
COMMAND = {"groups": "fit", "modes": "fit", "nevada": "forecast"}
FACTS = [
    "p(150)=0.93",
    "R(900)=40%",
    "q(30)=0.01",
    "F(2000)=0.9",
    "λ(100)=2e-4",
    "h(700)=1e-3",
    "f(300)=5e-4",
    "ω(50)=1e-4",
]
FACTS += ["mean=800", "MTTF=3*400", "B10=200", "B0.1=9", "median=700", "sd=300", "cv=0.4"]
LIVES = [
    *["weibull(shape=1.6, scale=3000)", "weibull(shape=0.6, scale=900, location=50)", "exponential(rate=0.001)"],
    *["exponential(mean=700)", "normal(mean=800, sd=100)", "lognormal(mu=6, sigma=0.8)", "rayleigh(sigma=400)"],
    *["gamma(shape=3, rate=0.01)", "loglogistic(shape=3, scale=600)", "weibull(B10=100, mean=900)"],
]
STUDY = [
    '# [[analysis]]\nversion = 1\ntitle = "A # b"  # it\'s "c"\n',
    '\n# first\n[[analysis]]\ncommand = "reltui weibull --shape 2 --scale 90 --time 5 --plot"\nnote = \'\\ "\'\n',
    '[[ analysis ]]\n"command" = "system - --time 9"\ndata = """\n# [[analysis]]\nsystem = parallel(0.9, 0.8)"""\n',
    "\n[[analysis]]\ncommand = '''mttr - --row 3=skip <<'END'\ntime\n1\n2\n4\nEND'''\n\n# last\n",
    '[[analysis]]\ncommand = "examples example-1.1 | empirical - --units 1000"\n',
]
REPAIRED = ["repairable(mtbf=4000, mttr=6)", "repairable(failure_rate=0.002, repair_rate=0.1)"]


def _values(rng, command, given):
    """Some fields are changed, each in a way that suits its kind."""
    values, fields = dict(given), analysis(command).fields
    for field in rng.sample(fields, min(len(fields), rng.choice([0, 1, 2, 3]))):
        if field.kind in ("choice", "flag"):
            values[field.name] = rng.choice(field.choices or ["yes"])
        elif field.kind in ("pairs", "column", "facts"):
            values[field.name] = renumbered(rng, values.get(field.name, ""))
        else:
            values.pop(field.twin, None)
            values[field.name] = _typed(rng, field.kind)
            if field.shared_option:
                values = {"start": "0", "end": "1000"} | values
    return values | {"generations": "5"} if values.get("optimise") else values


def _typed(rng, kind):
    if kind == "probability":
        return rng.choice(["0.5", "95%", "0.01", "1e-300", "1e-17", "0.9999999999999999", "0.999999", "0.6"])
    if kind == "times" and rng.random() < 0.3:
        return f"{number(rng, 100)}; {number(rng, 100)}"
    typed = number(rng, {"whole": 9, "number": 2, "rate": 0.001}.get(kind, 500))
    return f"{typed} {rng.choice(mutation.UNITS)}" if rng.random() < 0.1 else typed


def _table(target, rng):
    command = COMMAND.get(target, target)
    seeds = [(text.replace(" ", "\n"), VALUES.get(target, {})) for text in TABLES.get(target, [])]
    seeds += [(one.text, one.values) for one in examples().values() if OWN_TARGET.get(one.name, one.command) == target]
    text, values = rng.choice(seeds)
    if command == "fit" and rng.random() < 0.7:
        values = {**values, "law": rng.choice(analysis("fit").fields[0].choices)}
    rows = {f"{rng.randint(1, 9)}": rng.choice(["skip", "keep"])} if rng.random() < 0.1 else {}
    # A life table's fields must agree with its rows, so most changes to them are refused.
    if command != "empirical" or rng.random() < 0.2:
        values = _values(rng, command, values)
    return partial(from_file, command, values, mutation.table(rng, text), rows)


def _fields(rng):
    command = rng.choice([*LAWS, "availability", "spares", "spares", "test-plan", "replacement", "replacement"])
    return partial(from_fields, command, _values(rng, command, analysis(command).example().values))


def _arithmetic(rng):
    text = arithmetic(rng) + rng.choice(["", "", f" {rng.choice(mutation.UNITS)}"])
    return partial(from_arithmetic, mistyped(rng, text) if rng.random() < 0.3 else text)


def _facts(rng):
    law = rng.choice(list(LAWS))
    facts = rng.sample(FACTS, 1 if law in ("exponential", "rayleigh") else 2)
    known = "; ".join(renumbered(rng, fact) if rng.random() < 0.4 else fact for fact in facts)
    known = mistyped(rng, known) if rng.random() < 0.1 else known
    return partial(from_fields, law, {"known": known, "time": number(rng, 300)})


def _system(kind, rng):
    def block(depth):
        if not depth or rng.random() < 0.3:
            return rng.choice("abc")
        members = ", ".join(rng.choice(["", "", "", "2 * "]) + block(depth - 1) for _ in range(rng.randint(2, 3)))
        return f"{rng.choice(['series(', 'parallel(', 'k_of_n(2, '])}{members})"

    parts = {"repairable": REPAIRED, "standby": LIVES, "shared": [*LIVES, "0.9"]}[kind]
    lines = [f"{name} = {rng.choice(parts)}" for name in "abc"]
    if kind == "standby":
        spares = f"standby({block(1)}, {rng.choice(['b', '2 * b', 'a'])}{rng.choice(['', ', switch=0.95'])})"
        lines.append(f"system = {rng.choice([spares, f'series(c, {spares})'])}")
    else:
        lines = [f"{rng.choice(['shared ', ''])}{line}" for line in lines] + [f"system = {block(2)}"]
    text = "\n".join(lines)
    for _ in range(rng.randint(0, 3)):
        text = renumbered(rng, text)
    text = mistyped(rng, text) if rng.random() < 0.1 else text
    return partial(from_file, "system", _values(rng, "system", {"time": "500"}), text, {})


def _answer(rng):
    typed = rng.choice([number(rng, 0.9), arithmetic(rng), f"{number(rng, 50)} {rng.choice(mutation.UNITS)}"])
    typed = mistyped(rng, typed) if rng.random() < 0.1 else typed
    return partial(from_answer, rng.choice(list(TOPICS)), rng.randint(1, 999), rng.randrange(10**9), typed)


def _state(rng):
    command = rng.choice([*LAWS, "mtbf", "mttr", "empirical", "system", "spares", "replacement", "recurrence"])
    inputs = analysis(command).example()
    pinned = rng.choice(list(LAWS))
    pin = _values(rng, pinned, analysis(pinned).example().values) | {"law": pinned, "unit": rng.choice(mutation.UNITS)}
    graphs = analysis(command).evaluate(inputs).graphs
    axes = {graph.id: [rng.choice(["", "", number(rng, near)]) for near in (1, 900, 0.01, 1)] for graph in graphs}
    state = {"version": 1} | to_state(replace(inputs, pins=(pin,), axes=axes))
    for _ in range(rng.randint(0, 2)):
        state = mutation.json_value(rng, state)
    return partial(from_saved, command, json.dumps(state))


def _practice_progress(rng):
    attempt = {"typed": {"reliability": "0.92"}, "steps": 2, "solved": True}
    state = {"version": 1, "chosen": {"topic": "records", "variant": "3"}, "attempts": {"records 1 3": attempt}}
    return partial(from_practice_progress, json.dumps(mutation.json_value(rng, state)))


def _study(rng):
    text = STUDY[0] + "".join(rng.sample(STUDY[1:], 2))
    for _ in range(rng.randint(0, 2)):
        text = rng.choice([mistyped, renumbered])(rng, text)
    note = "".join(rng.choices(["'", "'''", '"', "\\", "\n", "\r", "#", "\x7f", "é", "[[analysis]]", "x"], k=6))
    return partial(from_study, text, note)


def _show(command, inputs):
    report = analysis(command).evaluate(inputs)
    assert json.loads(to_json(report))["analysis"] == command
    shown = to_text(report, plot=True, working=True) + to_csv(report)
    shown += lab_report(report, ".html", Glyphs.UNICODE).decode()
    assert not (found := re.search(r".{0,70}\bnan\b.{0,30}", shown)), found[0]


def from_fields(command, values):
    _show(command, Inputs(values))


def from_file(command, values, text, rows):
    """Each question about the file gets its first answer."""
    options = ReadOptions(row=rows)
    for _ in range(4):
        try:
            return _show(command, analysis(command).with_content(Inputs(values), text.encode(), "file", options))
        except Question as question:
            options = options.answered(question.option, question.choices[0][0])
    raise InputError("the questions go on")


def from_arithmetic(text):
    assert math.isfinite(read_arithmetic(text)[0])


def from_answer(topic, variant, seed, typed):
    one = exercise(topic, variant, seed)
    assert one.working and all(check(one, answer, repr(answer.value)).right for answer in one.answers)
    assert all(check(one, answer, typed).said for answer in one.answers)


def from_saved(command, content):
    _show(command, parse_state(content.encode(), from_state))


def from_practice_progress(content):
    chosen, attempts = parse_state(content.encode(), parse_progress)
    assert all(isinstance(text, str) for text in chosen.values())
    assert all(attempt.steps >= 0 for attempt in attempts.values())


def from_study(text, note):
    """It runs with no fault of reltui's own, and an edit changes what it should and nothing else."""
    study = parse_study(text)
    outcomes = run_items(study.items, "")
    assert all(one.report or isinstance(one.error, InputError) for one in outcomes), outcomes
    assert len(json.loads(to_json(writeup_of(study, outcomes)))["analyses"]) == len(study.items)

    edited, items = StudyText(text), [*study.items, Item("fit -", note)]
    edited.append(items[-1])
    edited.set(0, note=note)
    edited.set(None, title=note)
    edited.swap(0, len(items) - 1)
    items[0] = items[0]._replace(note=note)
    items[0], items[-1] = items[-1], items[0]
    assert parse_study(str(edited)) == study._replace(items=tuple(items), title=note)


_OF_TABLES = [
    "fit",
    "groups",
    "modes",
    "accelerated",
    "growth",
    "empirical",
    "mtbf",
    "mttr",
    "forecast",
    "nevada",
    "recurrence",
    "maintenance",
]
# Each takes a random.Random, and gives a call that returns if its input is answered, or raises an InputError.
TARGETS = {
    **{name: partial(_table, name) for name in _OF_TABLES},
    **{name: partial(_system, name) for name in ("shared", "standby", "repairable")},
    "fields": _fields,
    "arithmetic": _arithmetic,
    "facts": _facts,
    "answers": _answer,
    "state": _state,
    "study": _study,
    "practice-progress": _practice_progress,
}
