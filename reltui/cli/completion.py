"""`reltui completion`: a script that completes commands, options and their values, made from the commands' parsers."""

import argparse
import re
import shlex
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from reltui.analyses import analysis
from reltui.analyses.registry import COMMANDS, OTHER_COMMANDS, STUDY_ENDING
from reltui.bundled import THEMES
from reltui.cli.command import command_parser
from reltui.cli.examples import examples_parser
from reltui.cli.exercises import exercises_parser
from reltui.cli.launch import app_parser
from reltui.cli.output import show
from reltui.cli.parser import Parser, help_list
from reltui.cli.report import report_parser
from reltui.practice.topics import TOPICS
from reltui.reading.examples import examples
from reltui.report.writers.glyphs import Glyphs

_SETUP = {
    "bash": "reltui completion bash > ~/.local/share/bash-completion/completions/reltui",
    "zsh": "reltui completion zsh > ~/.reltui.zsh, and source that in ~/.zshrc, after compinit",
    "fish": "reltui completion fish > ~/.config/fish/completions/reltui.fish",
}


class Argument(NamedTuple):
    """An option, or with no `names` the word that follows the command."""

    names: Sequence[str]
    help: str
    # How many values must follow it.
    values: int
    choices: Sequence[str]
    # The pattern of the files that it names, if it names one.
    files: str


# By command. The app's own are under "".
Arguments = Mapping[str, Sequence[Argument]]


def completion_parser() -> Parser:
    parser = Parser("reltui completion", "Print the script with which a shell completes reltui's commands.")
    parser.add_argument("shell", choices=list(_SETUP), help="the shell")
    parser.epilog = help_list("to set it up:", _SETUP)
    return parser


def run_completion(words: list[str]) -> None:
    given = completion_parser().read(words)
    parsers = {"": app_parser(), **{name: command_parser(analysis(name)) for name in COMMANDS}}
    others = (report_parser(), examples_parser(), exercises_parser(), completion_parser())
    parsers |= {parser.prog.removeprefix("reltui "): parser for parser in others}
    arguments = {name: [_argument(name, action) for action in parser._actions] for name, parser in parsers.items()}
    summaries = {name: analysis(name).summary for name in COMMANDS} | OTHER_COMMANDS
    script = {"bash": _bash, "zsh": _zsh, "fish": _fish}[given.shell]
    show(script({name: Glyphs.ASCII.say(text) for name, text in summaries.items()}, arguments))


def _argument(command: str, action: argparse.Action) -> Argument:
    shown = str(action.metavar)
    # These are checked by the code that uses them, which words a better error than argparse does.
    choices = action.choices or (shown.split("|") if re.fullmatch(r"[\w-]+(\|[\w-]+)+", shown) else ())
    if action.dest == "theme":
        choices = sorted(path.stem for path in THEMES.glob("*.toml"))
    choices = {("examples", "name"): examples(), ("exercises", "topic"): TOPICS}.get((command, action.dest), choices)
    return Argument(
        action.option_strings,
        Glyphs.ASCII.say((action.help or "").replace("%%", "%")),
        action.nargs if isinstance(action.nargs, int) else 1,
        list(choices),
        {"FILE": "*", "STUDY": f"*{STUDY_ENDING}"}.get(shown, ""),
    )


_BASH = """\
_reltui() {
    local word=${COMP_WORDS[COMP_CWORD]} previous=${COMP_WORDS[COMP_CWORD-1]} command= options= choices= files=
    # Bash splits --law=weibull at the sign.
    [[ $word == = ]] && word=
    [[ $previous == = ]] && previous=${COMP_WORDS[COMP_CWORD-2]}
    ((COMP_CWORD > 1)) && command=${COMP_WORDS[1]}
    case $command in
%s
    esac
    ((COMP_CWORD == 1)) && choices=%s
    [[ $word == -* || -z $word$choices$files ]] && choices=$options files=
    COMPREPLY=($(compgen -W "$choices" -- "$word"))
    if [[ $files ]]; then
        local name
        compopt -o filenames 2>/dev/null
        while IFS= read -r name; do
            COMPREPLY+=("$name")
        done < <(compgen -d -- "$word"; compgen -f -X "!$files" -- "$word")
    fi
}
complete -F _reltui reltui
"""


