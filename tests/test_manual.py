"""The README and the manual show only what works."""

import doctest
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

from reltui.analyses import analysis
from reltui.analyses.registry import COMMANDS, ENTRIES, PAGES
from reltui.bundled import MANUAL
from reltui.core.laws import LAWS
from reltui.tui.config import parse_toml
from reltui.tui.keys import ACTIONS, parse_keymap
from reltui.tui.themes import load_themes, parse_theme
from tests.tui.driving import using

README = Path(__file__).parent.parent / "README.md"
FILES = [README, *sorted(MANUAL.glob("*.md"))]


def blocks(path, language):
    return re.findall(rf"^```{language}\n(.*?)^```", path.read_text("utf-8"), re.S | re.M)


@pytest.mark.parametrize("path", [path for path in FILES if blocks(path, "console")], ids=lambda path: path.name)
def test_commands_print_what_is_shown(path):
    settings = os.environ | {"PATH": f"{Path(sys.executable).parent}:{os.environ['PATH']}"}
    for command, shown in re.findall(r"^\$ (.*\n(?:> .*\n)*)((?:[^$].*\n)*)", "".join(blocks(path, "console")), re.M):
        printed = subprocess.check_output(["sh", "-c", command.replace("\n> ", "\n")], env=settings, encoding="utf-8")
        lines = [line.split() for line in printed.splitlines()]
        assert [line for line in shown.splitlines() if line.split() not in lines] == [], printed


def test_the_python_runs():
    code = "".join(block for path in FILES for block in blocks(path, "pycon"))
    assert doctest.DocTestRunner().run(doctest.DocTestParser().get_doctest(code, {}, "manual", None, 0)).failed == 0


def test_the_settings_files_load_and_every_action_is_named():
    theme, keys = (parse_toml(block.encode()) for block in blocks(MANUAL / "app.md", "toml"))
    assert parse_theme("mine", theme, load_themes()[0]).background == "#fafaf7"
    assert "alt+s" in parse_keymap(keys)["save"]
    assert [name for name in ACTIONS if f"`{name}`" not in (MANUAL / "app.md").read_text("utf-8")] == []


def test_the_sample_key_file_takes_no_key_from_another_action():
    keys = parse_toml(blocks(MANUAL / "app.md", "toml")[1].encode())
    changed = {name for name, now in parse_keymap(keys).items() if now != ACTIONS[name].keys}
    assert changed == set(keys)


def test_every_option_is_in_the_manual():
    text = (MANUAL / "commands.md").read_text("utf-8")
    assert [field.option for name in COMMANDS for field in analysis(name).fields if field.option not in text] == []


def test_every_link_leads_somewhere_and_every_page_is_listed():
    for path in FILES:
        for target in re.findall(r"\]\(([^)]+)\)", re.sub(r"```.*?```", "", path.read_text("utf-8"), flags=re.S)):
            assert (path.parent / target).exists(), f"{path.name}: {target}"
    assert re.findall(r"manual/(\w+)\.md", README.read_text("utf-8")) == list(PAGES)
    assert {path.stem for path in FILES[1:]} == set(PAGES)
    assert {entry.page for entry in ENTRIES} <= set(PAGES)


def test_every_path_in_the_architecture_exists():
    paths = re.findall(r"`(\w+/[\w/.]+)`", (MANUAL / "architecture.md").read_text("utf-8"))
    assert len(paths) > 30
    assert [path for path in paths if not (MANUAL.parent / path).exists() and not (README.parent / path).exists()] == []


@pytest.mark.parametrize(
    ("page", "terms"),
    {
        "laws": ["distribution", "hazard rate", "conditional reliability", "MTTF"],
        "fit": [
            *("confidence interval", "distribution", "maximum likelihood", "goodness of fit", "mixture"),
            *("right-censored", "left-censored", "interval-censored", "left truncation"),
            *("probability plot", "Kaplan-Meier", "median rank regression"),
        ],
        "files": ["right-censored", "left-censored", "interval-censored", "left truncation"],
        "groups": ["competing risks", "log-rank", "likelihood-ratio test"],
        "accelerated": ["accelerated life test", "Arrhenius", "inverse power law", "acceleration factor"],
        "fleet": ["prediction interval", "recurrent events", "mean cumulative function", "observation period"],
        "growth": ["software reliability growth", "NHPP", "Laplace trend test"],
        "systems": ["reliability block diagram", "minimal cut set", "standby redundancy", "availability"],
        "decisions": ["demonstration test", "preventive replacement"],
        "accuracy": ["confidence interval", "coverage"],
        "glossary": [
            *("confidence interval", "distribution", "censored", "left truncation", "competing risks"),
            *("R(t)", "F(t)", "h(t)"),
        ],
    }.items(),
)
def test_a_search_for_the_usual_term_finds_the_page_that_explains_it(page, terms):
    # A search goes line by line, so a term that is broken across two lines does not count.
    text = (MANUAL / f"{page}.md").read_text("utf-8").lower()
    assert [term for term in terms if term.lower() not in text] == []


