"""The Cooling tab: circuits with their results, and the elements that they are made of."""

from typing import Literal

from fastapi import APIRouter, Response

from app.calculation.reliability.chains import work_chain
from app.documents.figures.diagram import diagram_of
from app.documents.figures.diagram_plot import common_scale, plot_diagram
from app.web.structure_cards import cards_of
from app.web.workspace import OpenWorkspace

router = APIRouter()


@router.get("/projects/{project_id}/cooling")
def cooling_tab(workspace: OpenWorkspace, scale: Literal["linear", "log"] = "log") -> Response:
    """Show the Cooling tab.

    The scale is logarithmic by default, because a circuit starts with no source to hold its T down.
    """
    project, language, circuits = workspace.project, workspace.language, workspace.analysis.circuits
    diagrams = [diagram_of(language.plain(result.name), result.chain) for result in circuits]
    points = [point for diagram in diagrams for point in (diagram.points[0], *diagram.ordinates)]
    axes = common_scale(points, None, logarithmic=scale == "log") if points else None
    return workspace.render(
        "cooling",
        seasons=[
            (result, plot_diagram(diagram, axes, None, language), work_chain(project, result.chain))
            for result, diagram in zip(circuits, diagrams, strict=True)
            if axes
        ],
        scale=scale,
        cards=cards_of(workspace, "cooling_elements"),
    )
