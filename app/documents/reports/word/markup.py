"""Build WordprocessingML that python-docx lacks or makes too slowly: runs, fields, equations."""

import re
from html import escape

from app.common.i18n.spans import Spans
from app.documents.figures import formula
from app.documents.reports.document import Number
from app.documents.reports.equations import padded

FONT = "Times New Roman"

_STYLES = {
    "plain": "",
    "bold": "<w:rPr><w:b/></w:rPr>",
    "italic": "<w:rPr><w:i/></w:rPr>",
    "sub": '<w:rPr><w:vertAlign w:val="subscript"/></w:rPr>',
    "sup": '<w:rPr><w:vertAlign w:val="superscript"/></w:rPr>',
}
_NAMESPACES = (
    'xmlns:mc="http://schemas.openxmlformats.org/markup-compatibility/2006"'
    ' xmlns:w15="http://schemas.microsoft.com/office/word/2012/wordml"'
)
_NUMBER = re.compile(r"[0-9]+([.,][0-9]+)?")
_MATH_FONT = '<w:rPr><w:rFonts w:ascii="Cambria Math" w:hAnsi="Cambria Math"/></w:rPr>'


def twips(mm: float) -> int:
    """Convert millimetres to twips, Word's unit of 1/1440 inch."""
    return round(mm * 1440 / 25.4)


def paragraph(style: str, content: str, *, keep_with_next: bool = False, more: str = "") -> str:
    """Return a paragraph in a style. Its `content`, and any `more` properties, are XML."""
    properties = f'<w:pStyle w:val="{style}"/>' + "<w:keepNext/>" * keep_with_next + more
    return f"<w:p><w:pPr>{properties}</w:pPr>{content}</w:p>"


def runs(spans: Spans) -> str:
    """Return a run for each span, in the span's style."""
    return "".join(run(text, _STYLES[style]) for text, style in spans)


def run(text: str, properties: str = "") -> str:
    """Return a run of text, escaped and with its tabs as Word's own."""
    parts = (f'<w:t xml:space="preserve">{escape(part)}</w:t>' for part in text.split("\t"))
    return f"<w:r>{properties}{'<w:tab/>'.join(parts)}</w:r>"


def field(code: str, shown: str) -> str:
    """Return a Word field with this code, which displays `shown` until it is updated."""
    *opening, end = (f"<w:r>{part}</w:r>" for part in _field_parts(code))
    return "".join([*opening, run(shown), end])


def contents_field() -> tuple[str, str]:
    """Return the start and the end of the table of contents field, which only Word sees.

    LibreOffice keeps page references up to date by itself, but not those inside such a field.
    """
    *opening, end = (
        f'<w:r><mc:AlternateContent {_NAMESPACES}><mc:Choice Requires="w15">{part}</mc:Choice>'
        "<mc:Fallback/></mc:AlternateContent></w:r>"
        for part in _field_parts(r'TOC \o "1-2" \h \z \u')
    )
    return "".join(opening), end


def _field_parts(code: str) -> list[str]:
    begin, *rest = (f'<w:fldChar w:fldCharType="{kind}"/>' for kind in ("begin", "separate", "end"))
    return [begin, f'<w:instrText xml:space="preserve"> {escape(code)} </w:instrText>', *rest]


def numbered(number: Number) -> str:
    """Return a number as a field, so that Word renumbers when its user adds an item."""
    restart = r" \r 1" * (number.count == 1)
    code = rf"SEQ {number.label} \* ARABIC{restart}"
    return run(number.prefix) + field(code, str(number.count))


def equation(line: formula.Row) -> str:
    """Return one line of a formula as Office Math markup."""
    return f"<m:oMathPara><m:oMath>{_row(line)}</m:oMath></m:oMathPara>"


def _row(row: formula.Row) -> str:
    return "".join(map(_item, row))


def _item(item: formula.Item) -> str:
    match item:
        case formula.Word(text):
            number = found[0] if (found := _NUMBER.match(text)) else ""
            return _math_run(number) + _upright(text.removeprefix(number))
        case formula.Sign():
            return _upright(padded(item))
        case formula.Variable(letter, subscript):
            base = _math_run(letter) if len(letter) == 1 else _upright(letter)
            return _math_element("sSub", e=base, sub=_upright(subscript)) if subscript else base
        case formula.Power(lower, exponent):
            return _math_element("sSup", e=_row(lower), sup=_row(exponent))
        case formula.Fraction(above, below):
            return _math_element("f", num=_row(above), den=_row(below))
        case formula.Brackets(inside):
            return _math_element("d", e=_row(inside))
        case formula.Root(inside):
            return _math_element("rad", radPr='<m:degHide m:val="1"/>', deg="", e=_row(inside))


def _math_element(tag: str, **parts: str) -> str:
    inside = "".join(f"<m:{name}>{part}</m:{name}>" for name, part in parts.items())
    return f"<m:{tag}>{inside}</m:{tag}>"


def _math_run(text: str) -> str:
    return text and f"<m:r>{_MATH_FONT}<m:t>{text}</m:t></m:r>"


def _upright(text: str) -> str:
    """Return a run of normal text, in which no program looks for operators or keywords."""
    written = f'<m:t xml:space="preserve">{escape(text)}</m:t>'
    return text and f"<m:r><m:rPr><m:nor/></m:rPr>{written}</m:r>"
