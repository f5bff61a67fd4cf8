"""Routes for the edits that the tabs of a project send."""

from typing import Annotated, Any, Literal

from fastapi import APIRouter, Body, Depends, Form, Response
from fastapi.responses import JSONResponse
from pydantic import BaseModel

from app.common.errors import ConflictError
from app.common.i18n import Language
from app.model.editing import operations, starters
from app.model.editing.document import fingerprint, with_defaults
from app.model.editing.draft import Draft
from app.model.editing.operations import StaleEditError
from app.services.projects import store
from app.web.cells import Reading, parse_target, read_cell
from app.web.context import Db, Lang
from app.web.editing import Apply, FormText, at_field, read_numbers
from app.web.rules import AsEditor, SignedIn

router = APIRouter(prefix="/projects/{project_id}/edits")

MAX_PASTED_CELLS = 2000


class CellEdit(BaseModel):
    """What was typed into a cell, and the fingerprint of the value that its user saw there."""

    target: str
    reading: Reading
    seen: str
    value: str = ""

    def apply(self, draft: Draft, language: Language) -> None:
        """Set the value, or raise `StaleEditError` if someone has set another in the meantime."""
        key, path = parse_target(self.target)
        wanted = read_cell(self.value, self.reading, language, *path[-1:])
        try:
            operations.require_unchanged(draft, key, path, self.seen)
        except StaleEditError as stale:
            if self.reading in ("removal", "move_up") or stale.value != wanted:
                raise
        if self.reading == "removal" and not path:
            operations.remove(draft, key)
        elif self.reading == "move_up":
            operations.move_up(draft, key, path)
        elif path == ("kind",) and key.section == "sources":
            starters.change_kind(draft, key, wanted, language)
        else:
            operations.set_field(draft, key, path, wanted)


@router.post("/cell")
def edit_cell(
    db: Db, access: AsEditor, user: SignedIn, language: Lang, cell: Annotated[CellEdit, Form()]
) -> Response:
    """Set one value if it is still what the user saw, and return its fingerprint afterwards."""
    document = store.edit(db, access.stored, user, lambda draft: cell.apply(draft, language))
    key, path = parse_target(cell.target)
    data = with_defaults(key.section, document.elements.get(key, {}))
    return JSONResponse({"seen": fingerprint(data, path)})


@router.post("/cells")
def edit_cells(
    apply: Apply,
    language: Lang,
    cells: Annotated[list[CellEdit], Body(embed=True, max_length=MAX_PASTED_CELLS)],
) -> Response:
    """Set the cells that a pasted block covers, as one edit. If one is refused, none is set."""

    def set_all(draft: Draft) -> None:
        try:
            for cell in cells:
                cell.apply(draft, language)
        except StaleEditError as stale:
            raise ConflictError(*stale.problems) from None  # there is no one cell to choose in

    return apply(set_all)


@router.post("/pipes")
def add_pipe(
    apply: Apply,
    language: Lang,
    start: Annotated[str, Form(alias="from")] = "",
    end: Annotated[str, Form(alias="to")] = "",
    length_m: FormText = "",
    diameter_mm: FormText = "",
    material: FormText = "",
) -> Response:
    pipe = {"from": start.strip(), "to": end.strip(), "material": material}
    sizes = read_numbers(language, length_m=length_m, diameter_mm=diameter_mm)
    return apply(lambda draft: operations.add_pipe(draft, pipe | sizes))


@router.post("/links")
def add_link(
    apply: Apply,
    language: Lang,
    kind: FormText,
    start: Annotated[str, Form(alias="from")] = "",
    end: Annotated[str, Form(alias="to")] = "",
) -> Response:
    return apply(lambda draft: starters.add_link(draft, kind, start.strip(), end.strip(), language))


@router.post("/nodes")
def add_node(apply: Apply, node_id: Annotated[str, Form(alias="id")] = "") -> Response:
    return apply(lambda draft: operations.add_element(draft, "nodes", {"id": node_id}))


@router.post("/materials")
def add_material(apply: Apply, language: Lang, material: FormText) -> Response:
    return apply(lambda draft: starters.add_material(draft, material, language))


@router.post("/sources")
def add_source(apply: Apply, language: Lang, kind: FormText, node: FormText = "") -> Response:
    return apply(lambda draft: starters.add_source(draft, kind, node.strip(), language))


@router.post("/power-cuts")
def add_power_cuts(
    apply: Apply,
    language: Lang,
    target: FormText,
    times_a_year: FormText = "",
    duration_h: FormText = "",
) -> Response:
    key, path = parse_target(target)
    cuts = read_numbers(language, times_a_year=times_a_year, duration_h=duration_h)
    return apply(lambda draft: operations.set_field(draft, key, path, cuts))


def _figures(
    language: Lang,
    rate: Annotated[str, Form(alias="failure_rate_per_h")] = "",
    per: Annotated[Literal["number", "per_year"], Form()] = "number",
    repair_h: FormText = "",
    length_m: FormText = "",
    diameter_mm: FormText = "",
    count: FormText = "",
) -> dict[str, Any]:
    """Return the numbers typed into a form that adds a structure or a part, without empty ones."""
    figures = read_numbers(
        language, repair_h=repair_h, length_m=length_m, diameter_mm=diameter_mm, count=count
    )
    with at_field("failure_rate_per_h"):
        rate_per_h = read_cell(rate, per, language)
    return figures if rate_per_h is None else figures | {"failure_rate_per_h": rate_per_h}


Figures = Annotated[dict[str, Any], Depends(_figures)]


@router.post("/facilities")
def add_facility(
    apply: Apply, language: Lang, figures: Figures, kind: FormText, node: FormText = ""
) -> Response:
    return apply(lambda draft: starters.add_facility(draft, kind, node.strip(), figures, language))


@router.post("/cooling-elements")
def add_cooling_element(
    apply: Apply,
    language: Lang,
    figures: Figures,
    kind: FormText,
    name: Annotated[str, Form(alias="id")] = "",
    material: FormText = "",
) -> Response:
    given = figures | {"material": material}
    return apply(
        lambda draft: starters.add_cooling_element(draft, kind, name.strip(), given, language)
    )


@router.post("/circuits")
def add_circuit(
    apply: Apply, element: FormText, name: Annotated[str, Form(alias="id")] = ""
) -> Response:
    circuit = {"id": name, "elements": [element]}
    return apply(lambda draft: operations.add_element(draft, "circuits", circuit))


@router.post("/circuit-elements")
def extend_circuit(apply: Apply, target: FormText, element: FormText) -> Response:
    """Append an element to a cooling circuit."""
    key, path = parse_target(target)
    return apply(lambda draft: operations.append_item(draft, key, path, element))


@router.post("/parts")
def add_part(apply: Apply, figures: Figures, target: FormText, name: FormText = "") -> Response:
    """Add a part to a structure. With a length the part is a pipe, and its rate is per km."""
    key, path = parse_target(target)
    part = {"name": name, **figures}
    if "length_m" in part:
        part["failure_rate_per_km_h"] = part.pop("failure_rate_per_h", None)
    return apply(lambda draft: operations.append_item(draft, key, path, part))
