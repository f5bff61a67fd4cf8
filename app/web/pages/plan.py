"""The Plan tab: pipes, nodes and materials beside the schematic."""

from typing import Literal

from fastapi import APIRouter, Response

from app.figures.overlays import by_mtbf
from app.figures.schematic import schematic_of
from app.web.listing import Paged
from app.web.workspace import Opened

router = APIRouter()


@router.get("/projects/{project_id}/plan")
def plan_tab(
    workspace: Opened, pager: Paged, table: Literal["pipes", "nodes", "materials"] = "pipes"
) -> Response:
    return workspace.render(
        "plan",
        table=table,
        listed=pager.of(workspace, table),
        schematic=schematic_of(workspace.project, by_mtbf(workspace.result)),
    )
