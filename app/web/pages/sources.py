"""The Sources tab."""

from fastapi import APIRouter, Response

from app.model import published
from app.model.station import EQUIPMENT_KINDS
from app.reliability import symbols
from app.reliability.structures import assess_structure
from app.web.workspace import Opened

router = APIRouter()


@router.get("/projects/{project_id}/sources")
def sources_tab(workspace: Opened) -> Response:
    sources = [
        (source, workspace.cells_of("sources", source.id), assess_structure(source))
        for source in workspace.project.sources
    ]
    return workspace.render(
        "sources",
        sources=sources,
        published=published,
        equipment_kinds=EQUIPMENT_KINDS,
        equipment_symbols=symbols.EQUIPMENT,
    )
