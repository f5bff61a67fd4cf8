"""Draw the specification of equipment and materials as sheets."""

from collections.abc import Iterator, Sequence

from app.calculation.laying.specification import Item
from app.common.i18n import Language, Text
from app.documents.figures.printed.drawing import Mark
from app.documents.figures.printed.sheets.sheet import (
    BLOCK_MM,
    Paper,
    Sheet,
    frame_of,
    row_of,
    text_in,
)

TITLE = Text("Specification of equipment and materials")
COLUMNS_MM = {
    Text("Item"): 20,
    Text("Name and characteristics"): 130,
    Text("Type or document"): 60,
    Text("Product code"): 35,
    Text("Supplier"): 45,
    Text("Unit of measure"): 20,
    Text("Quantity"): 20,
    Text("Unit mass, kg"): 25,
    Text("Note"): 40,
}
NOTES = (
    Text("Lengths are those of the plan, with no allowance. Existing pipes are left out."),
    Text(
        "Fittings are counted from the plan, and air valves and washouts from the profiles. Check"
        " them against the details of the manholes."
    ),
)
_PAPER: Paper = "A3"
_HEAD_MM, _ROW_MM = 16, 8


def rows_of(items: Sequence[Item], language: Language) -> list[list[str | float | None]]:
    """Return a row of cells for each item. What only a supplier can tell is left empty."""
    rows: list[list[str | float | None]] = []
    for number, (name, unit, quantity, mark, note) in enumerate(items, 1):
        words = language.plain(name)
        rows.append(
            [
                number,
                words[:1].upper() + words[1:],
                mark,
                "",
                "",
                language.plain(unit),
                quantity,
                "",
                language.plain(note),
            ]
        )
    return rows


def specification_sheets(items: Sequence[Item], language: Language) -> Iterator[Sheet]:
    frame, rows = frame_of(_PAPER), rows_of(items, language)
    count = int((frame.size[1] - BLOCK_MM[1] - _HEAD_MM) // _ROW_MM)
    for first in range(0, len(rows), count):
        marks = [*_row(frame.top, _HEAD_MM, [*COLUMNS_MM], language)]
        for number, row in enumerate(rows[first : first + count]):
            marks += _row(frame.top - _HEAD_MM - _ROW_MM * number, _ROW_MM, row, language)
        yield Sheet(_PAPER, TITLE, marks)


def _row(
    top_mm: float, height_mm: float, cells: Sequence[object], language: Language
) -> Iterator[Mark]:
    boxes = row_of(frame_of(_PAPER).left, top_mm, height_mm, [*COLUMNS_MM.values()])
    for column, (box, cell) in enumerate(zip(boxes, cells, strict=True)):
        text = language.number(cell, 9) if isinstance(cell, float) else language.plain(cell)
        yield box.outline(layer="TABLE")
        yield from text_in(
            box, text, size_pt=10, is_left=column == 1 and height_mm == _ROW_MM, layer="TABLE"
        )
