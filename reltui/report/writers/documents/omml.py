"""A line of working as one of Word's own equations, in Office Math Markup."""

from collections.abc import Sequence
from html import escape

from reltui.report.writers.documents.formulas import Term

_NAMESPACE = "http://schemas.openxmlformats.org/officeDocument/2006/math"
# Each element, and the elements of its two parts.
_PAIRS = {"power": ("sSup", "e", "sup"), "index": ("sSub", "e", "sub"), "fraction": ("f", "num", "den")}


def to_omml(terms: Sequence[Term]) -> str:
    left = '<m:oMathParaPr><m:jc m:val="left"/></m:oMathParaPr>'
    return f'<m:oMathPara xmlns:m="{_NAMESPACE}">{left}<m:oMath>{"".join(map(_element, terms))}</m:oMath></m:oMathPara>'


def _element(term: Term) -> str:
    if term.kind in _PAIRS:
        whole, *tags = _PAIRS[term.kind]
        parts = (f"<m:{tag}>{_element(part)}</m:{tag}>" for tag, part in zip(tags, term.parts, strict=True))
        return f"<m:{whole}>{''.join(parts)}</m:{whole}>"
    inside = "".join(map(_element, term.parts))
    if term.kind == "row":
        return inside
    if term.kind == "brackets":
        return f"<m:d><m:e>{inside}</m:e></m:d>"
    if term.kind == "root":
        return f'<m:rad><m:radPr><m:degHide m:val="1"/></m:radPr><m:deg/><m:e>{inside}</m:e></m:rad>'
    # Signs are normal text too: LibreOffice marks an error where one, such as a leading =, has nothing before it.
    style = "" if term.kind == "variable" else "<m:rPr><m:nor/></m:rPr>"
    return f'<m:r>{style}<m:t xml:space="preserve">{escape(term.text)}</m:t></m:r>'
