"""The completion scripts, in the shells that are installed."""

import shlex
import shutil
import subprocess

import pytest

# What is typed, one completion that must be offered, and one that must not.
CASES = [
    ("re", "report", "fit"),
    ("fit --", "--by", "--horizon"),
    ("fit --law ", "lognormal", "field.csv"),
    ("fit fi", "field.csv", "fit"),
    ("examples gear", "gearboxes", "bridge"),
    ("report q", "q3.reltui", "field.csv"),
]


@pytest.fixture
def shell(run, home):
    def start(name, *words):
        if not shutil.which(name):
            pytest.skip(f"{name} is not installed")
        (home / "script").write_text(run(f"completion {name}").out)
        return subprocess.check_output([name, *words], encoding="utf-8", stderr=subprocess.STDOUT)

    for name in ("field.csv", "q3.reltui"):
        (home / name).touch()
    return start


def in_bash(typed):
    words = ["reltui", *typed.split(" ")]
    return f'COMP_WORDS=({shlex.join(words)}); COMP_CWORD={len(words) - 1}; _reltui; echo "${{COMPREPLY[@]}}"'


@pytest.mark.parametrize(
    ("name", "completing"), [("bash", in_bash), ("fish", lambda typed: f"complete -C 'reltui {typed}' | cut -f1")]
)
def test_commands_options_choices_and_files_are_completed(shell, name, completing):
    printed = shell(name, "-c", "source ./script; " + "; echo ===; ".join(completing(case[0]) for case in CASES))
    for (typed, wanted, unwanted), offered in zip(CASES, printed.split("==="), strict=True):
        assert wanted in offered.split() and unwanted not in offered.split(), typed


def test_zsh_takes_its_script(shell):
    assert shell("zsh", "-fc", "autoload -U compinit; compinit -Du; . ./script; echo $_comps[reltui]") == "_reltui\n"
