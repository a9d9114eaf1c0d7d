"""Building a System from the parsed terms: names are resolved, and each term becomes a block."""

import re
from dataclasses import replace
from difflib import get_close_matches

from reltui.core.errors import InputError
from reltui.core.laws import LAWS
from reltui.core.laws.law import Law
from reltui.core.systems.blocks import MOST_LEVELS, MOST_UNITS, Block, BlockError, Group, Part, Standby, at_line
from reltui.core.systems.system import System
from reltui.reading.options import MOST_LISTED, quoted
from reltui.reading.systems.parts import read_laws, read_repair
from reltui.reading.systems.syntax import Syntax, Term

GROUPS = ("series", "parallel", "k_of_n", "standby")
MOST_CHARACTERS = 5_000_000
# A system's first definition is looked for in this many characters.
CHARACTERS_JUDGED = 100_000
_DEFINITION = re.compile(r"^[^\S\n]*(?:(?i:shared)[^\S\n]+)?[^\W\d][\w.-]*[^\S\n]*=", re.M)


def looks_like_system(text: str) -> bool:
    defines = _DEFINITION.search(text[:CHARACTERS_JUDGED].replace("sep=", ""))
    return bool(defines and re.search(r"^\s*system\s*=|=\s*\w+\s*\(", text, re.M))


def parse_system(text: str, source: str = "") -> System:
    """Read a system. The block named `system` is the whole; without one, the last definition is.

    >>> round(parse_system("system = parallel(0.9, 0.9)").reliability(0), 6)
    0.99
    """
    if not isinstance(text, str) or len(text) > MOST_CHARACTERS:
        raise InputError(f"a system is a text of at most {MOST_CHARACTERS:,} characters")
    return _Builder(Syntax(text, source)).system()


class _Builder:
    def __init__(self, syntax: Syntax) -> None:
        self.syntax, self.terms, self.fail = syntax, syntax.terms, syntax.fail
        self.blocks: dict[str, Block] = {}
        self.resolving: list[str] = []
        self.notes: list[str] = []

    def system(self) -> System:
        if not self.terms:
            raise self.fail("there is no system here: write lines such as system = series(0.99, 0.95)", 1)
        top = self.named(next((name for name in self.terms if name.casefold() == "system"), [*self.terms][-1]), 1, 0)
        unused = tuple(name for name in self.terms if name not in self.blocks)
        notes = tuple(self.notes)
        for name in unused:
            self.named(name, 1, 0)
        try:
            return System(top, unused, notes)
        except BlockError as error:
            raise self.fail(error.problem, error.line) from None

    def named(self, name: str, line: int, depth: int) -> Block:
        # A chain of plain renamings is followed here, so that its length costs no depth.
        chain: list[str] = []
        while name not in self.blocks:
            if name not in self.terms:
                raise self.fail(f"{quoted(name)} is not defined{_hint(name, [*self.terms][:1000])}", line)
            if name in self.resolving:
                circle = " → ".join([*self.resolving[self.resolving.index(name) :], name][-MOST_LISTED:])
                raise self.fail(f"{quoted(name)} is defined in a circle: {circle}", line)
            if len(chain) > MOST_LEVELS:
                raise self.fail(f"{quoted(name)} is renamed over {MOST_LEVELS} levels deep, which is the limit", line)
            self.resolving.append(name)
            chain.append(name)
            term = self.terms[name]
            if term.kind == "name":
                name, line = term.text, term.line
            else:
                self.blocks[name] = self.block(term, name, depth)
        block = self.blocks[name]
        for alias in reversed(chain):
            self.resolving.pop()
            # `shared a = pump` makes one unit of that kind. Another name for a shared unit is the same unit.
            if alias in self.syntax.shared and not block.shared:
                block = replace(block, name=alias, shared=True, line=self.terms[alias].line)
            self.blocks[alias] = block
        return block

    def block(self, term: Term, name: str, depth: int) -> Block:
        if term.kind == "name":
            return self.named(term.text, term.line, depth)
        if term.kind == "number":
            if not 0 <= (value := self.syntax.number(term)) <= 1:
                raise self.fail(f"a fixed reliability is between 0 and 1, not {term.text}", term.line)
            return Part(name or term.text + at_line(term.line), value, line=term.line)
        function = term.text.casefold().replace("-", "_")
        if function in GROUPS:
            return self.group(term, function, name, depth)
        if function == "repairable":
            return Part(name or "repairable" + at_line(term.line), read_repair(self.syntax, term), line=term.line)
        for law in LAWS:
            if law.replace("-", "") == function.replace("_", ""):
                return self.part(term, law, name)
        known = [*GROUPS, "repairable", *LAWS]
        raise self.fail(f"{quoted(term.text)} is not one of {', '.join(known)}{_hint(function, known)}", term.line)

    def part(self, term: Term, law: str, name: str) -> Part:
        first, *others = read_laws(self.syntax, term, law)
        part = Part(name or law + at_line(term.line), first, line=term.line)
        if others:
            self.notes.append(
                f"The facts of {part.name} fit {len(others) + 1} laws, and the longest-lived is used. "
                f"It has {_parameters(first)}; another has {_parameters(others[0])}. Give the parameters to choose."
            )
        return part

    def group(self, term: Term, function: str, name: str, depth: int) -> Group | Standby:
        label = quoted(name or (self.resolving[-1] if self.resolving else function))
        too_deep = self.fail(f"{label} is nested over {MOST_LEVELS} levels deep, which is the limit", term.line)
        if depth >= MOST_LEVELS:
            raise too_deep
        arguments = term.arguments[function == "k_of_n" :]
        switches = [argument for argument in arguments if function == "standby" and argument.key == "switch"]
        if switches:
            arguments = [argument for argument in arguments if argument.key != "switch"]
        if not arguments:
            raise self.fail(
                f"{function} needs {'k, then ' if function == 'k_of_n' else ''}at least one part", term.line
            )
        members: list[Block] = []
        units = 0
        for argument in arguments:
            if argument.key:
                takes = "parts and switch=…" if function == "standby" else "parts"
                raise self.fail(f"{function} takes {takes}, not {quoted(argument.key + '=')}", argument.line)
            member = self.block(argument, "", depth + 1)
            if (units := units + (1 if member.single else member.size) * argument.copies) > MOST_UNITS:
                raise self.fail(f"{label} has over {MOST_UNITS:,} units, which is the limit", term.line)
            members += [member] * argument.copies
        group: Group | Standby
        if function == "standby":
            group = Standby(name, tuple(members), self.switch(switches), line=term.line)
        else:
            needed = {"series": len(members), "parallel": 1}.get(function) or self.syntax.whole(term.arguments[0], "k")
            if needed > len(members):
                raise self.fail(f"k_of_n needs {needed} parts to work, but has only {len(members)}", term.line)
            group = Group(name, needed, tuple(members), line=term.line)
        if group.levels > MOST_LEVELS:
            raise too_deep
        return group

    def switch(self, given: list[Term]) -> float:
        if len(given) > 1:
            raise self.fail("standby takes switch=… once", given[1].line)
        probability = self.syntax.number(given[0]) if given else 1.0
        if not 0 <= probability <= 1:
            raise self.fail(f"switch is a probability between 0 and 1, not {given[0].text}", given[0].line)
        return probability


def _hint(name: str, known: list[str]) -> str:
    close = get_close_matches(name[:60], [other[:60] for other in known], 1)
    return f". Did you mean {quoted(close[0])}?" if close else ""


def _parameters(law: Law) -> str:
    return ", ".join(f"{name}={value:.6g}" for name, value in law.given.items())
