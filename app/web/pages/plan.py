"""The Plan tab: pipes, nodes and materials beside the schematic."""

from typing import Annotated, Literal

from fastapi import APIRouter, Query, Response

from app.figures.schematic import schematic_of
from app.storage.base import search_key
from app.web.workspace import Opened

router = APIRouter()

ROWS = 100


@router.get("/projects/{project_id}/plan")
def plan_tab(
    workspace: Opened,
    table: Literal["pipes", "nodes", "materials"] = "pipes",
    search: str = "",
    page: Annotated[int, Query(ge=1)] = 1,
    at: int | None = None,
) -> Response:
    """`at` is the slot of an element to show, whichever page it is on."""
    wanted = search_key(search.strip()).replace("–", "-")
    keys = [
        key for key, data in workspace.document.section(table) if wanted in search_key(data["id"])
    ]
    slots = [key.slot for key in keys]
    pages = max(1, -(-len(keys) // ROWS))
    page = slots.index(at) // ROWS + 1 if at is not None and at in slots else min(page, pages)
    project = workspace.project
    return workspace.render(
        "plan",
        table=table,
        rows=[workspace.cells(key) for key in keys[(page - 1) * ROWS : page * ROWS]],
        search=search,
        is_searchable=pages > 1 or bool(search),
        page=page,
        has_more=page < pages,
        at=at,
        schematic=schematic_of(project, workspace.result) if project.nodes else None,
    )
