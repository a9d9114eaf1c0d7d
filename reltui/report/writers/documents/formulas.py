"""A line of working, parsed so that it can be typeset. What is not understood stays as it was written."""

import re
from collections.abc import Collection, Sequence
from typing import Literal, NamedTuple

Kind = Literal[
    "variable", "number", "word", "operator", "space", "row", "brackets", "root", "power", "index", "fraction"
]


class Term(NamedTuple):
    """A token has `text`. A row, brackets and a root have what is inside them as their `parts`.

    The two `parts` of a power or an index are the base and the script, and those of a fraction are above and below.
    """

    kind: Kind
    text: str = ""
    parts: tuple["Term", ...] = ()


_RAISED, _LOWERED = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻", "₀₁₂₃₄₅₆₇₈₉"
_LEVEL = str.maketrans(_RAISED + _LOWERED + "-", "0123456789−0123456789−")
_LETTER = f"[^\\W\\dΑ-ω{_RAISED}{_LOWERED}]"
# The first that matches is taken.
_TOKENS = {
    "space": r"\s+",
    "scientific": r"\d+(?:\.\d+)?e[-+]?\d+\b",
    "number": r"\d+(?:\.\d+)?|∞",
    "power": f"[{_RAISED}]+",
    "index": rf"[{_LOWERED}]+|(?<=\w)\[[^][]+\]",
    "numbered": r"[A-Za-z]\d+\b",
    # A single letter is a word too if it is the article, a unit after its number, or hyphenated to a word.
    "word": rf"{_LETTER}(?:{_LETTER}|\d|['-](?={_LETTER}))+|a(?= {_LETTER})|(?:(?<=[\d∞] )|(?<= /)){_LETTER}(?=$|,)"
    r"|[Α-Ω∫!'′%]|(?<=\w)\*(?!\w)",
    "variable": r"[A-Za-zα-ω]",
    "minus": r"(?<![\w)])-(?=\d)",
    "operator": ".",
}
_SUMS = ("Σ", "Π", "∫")
_DEEPEST = 20


def parse(line: str, names: Collection[str] = (), stacked: bool = True) -> Sequence[Term]:
    """`names` are the user's, and are never taken for formulas. Unless `stacked`, there are no fractions or roots."""
    levels: list[list[Term]] = [[]]
    for token in _tokens(line, names):
        if token == Term("operator", "("):
            levels.append([])
        elif token == Term("operator", ")"):
            inside = levels.pop()
            if not levels:
                break
            levels[-1].append(Term("brackets", parts=_with_scripts(inside)))
        else:
            levels[-1].append(token)
        if len(levels) > _DEEPEST:
            break
    if len(levels) != 1:
        return [Term("word", word) if word.strip() else Term("space", " ") for word in re.findall(r"\s+|\S+", line)]
    terms = _with_scripts(levels[0])
    return _stacked(terms) if stacked else terms


def continues(line: str) -> bool:
    """Whether it carries on the formula of the line above."""
    return line.startswith(("= ", "+ ", "− ", "< ", "≈ "))


def is_stacked(terms: Sequence[Term]) -> bool:
    return any(term.kind in ("fraction", "root") or is_stacked(term.parts) for term in terms)


def _tokens(line: str, names: Collection[str]) -> list[Term]:
    here = sorted((name for name in names if name in line), key=len, reverse=True)
    patterns = ({"name": rf"(?<!\w)(?:{'|'.join(map(re.escape, here))})(?!\w)"} if here else {}) | _TOKENS
    tokens = []
    for found in re.finditer("|".join(f"(?P<{kind}>{pattern})" for kind, pattern in patterns.items()), line):
        text = found[0]
        match found.lastgroup:
            case "scientific":
                digits, exponent = text.split("e")
                power = Term("power", parts=(Term("number", "10"), _number(str(int(exponent[:9])))))
                # As a product it needs brackets wherever something binds tighter.
                bound = re.search(r"(/|√|ln )$", line[: found.start()]) or re.match(
                    f"[{_RAISED}^]", line[found.end() :]
                )
                tokens.append(
                    Term("brackets" if bound else "row", parts=(_number(digits), Term("operator", "×"), power))
                )
            case "numbered":
                tokens.append(Term("index", parts=(Term("variable", text[0]), _number(text[1:]))))
            case "power" | "index" as kind:
                script = Term("word", text[1:-1]) if text[0] == "[" else _number(text)
                tokens += [Term("operator", "^" if kind == "power" else "_"), script]
            case "minus":
                tokens.append(Term("operator", "−"))
            case "space" | "number" | "variable" | "operator" as kind:
                tokens.append(Term(kind, text))
            case _:
                tokens.append(Term("word", text))
    return tokens


