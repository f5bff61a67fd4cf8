"""Render a document as PDF and its figures as PNG, by typst. Text goes in as data, never markup."""

import json
import re
from collections.abc import Sequence
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

import typst

from app.common import resources
from app.common.i18n.spans import Spans, text_of
from app.documents.figures import formula
from app.documents.figures.printed.drawing import Drawing
from app.documents.reports import document as parts
from app.documents.reports.document import (
    Block,
    Document,
    Equation,
    Figure,
    Heading,
    Paragraph,
    Table,
)
from app.documents.reports.equations import padded
from app.documents.reports.svg import svg_of

_PIXELS_PER_INCH = 300
_MAX_TAGGED_CELLS = 10_000  # tags, for screen readers, double the time of a long table
# Characters that the fonts lack would vanish unnoticed, so they are printed as a box.
_NOT_IN_THE_FONTS = re.compile("[^\0-\u052f\u1d00-\u25ff\ufffd]")
_PICTURES = b"""
#set page(width: auto, height: auto, margin: 0pt)
#for svg in json(bytes(sys.inputs.data)) { page(image(bytes(svg), format: "svg")) }
"""


def write_pdf(document: Document) -> bytes:
    cells = sum(len(b.rows) * len(b.head) for b in document.blocks if isinstance(b, Table))
    return _compile(_template(), _data_of(document), pdf_tags=cells <= _MAX_TAGGED_CELLS)[0]


def pages_of_headings(document: Document) -> list[int]:
    """Return the page on which each of a document's headings stands in the PDF."""
    found = _compiler(_template(), _data_of(document)).query("<pages>", field="value", one=True)
    return [*json.loads(found)]


def _template() -> bytes:
    return Path(__file__).with_name("document.typ").read_bytes()


def _data_of(document: Document) -> dict[str, Any]:
    cover = document.cover
    return {
        "language": document.language,
        "title": document.title,
        "author": document.author,
        "imprint": document.imprint,
        "cover": asdict(replace(cover, frames=None)) if cover else None,
        "frames": [*map(svg_of, cover.frames)] if cover and cover.frames else [],
        "is_compact": document.is_compact,
        "blocks": [*map(_block, document.blocks)],
        "margins": parts.MARGINS_MM,
        "text_pt": parts.COMPACT_PT if document.is_compact else parts.TEXT_PT,
        "indent": parts.INDENT_MM,
        "cell_margin": parts.CELL_MARGIN_MM,
        "equation_number": parts.EQUATION_NUMBER_MM,
    }


def pictures_of(drawings: Sequence[Drawing]) -> list[bytes]:
    """Render each drawing as a PNG image."""
    if not drawings:
        return []
    return _compile(_PICTURES, [*map(svg_of, drawings)], format="png", ppi=_PIXELS_PER_INCH)


def pages_of(pictures: Sequence[str]) -> bytes:
    """Return a PDF with a page for each SVG picture, of that picture's own size."""
    return _compile(_PICTURES, pictures, pdf_tags=False)[0]


def _compiler(template: bytes, data: object) -> typst.Compiler:
    return typst.Compiler(
        template,
        font_paths=typst.Fonts(include_system_fonts=False, font_paths=[str(resources.FONTS)]),
        sys_inputs={"data": _NOT_IN_THE_FONTS.sub("□", json.dumps(data, ensure_ascii=False))},
    )


def _compile(template: bytes, data: object, **options: Any) -> list[bytes]:
    written = _compiler(template, data).compile(**options)
    assert written
    return written if isinstance(written, list) else [written]


def _block(block: Block) -> dict[str, Any]:
    match block:
        case Heading():
            return {"kind": "heading", **asdict(block)}
        case Paragraph(spans, kind):
            return {"kind": kind, "text": _text(spans)}
        case Equation(lines, number):
            return {
                "kind": "equation",
                "lines": [*map(_row, lines)],
                "number": str(number),
                "is_short": block.is_short,
                "has_legend": block.has_legend,
            }
        case Table():
            return {
                "kind": "table",
                "label": f"{block.number.label} {block.number}",
                "caption": _text(block.caption),
                "head": [*map(_text, block.head)],
                "rows": [[*map(_text, row)] for row in block.rows],
                "columns": [*map(asdict, block.columns)],
                "size_pt": block.size_pt,
                "continued": block.continued,
            }
        case Figure(number, caption, drawing):
            return {
                "kind": "figure",
                "label": f"{number.label} {number}",
                "caption": _text(caption),
                "description": text_of(caption),
                "svg": svg_of(drawing),
            }


def _text(spans: Spans) -> str | Spans:
    """Return unstyled spans as one string, and styled ones as they are."""
    return text_of(spans) if all(span.style == "plain" for span in spans) else spans


def _row(row: formula.Row) -> list[list[object]]:
    return [*map(_item, row)]


def _item(item: formula.Item) -> list[object]:
    match item:
        case formula.Word(text):
            return ["word", text]
        case formula.Sign():
            return ["word", padded(item)]
        case formula.Variable(letter, subscript):
            return ["variable", letter, subscript]
        case formula.Power(base, exponent):
            return ["power", _row(base), _row(exponent)]
        case formula.Fraction(above, below):
            return ["fraction", _row(above), _row(below)]
        case formula.Brackets(inside):
            return ["brackets", _row(inside)]
        case formula.Root(inside):
            return ["root", _row(inside)]
