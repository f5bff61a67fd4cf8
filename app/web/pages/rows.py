"""Routes that edit many rows of a table at once: paste a block, set a value, or delete."""

from typing import Annotated, Literal

from fastapi import APIRouter, Body, Request, Response
from pydantic import BaseModel, Field

from app.common.errors import InputError
from app.documents.tables.headings import Table, pasted_fields
from app.documents.tables.paste import WHOLE, BadCellsError, apply_block
from app.documents.tables.pasted_block import MAX_COLUMNS, MAX_ROWS, Block, read_block
from app.model.editing import operations
from app.model.editing.document import SETTINGS, Key
from app.model.editing.draft import Draft
from app.web.context import Lang
from app.web.editing import ApplyFromRevision
from app.web.replies import render

router = APIRouter(prefix="/projects/{project_id}/rows")

Rows = Annotated[list[int], Body(max_length=MAX_ROWS)]


class CorrectedBlock(BaseModel):
    """A pasted block after the user has corrected its cells and columns."""

    rows: list[Annotated[list[str], Field(max_length=MAX_COLUMNS)]] = Field(max_length=MAX_ROWS)
    columns: list[str] = Field(max_length=MAX_COLUMNS)
    has_headings: bool


@router.post("/paste")
def paste(
    request: Request,
    apply: ApplyFromRevision,
    language: Lang,
    table: Annotated[Table, Body()],
    text: Annotated[str, Body()],
    onto: Rows,
    first_column: Annotated[str | None, Body()] = None,
    can_add: Annotated[bool, Body()] = True,
    mended: CorrectedBlock | None = None,
) -> Response:
    """Paste a block over the rows `onto`, or ask the user to correct it or confirm its columns.

    `can_add` is false where more rows are out of sight below those in `onto`.
    """
    if mended:
        block = Block(table, mended.rows, mended.columns, mended.has_headings)
    else:
        block = read_block(table, text, first_column)
    faults = {}
    try:
        if not block.is_guessed:
            return apply(lambda draft: apply_block(draft, block, onto, language, can_add=can_add))
    except BadCellsError as error:
        faults = {problem.location: problem.message for problem in error.problems}
    bad_rows = {int(row) for row, _ in faults} - {WHOLE}
    shown = sorted(bad_rows | set(range(min(3, len(block.rows)))))
    context = {"block": block, "faults": faults, "shown": shown, "fields": pasted_fields(table)}
    return render(request, "parts/pasted.html", 422, WHOLE=WHOLE, **context)


@router.post("/set")
def set_values(
    apply: ApplyFromRevision,
    language: Lang,
    table: Annotated[Table, Body()],
    rows: Rows,
    values: Annotated[dict[str, str], Body()],
) -> Response:
    """Set the same values in several rows, as if one row were pasted over each."""
    block = Block(table, [list(values.values())] * len(rows), list(values))
    try:
        return apply(lambda draft: apply_block(draft, block, rows, language, can_add=False))
    except BadCellsError as error:
        raise InputError(*dict.fromkeys(problem.message for problem in error.problems)) from None


@router.post("/delete")
def delete_rows(
    apply: ApplyFromRevision, rows: Annotated[dict[Table | Literal["links"], set[int]], Body()]
) -> Response:
    def delete(draft: Draft) -> None:
        tables = ("pipes", "links", "nodes")
        keys = [
            Key(table, slot) for table, slots in rows.items() if table in tables for slot in slots
        ]
        operations.remove_all(draft, keys)
        for index in sorted(rows.get("districts", ()), reverse=True):
            operations.set_field(draft, SETTINGS, ("demand", "districts", index), None)

    return apply(delete)
