"""The Sources tab: sources, and facilities at nodes."""

from fastapi import APIRouter, Response

from app.web.structure_cards import cards_of
from app.web.workspace import OpenWorkspace

router = APIRouter()


@router.get("/projects/{project_id}/sources")
def sources_tab(workspace: OpenWorkspace) -> Response:
    return workspace.render(
        "sources",
        sources=cards_of(workspace, "sources"),
        facilities=cards_of(workspace, "facilities"),
    )