async def test_a_search_of_the_contents_opens_the_section_that_has_the_term():
    terms = ("confidence interval", "censored", "left truncation", "distribution", "competing risks", "kaplan", "mtbf")
    async with using(size=(160, 48)) as user:
        await user.press("f1")
        for term in terms:
            await user.press("ctrl+l", f"={term}", "enter")
            shown = " ".join(user.text.replace("│", " ").lower().split())
            assert "enter take" not in shown and term in shown, term


def keys_in(value):
    if isinstance(value, dict):
        # The keys under `columns` are roles, which the page on reading files describes.
        return set(value).union(*(keys_in(item) for key, item in value.items() if key != "columns"))
    return set().union(*map(keys_in, value)) if isinstance(value, list) else set()


# Each command with the options and data that bring out its optional keys. The bundled examples are run as well.
FOR_MORE_KEYS = {
    "rayleigh": [("--sigma 90", None)],
    "weibull": [("--shape 2 --scale 90 --time 50 --age 10 --between 20 30 --units 9 --target 0.9", None)],
    "loglogistic": [("--shape 2 --scale 90", None)],
    "mtbf": [("--mttr 2", "item,failures,time,note\nA,3,90,x\nB,2,70,y\nTotal,5,160,\n")],
    "growth": [
        ("--model all --predict --mission 5 --target-mttf 500", "interval\n12\n25\n9\n41\n33\n60\n52\n110\n95\n310\n"),
        ("--optimise", "interval\n12\n25\n9\n41\n33\n60\n52\n110\n95\n60\n"),
    ],
    "fit": [
        ("--time 5", "start,end,count\n0,10,20\n10,20,35\n20,30,28\n30,40,12\n40,,5\n"),
        ("--shape 2", "time,status\n10,S\n20,S\n"),
        ("--modes mode --time 5", "time,mode\n10,a\n14,b\n20,a\n26,b\n31,a\n"),
        ("--by lot --law weibull", "start,end,lot\n1,2,a\n3,4,a\n5,7,a\n2,3,b\n4,6,b\n8,9,b\n"),
    ],
    "accelerated": [("--stress kV=power --use kV=20 --time 5", "time,kV\n90,30\n70,30\n20,34\n35,34\n4,38\n7,38\n")],
    "test-plan": [("--mtbf 1000", None)],
    "exercises": [("--topic mtbf --variant 1", None)],
    "examples": [("", None)],
}


def printed_keys(run, command):
    runs = list(FOR_MORE_KEYS.get(command, []))
    for example in run.json("examples")["examples"]:
        _, name, *words = example["command"].split(" ")
        if name == command:
            # `run` puts its own file in the place of the example's.
            runs.append((" ".join(words[1:] if example["text"] else words), example["text"]))
    return keys_in([run.json(f"{command} {options}", data) for options, data in runs])


@pytest.mark.parametrize(
    "heading", ["The laws", *(f"`{name}`" for name in (*COMMANDS, "exercises", "examples") if name not in LAWS)]
)
def test_the_json_page_has_every_key_that_is_printed_and_no_other(run, heading):
    _, *parts = re.split(r"^## (.*)\n", (MANUAL / "json.md").read_text("utf-8"), flags=re.M)
    sections = dict(zip(parts[::2], parts[1::2], strict=True))
    commands = LAWS if heading == "The laws" else [heading.strip("`")]
    # kV is the name of a stress, for which the page writes COLUMN.
    printed = set().union(*(printed_keys(run, command) for command in commands)) - {"kV"}

    outline = " ".join(re.findall(r"```text(.*?)```", sections[heading], re.S))
    prose = re.sub(r"```.*?```", "", sections["In every result"] + sections[heading], flags=re.S)
    outlined = set(re.findall(r"\w+", re.sub(r"\(.*\)|COLUMN", "", outline)))
    mentioned = set(re.findall(r"\w+", " ".join(re.findall(r"`[^`]+`", prose))))
    assert printed - outlined - mentioned == set()
    assert outlined - printed == set()


async def test_the_tutorial_by_its_keys():
    async with using() as user:
        assert "0.116672" in await user.press("1", "down", "down", "down", "=510")
        assert "Saved weibull.md" in await user.press("ctrl+s", "enter")
        assert "λ*" in await user.press("escape", "5", "ctrl+g")
        assert "empty table" in await user.press("ctrl+e")
        assert "B10" in await user.press("escape", "escape", "7", "ctrl+l", "=ball", "enter")
        assert "Replace at 41.1" in await user.press("f9", "=1", "down", "=5")
        assert "Test time to target" in await user.press("escape", "escape", "6", "down", "down", "down", "=10000")
        models = (await user.press("ctrl+n")) and user.app.screen.report.data["models"]
        assert models[3]["model"] == "jm" and all(model["target"]["time"] > 278_573 for model in models[:3])
