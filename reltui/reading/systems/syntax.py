"""The syntax of a system: lines of `name = expression`, read into terms. It is parsed, and never run."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from reltui.core.errors import InputError
from reltui.core.systems.blocks import MOST_LEVELS, MOST_UNITS
from reltui.reading.options import PlacedError, quoted
from reltui.reading.typed.numbers import read_number, tidy

_TOKEN = re.compile(
    r"(?P<name>[^\W\d][\w.-]*)"
    r"|(?P<number>[-+]?[\d.](?:[\w.%]|(?<=[eE^])[-+]|\*10\^| ?/ ?(?=[\d.]))*)"
    r"|(?P<mark>\S)"
)


@dataclass
class Term:
    """A name, a number or a call. `key` is its name as an argument, and `copies` the n of `n * x`."""

    line: int
    text: str
    kind: str
    arguments: list["Term"] = field(default_factory=list)
    key: str = ""
    copies: int = 1


class Syntax:
    """`terms` has each definition by its name, and `shared` the names that were declared so."""

    def __init__(self, text: str, source: str) -> None:
        self.source = source
        self.tokens = self._tokens(text)
        self.line, self.kind, self.text = 1, "end", ""
        self.terms: dict[str, Term] = {}
        self.shared: set[str] = set()
        self.advance()
        while self.kind != "end":
            if self.kind != "break":
                self.definition()
            self.advance()

    def fail(self, problem: str, line: int) -> PlacedError:
        return PlacedError(f"{self.source + ', ' if self.source else ''}line {line}: {problem}", line)

    def _tokens(self, text: str) -> Iterator[tuple[int, str, str]]:
        depth = 0
        for number, line in enumerate(re.split(r"\r\n?|\n", text), 1):
            line = tidy(line.partition("#")[0])
            if comma := re.search(r"(?<![\w.])0,[0-9]+(?![0-9.]| ?\*)", line):
                raise self.fail(
                    f"write {quoted(comma[0])} with a decimal point, or with a space if it is two parts", number
                )
            for token in _TOKEN.finditer("" if line.startswith("```") else line):
                depth += (token[0] == "(") - (token[0] == ")")
                yield number, token.lastgroup or "", token[0]
            # A definition goes on over the end of a line while a bracket is open.
            if depth <= 0:
                yield number, "break", ""

    def advance(self) -> str:
        taken = self.text
        self.line, self.kind, self.text = next(self.tokens, (self.line, "end", ""))
        return taken

    def unexpected(self, wanted: str) -> PlacedError:
        found = quoted(self.text) if self.text else "the end of the line"
        return self.fail(f"expected {wanted}, but found {found}", self.line)

    def definition(self) -> None:
        line = self.line
        if self.kind != "name":
            raise self.unexpected("a name, as in pump = exponential(rate=1e-4)")
        name = self.advance()
        # It is a keyword only before another name, so a part may still be called "shared".
        if name.casefold() == "shared" and self.kind == "name":
            name = self.advance()
            self.shared.add(name)
        if self.text != "=":
            raise self.unexpected(f'"=" after {quoted(name)}')
        if name in self.terms:
            raise self.fail(f"{quoted(name)} is already defined, at line {self.terms[name].line}", line)
        self.advance()
        self.terms[name] = self.term(0)
        if self.kind not in ("break", "end"):
            raise self.unexpected(
                "the end of the line" + (" (write decimals with a point)" if self.text == "," else "")
            )

    def term(self, depth: int) -> Term:
        if depth > MOST_LEVELS + 1:
            raise self.fail(f"the nesting is over {MOST_LEVELS} levels deep, which is the limit", self.line)
        if self.kind not in ("name", "number"):
            raise self.unexpected("a name or a number")
        term = Term(self.line, self.text, self.kind)
        self.advance()
        if term.kind == "name" and self.text == "(":
            term.kind = "call"
            self.advance()
            while self.text != ")":
                term.arguments.append(self.argument(depth, term))
                if len(term.arguments) > MOST_UNITS + 1:
                    raise self.fail(f"{term.text} has over {MOST_UNITS:,} units, which is the limit", term.line)
            self.advance()
        return term

    def argument(self, depth: int, call: Term) -> Term:
        unclosed = self.fail(f"the bracket after {quoted(call.text)} is never closed", call.line)
        if self.kind == "end":
            raise unclosed
        term = self.term(depth + 1)
        if (term.kind, self.text) in (("name", "="), ("number", "*")) or (self.text == "=" and _is_fact(term)):
            self.advance()
            before, term = term, self.term(depth + 1)
            if before.kind == "name":
                term.key = before.text
            elif before.kind == "call":
                term.key = f"{before.text}({before.arguments[0].text})"
            else:
                term.copies = self.whole(before, "the number of copies")
        if self.text == ",":
            self.advance()
        elif self.text != ")":
            raise unclosed if self.kind == "end" or self.line > term.line else self.unexpected(_after(term))
        return term

    def number(self, term: Term) -> float:
        if term.kind != "number":
            raise self.fail(f"expected a number, but found {quoted(term.text)}", term.line)
        try:
            return read_number(term.text, decimal="point").value
        except InputError as error:
            raise self.fail(error.problem, term.line) from None

    def whole(self, term: Term, meaning: str) -> int:
        value = self.number(term)
        if value > MOST_UNITS:
            raise self.fail(f"{meaning} is over the limit of {MOST_UNITS:,} units", term.line)
        if not value.is_integer() or value < 1:
            raise self.fail(f"{meaning} must be a whole number of 1 or more, not {term.text}", term.line)
        return int(value)


def _is_fact(term: Term) -> bool:
    """Whether a term is a call with one number, such as p(100)."""
    plain = [argument for argument in term.arguments if not argument.key and argument.copies == 1]
    return term.kind == "call" and len(term.arguments) == len(plain) == 1 and plain[0].kind == "number"


def _after(term: Term) -> str:
    hint = " (declare a shared unit on a line of its own)" if term.text.casefold() == "shared" else ""
    return f'"," or ")"{hint}'
