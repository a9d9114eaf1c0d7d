"""A line of working as MathML, which browsers typeset with no script."""

from collections.abc import Sequence
from html import escape
from itertools import groupby

from reltui.report.writers.documents.formulas import Term

_TAGS = {"variable": "mi", "number": "mn", "word": "mtext", "row": "mrow", "root": "msqrt"}
_TAGS |= {"power": "msup", "index": "msub", "fraction": "mfrac"}


def to_mathml(terms: Sequence[Term]) -> str:
    """A browser never breaks a formula, so each stretch between spaces is one, and a long line can wrap."""
    stretches = (list(group) for is_space, group in groupby(terms, lambda term: term.kind == "space") if not is_space)
    return " ".join(f'<math displaystyle="true">{"".join(map(_element, stretch))}</math>' for stretch in stretches)


def _element(term: Term) -> str:
    inside = escape(term.text) + "".join(map(_element, term.parts))
    if term.kind == "space":
        return '<mspace width="0.25em"></mspace>'
    if term.kind == "operator":
        # The line has its own spaces, but for those that keep a product's dot from looking like a decimal point.
        gap = "0.12em" if term.text in "·×" else "0"
        return f'<mo lspace="{gap}" rspace="{gap}" stretchy="false">{inside}</mo>'
    if term.kind == "brackets":
        return f"<mrow><mo>(</mo>{inside}<mo>)</mo></mrow>"
    return f"<{_TAGS[term.kind]}>{inside}</{_TAGS[term.kind]}>"
