"""Build Word tables: those of data, and the borderless one for an equation and its number."""

import itertools
from collections.abc import Iterable, Sequence

from app.documents.figures.printed.drawing import PAGE_WIDTH_MM
from app.documents.reports.document import EQUATION_NUMBER_MM, Column, Equation, Table
from app.documents.reports.word import markup
from app.documents.reports.word.markup import paragraph, twips


def table_of(table: Table) -> str:
    """Return a table's XML. Its rows keep together, so no page break cuts it."""
    widths = [twips(column.width_mm) for column in table.columns]
    size, last = table.size_pt, len(table.rows) - 1
    styles = [f"Table{'Text' if column.is_text else 'Number'}{size}" for column in table.columns]
    head = [paragraph(f"TableHead{size}", markup.runs(cell)) for cell in table.head]
    rows = [_row(widths, head, is_head=True)]
    margins = [_margin(column) for column in table.columns]
    for index, cells in enumerate(table.rows):
        is_kept = index < last
        paragraphs = (
            paragraph(style, markup.runs(cell), keep_with_next=is_kept)
            for style, cell in zip(styles, cells, strict=True)
        )
        rows.append(_row(widths, paragraphs, margins))
    return _table("ReportTable", widths, rows)


def equation_of(equation: Equation) -> str:
    """Return an equation as a borderless table, with its number beside the last line."""
    widths = [twips(PAGE_WIDTH_MM - EQUATION_NUMBER_MM), twips(EQUATION_NUMBER_MM)]
    number = markup.run("(") + markup.numbered(equation.number) + markup.run(")")
    rows = []
    for count, line in enumerate(equation.lines, 1):
        is_last = count == len(equation.lines)
        is_kept = equation.is_short and (equation.has_legend or not is_last)
        cells = [
            paragraph("Equation", markup.equation(line), keep_with_next=is_kept),
            paragraph("EquationNumber", number if is_last else "", keep_with_next=is_kept),
        ]
        rows.append(_row(widths, cells))
    return _table("EquationTable", widths, rows)


def _table(style: str, widths: Sequence[int], rows: Iterable[str]) -> str:
    grid = "".join(f'<w:gridCol w:w="{width}"/>' for width in widths)
    return (
        f'<w:tbl><w:tblPr><w:tblStyle w:val="{style}"/><w:tblW w:w="{sum(widths)}" w:type="dxa"/>'
        f'<w:jc w:val="center"/><w:tblLayout w:type="fixed"/></w:tblPr>'
        f"<w:tblGrid>{grid}</w:tblGrid>{''.join(rows)}</w:tbl>"
    )


def _margin(column: Column) -> str:
    side = "left" if column.is_text else "right"
    return f'<w:tcMar><w:{side} w:w="{twips(column.inset_mm)}" w:type="dxa"/></w:tcMar>'


def _row(
    widths: Sequence[int],
    paragraphs: Iterable[str],
    margins: Sequence[str] = (),
    *,
    is_head: bool = False,
) -> str:
    cells = "".join(
        f'<w:tc><w:tcPr><w:tcW w:w="{width}" w:type="dxa"/>{margin}<w:vAlign w:val="center"/>'
        f"</w:tcPr>{content}</w:tc>"
        for width, content, margin in itertools.zip_longest(
            widths, paragraphs, margins, fillvalue=""
        )
    )
    properties = "<w:tblHeader/>" * is_head
    return f"<w:tr><w:trPr><w:cantSplit/>{properties}</w:trPr>{cells}</w:tr>"
