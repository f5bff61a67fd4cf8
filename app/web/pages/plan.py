"""The Plan tab: the plan with its side panel, and the tables of pipes, nodes and materials."""

from dataclasses import dataclass
from typing import Any, Literal

from fastapi import APIRouter, Response
from pydantic_core import to_json

from app.calculation.reliability.chains import direction_chain
from app.calculation.reliability.detailed.burst import Burst, burst_of
from app.calculation.reliability.detailed.wording import valve_name
from app.common.i18n import Text
from app.documents.figures import overlays
from app.documents.figures.diagram import diagram_along, diagram_of
from app.documents.figures.diagram_plot import common_scale, plot_diagram
from app.documents.figures.layout import plan_points
from app.documents.figures.plan import plan_of
from app.documents.figures.plotly_style import Figure
from app.model.geometry import is_to_scale
from app.model.network import edges_at_nodes
from app.model.review import review
from app.web.paging import Paged, picked_row
from app.web.workspace import OpenWorkspace, Workspace

router = APIRouter(prefix="/projects/{project_id}/plan")

Colouring = Literal["mtbf", "mttr", "outage", "length", "diameter", "flow", "free_head"]

COLOURINGS: dict[Colouring, Text] = {
    "mtbf": Text("T, h"),
    "mttr": Text("Time to restore, h"),
    "outage": Text("Outage caused, min a year"),
    "length": Text("Length, m"),
    "diameter": Text("Diameter, mm"),
    "flow": Text("Flow, l/s"),
    "free_head": Text("Free head, m"),
}
_INPUT_COLOURINGS: tuple[Colouring, ...] = ("length", "diameter")
_PANEL_AXIS_PX = 210


@dataclass(frozen=True)
class SupplyPath:
    """The path from the source to the picked node: its edges' row ids, and its diagram."""

    rows: list[str]
    title: Text
    figure: Figure


@router.get("")
def plan_tab(
    workspace: OpenWorkspace,
    pager: Paged,
    table: Literal["pipes", "nodes", "links", "materials"] = "pipes",
    panel: Literal["selection", "review", "underlay"] = "selection",
    colour: Colouring = "mtbf",
    node: str | None = None,
) -> Response:
    """Show the Plan tab.

    The panel shows the pipe or node in the slot `at`, or else the `node` with that id.
    """
    project, picked = workspace.project, picked_row(workspace, pager.at, node)
    is_node = picked is not None and picked.cells.key.section == "nodes"
    way = _supply_path_to(workspace, picked.element.id) if picked and is_node else None
    burst = (
        burst_of(project, picked.position)
        if picked and not is_node and workspace.analysis.reliability
        else None
    )
    return workspace.render(
        "plan",
        "plan/tab",
        table=table,
        listed=pager.of(workspace, table),
        panel=panel,
        colour=colour,
        colourings={key: COLOURINGS[key] for key in _INPUT_COLOURINGS}
        if workspace.are_results_withheld
        else COLOURINGS,
        picked=picked,
        is_to_scale=is_to_scale(project),
        way=way,
        burst=burst,
        valve_name=valve_name,
        lit=_highlighted(workspace, way, burst),
        edges_at=edges_at_nodes(project) if is_node else None,
        findings=review(project, plan_points(project)) if panel == "review" else None,
    )


@router.get("/network")
def network(workspace: OpenWorkspace, colour: Colouring = "mtbf") -> Response:
    """Return the network's drawing as JSON.

    It is separate from the page, so that picking an element does not send the whole network again.
    """
    plan = plan_of(workspace.document, _overlay(workspace, colour), workspace.language)
    revision = workspace.access.stored.revision
    body = to_json(plan | {"revision": revision, "underlay": _underlay(workspace)})
    return Response(body, media_type="application/json")


def _overlay(workspace: Workspace, colour: Colouring) -> overlays.Overlay:
    match colour:
        case "mtbf" | "mttr" | "outage" if workspace.analysis.reliability is None:
            return overlays.Overlay(pipe_labels=overlays.by_length(workspace.project).pipe_labels)
        case "mtbf":
            return overlays.by_mtbf(workspace.analysis.reliability)
        case "mttr":
            return overlays.by_mttr(workspace.analysis.reliability)
        case "outage":
            return overlays.by_outage(workspace.analysis.detailed)
        case "length":
            return overlays.by_length(workspace.project)
        case "diameter":
            return overlays.by_diameter(workspace.project)
        case "flow":
            return overlays.by_flow(workspace.analysis.design)
    return overlays.by_free_head(workspace.analysis.design)


def _underlay(workspace: Workspace) -> dict[str, Any] | None:
    if (underlay := workspace.project.underlay) is None:
        return None
    width_m, height_m = (px * underlay.pixel_m for px in (underlay.width_px, underlay.height_px))
    return {
        "url": f"{workspace.url}/underlay/{underlay.image}",
        "corners": [(underlay.x, underlay.y), (underlay.x + width_m, underlay.y + height_m)],
        "opacity": underlay.opacity_percent / 100,
    }


def _supply_path_to(workspace: Workspace, node: str) -> SupplyPath | None:
    if (result := workspace.analysis.reliability) is None or not (path := result.path_to(node)):
        return None
    title = Text("Direction {name}", name=result.direction_name(result.nodes[node]))
    written, textbook = workspace.language.plain(title), workspace.analysis.textbook
    diagram = (
        diagram_of(written, direction_chain(textbook, node))
        if textbook
        else diagram_along(written, result, node)
    )
    scale = common_scale(
        diagram.points, result.norm, axis_px=_PANEL_AXIS_PX, logarithmic=not textbook
    )
    figure = plot_diagram(diagram, scale, result.norm, workspace.language)
    return SupplyPath(
        [_row_id(workspace, edge.section, edge.id) for edge, _ in path], title, figure
    )


def _highlighted(workspace: Workspace, way: SupplyPath | None, burst: Burst | None) -> list[str]:
    """Return the row ids that the plan highlights. A valve to close is "edge's row id/end"."""
    if burst is None:
        return way.rows if way else []
    return [
        *(_row_id(workspace, edge.section, edge.id) for edge in burst.shut),
        *(_row_id(workspace, "nodes", node) for node in burst.dry),
        *(f"{_row_id(workspace, v.edge.section, v.edge.id)}/{v.end}" for v in burst.valves),
    ]


def _row_id(workspace: Workspace, section: str, element_id: str) -> str:
    return f"{section}/{workspace.document.key_of(section, element_id).slot}"