def _bash(summaries: Mapping[str, str], arguments: Arguments) -> str:
    def values(argument: Argument) -> str:
        return f"choices={shlex.quote(' '.join(argument.choices))} files={shlex.quote(argument.files)}"

    lines = []
    for command in [*summaries, ""]:
        options = [one for one in arguments[command] if one.names]
        names = shlex.quote(" ".join(name for one in options for name in one.names))
        lines += [f"{command or '*'})", f"    options={names}", "    case $previous in"]
        for one in options:
            if one.values:
                lines.append(
                    f"        {'|'.join(one.names)}) {values(one) if one.choices or one.files else 'return'};;"
                )
        lines += [f"        *) {values(one)};;" for one in arguments[command] if not one.names]
        lines.append("    esac;;")
    return _BASH % (_indented(lines), shlex.quote(" ".join(summaries)))


_ZSH = """\
#compdef reltui
_reltui() {
    local -a commands=(
%s
    )
    local command=
    if ((CURRENT == 2)); then
        _describe command commands
    elif ((${commands[(I)${(b)words[2]}:*]})); then
        command=$words[2]
        shift words
        ((CURRENT--))
    fi
    case $command in
%s
    esac
}
if [[ $zsh_eval_context[-1] == loadautofunc ]]; then _reltui "$@"; else compdef _reltui reltui; fi
"""


def _zsh(summaries: Mapping[str, str], arguments: Arguments) -> str:
    def specifications(argument: Argument) -> list[str]:
        action = f"({' '.join(argument.choices)})" if argument.choices else " "
        if argument.files:
            action = "_files" if argument.files == "*" else f'_files -g "{argument.files}"'
        values, about = f":value:{action}" * argument.values, re.sub(r"[][\\:]", r"\\\g<0>", argument.help)
        return [f"*{name}{'=' * bool(values)}[{about}]{values}" for name in argument.names] or [values]

    lines = []
    for command in [*summaries, ""]:
        lines.append(f"{command or '*'}) _arguments \\")
        lines += [f"    {shlex.quote(one)} \\" for argument in arguments[command] for one in specifications(argument)]
        lines.append("    ;;")
    return _ZSH % (_indented([shlex.quote(f"{name}:{text}") for name, text in summaries.items()]), _indented(lines))


def _indented(lines: Sequence[str]) -> str:
    return "\n".join(" " * 8 + line for line in lines)


_FISH = """\
function __reltui_command_is
    set -l words (commandline -opc)
    contains -- "$words[2]" %s; or set words reltui app
    test $words[2] = $argv[1]
end
complete -c reltui -f
"""


def _fish(summaries: Mapping[str, str], arguments: Arguments) -> str:
    def quoted(text: str) -> str:
        return "'" + re.sub(r"['\\]", r"\\\g<0>", text) + "'"

    lines = [f"-n __fish_is_first_arg -a {name} -d {quoted(text)}" for name, text in summaries.items()]
    for command, listed in arguments.items():
        for one in listed:
            words = [f"-n '__reltui_command_is {command or 'app'}'"]
            words += [f"-l {name[2:]}" if name.startswith("--") else f"-s {name[1:]}" for name in one.names]
            if one.names:
                words += [f"-d {quoted(one.help)}", *["-r" if one.files else "-x"] * bool(one.values)]
            if one.files:
                words.append("-F" if one.files == "*" else f"-k -a '(__fish_complete_suffix {one.files[1:]})'")
            elif one.choices:
                words.append(f"-a {quoted(' '.join(one.choices))}")
            lines.append(" ".join(words))
    return _FISH % " ".join(summaries) + "".join(f"complete -c reltui {line}\n" for line in lines)