def _number(text: str) -> Term:
    return Term("number", text.translate(_LEVEL))


def _is_operand(term: Term) -> bool:
    return term.kind not in ("operator", "space")


def _as_one(terms: Sequence[Term]) -> Term:
    """Raising them, or ruling them off, does the work of their brackets."""
    return Term("row", parts=terms[0].parts if len(terms) == 1 and terms[0].kind == "brackets" else tuple(terms))


def _with_scripts(terms: Sequence[Term]) -> tuple[Term, ...]:
    done: list[Term] = []
    place = 0
    while place < len(terms):
        term, script = terms[place], terms[place + 1 : place + 3]
        script = script if script and script[0] == Term("operator", "−") else script[:1]
        if term.text in ("^", "_") and done and _is_operand(done[-1]) and script and _is_operand(script[-1]):
            if term.text == "^" and done[-1].kind == "power":
                # Nothing says which of the two powers comes first.
                return tuple(terms)
            done[-1] = Term("power" if term.text == "^" else "index", parts=(done[-1], _as_one(script)))
            place += len(script)
        else:
            done.append(term)
        place += 1
    return tuple(done)


def _stacked(terms: Sequence[Term], fractions: bool = True) -> tuple[Term, ...]:
    """Only the outermost division becomes a fraction, since one inside another is too small to read."""
    rooted: list[Term] = []
    for term in terms:
        if rooted and rooted[-1].text == "√" and term.kind in ("brackets", "variable", "number"):
            rooted[-1] = Term("root", parts=_as_one([term]).parts)
        else:
            rooted.append(term)
    done: list[Term] = []
    place = 0
    while place < len(rooted):
        start, end = _division(rooted, place) if fractions else (place, place)
        if start < place < end - 1 and not any(term.kind == "fraction" for term in done[start - place :]):
            sides = (rooted[start:place], rooted[place + 1 : end])
            done[start - place :] = [Term("fraction", parts=tuple(_as_one(_stacked(side, False)) for side in sides))]
            place = end
        else:
            done.append(rooted[place])
            place += 1
    return tuple(_stacked_inside(term, fractions) for term in done)


def _stacked_inside(term: Term, fractions: bool) -> Term:
    if term.kind == "power":
        return term._replace(parts=(_stacked_inside(term.parts[0], fractions), term.parts[1]))
    return term._replace(parts=_stacked(term.parts, fractions)) if term.kind in ("brackets", "root") else term


def _division(terms: Sequence[Term], slash: int) -> tuple[int, int]:
    """Where the factors on the two sides of a slash start and end. A factor is what is written with no gap or sign."""
    if terms[slash] != Term("operator", "/"):
        return slash, slash
    start, end = slash, slash + 1
    while start and _is_operand(terms[start - 1]):
        start -= 1
    # A sum reaches over a product: 1/Σn·T² divides by the sum of n·T².
    is_sum = end < len(terms) and terms[end].text in _SUMS
    while end < len(terms) and (_is_operand(terms[end]) or (is_sum and terms[end].text == "·")):
        end += 1
    # In ln p/t and in 1/ln t, a side goes on beyond the gap, and only a reader can tell how far.
    before, after = terms[max(start - 2, 0) : start], terms[end - 1 : end + 2]
    if before and before[0].kind == "word" and before[0].text not in _SUMS and before[-1].kind == "space":
        return slash, slash
    if len(after) == 3 and after[0].kind == "word" and after[1].kind == "space" and _is_operand(after[2]):
        return slash, slash
    return start, end
