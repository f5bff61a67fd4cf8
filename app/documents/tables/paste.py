"""Apply a block of cells as one edit, which adds or updates rows. Nothing is half applied."""

from collections.abc import Iterator, Sequence

from app.common.errors import InputError, Problem
from app.common.i18n import Language, Text
from app.documents.tables.cells import read_field
from app.documents.tables.headings import SKIPPED, pasted_fields
from app.documents.tables.pasted_block import Block
from app.documents.tables.row_editors import ROW_EDITORS
from app.model.editing.document import Data
from app.model.editing.draft import Draft

WHOLE = -1  # stands for a row or a column in a location, where a fault is not one cell's
MAX_FAULTS = 200

_OUT_OF_SIGHT = Text("This row lies below those on the page. Paste it together with its label.")


class BadCellsError(InputError):
    """An error in a pasted block. Each problem's location is its row and its column there."""


def apply_block(
    draft: Draft, block: Block, onto: Sequence[int], language: Language, *, can_add: bool = True
) -> None:
    """Apply a block's rows to a draft, or raise `BadCellsError` with their faults.

    A row that names its element changes or adds that element. Other rows fill the rows `onto`, and
    then add more if `can_add` allows.
    """
    if faults := list(_column_faults(block)):
        raise BadCellsError(*faults)
    editor = ROW_EDITORS[block.table](draft)
    for position, (number, row) in enumerate(block.body()):
        fields, bad_cells = _read_row(block, number, row, language)
        faults += bad_cells
        if fields and not bad_cells:
            try:
                if position >= len(onto) and not can_add and not _names_its_element(fields):
                    raise InputError(_OUT_OF_SIGHT)
                editor.put(fields, onto[position] if position < len(onto) else None)
            except InputError as error:
                faults += [_at_cell(block, number, problem) for problem in error.problems]
        if len(faults) >= MAX_FAULTS:
            break
    if faults:
        raise BadCellsError(*faults)


def _names_its_element(fields: Data) -> bool:
    return "id" in fields or "name" in fields or fields.keys() >= {"from", "to"}


def _column_faults(block: Block) -> Iterator[Problem]:
    for column, field in enumerate(block.columns):
        if field == SKIPPED or not any(any(row[column : column + 1]) for _, row in block.body()):
            continue
        if field not in pasted_fields(block.table):
            yield Problem(Text("Say what this column holds, or leave it out."), (WHOLE, column))
        elif field in block.columns[:column]:
            yield Problem(Text("An earlier column holds the same."), (WHOLE, column))


def _read_row(
    block: Block, number: int, row: Sequence[str], language: Language
) -> tuple[Data, list[Problem]]:
    fields: Data = {}
    faults = []
    for column, (field, text) in enumerate(zip(block.columns, row, strict=False)):
        if field and text.strip():
            try:
                fields |= read_field(field, text.strip(), block.factor(column), language)
            except InputError as error:
                faults.append(Problem(error.problems[0].message, (number, column)))
    return fields, faults


def _at_cell(block: Block, row: int, problem: Problem) -> Problem:
    field = problem.location[0] if problem.location else None
    column = block.columns.index(field) if field and field in block.columns else WHOLE
    return Problem(problem.message, (row, column))
