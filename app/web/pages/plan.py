"""The Plan tab: the plan with its side panel, and the tables of pipes, nodes and materials."""

from dataclasses import dataclass
from typing import Any, Literal
from urllib.parse import urlencode

from fastapi import APIRouter, Response
from pydantic_core import to_json

from app.calculation import results
from app.calculation.reliability.chains import direction_chain
from app.calculation.reliability.detailed.burst import Burst
from app.calculation.reliability.detailed.wording import NOT_BY_PRESSURE, lasting, valve_name
from app.common.i18n import Text
from app.documents.figures import overlays
from app.documents.figures.diagram import diagram_along, diagram_of
from app.documents.figures.diagram_plot import common_scale, plot_diagram
from app.documents.figures.incident_plans import burst_plans
from app.documents.figures.layout import plan_points
from app.documents.figures.plan import plan_of
from app.documents.figures.plotly_style import Figure
from app.model.geometry import is_to_scale
from app.model.network import edges_at_nodes
from app.model.review import review
from app.web import updates
from app.web.paging import Paged, picked_row
from app.web.patches import tag_of
from app.web.replies import redirect
from app.web.rules import RESULTS
from app.web.templating import static_prefix
from app.web.workspace import OpenWorkspace, Workspace, needs_results

router = APIRouter(prefix="/projects/{project_id}/plan")

Colouring = Literal["mtbf", "mttr", "outage", "length", "diameter", "flow", "free_head", "logged"]

COLOURINGS: dict[Colouring, Text] = {
    "mtbf": Text("T, h"),
    "mttr": Text("Time to restore, h"),
    "outage": Text("Outage caused, min a year"),
    "length": Text("Length, m"),
    "diameter": Text("Diameter, mm"),
    "flow": Text("Flow, l/s"),
    "free_head": Text("Free head, m"),
    "logged": Text("Failures in the log"),
}
_INPUT_COLOURINGS: tuple[Colouring, ...] = ("length", "diameter", "logged")
_PANEL_AXIS_PX = 210
_BURST_WORDS: dict[str, Any] = {
    "valve_name": valve_name,
    "lasting": lasting,
    "NOT_BY_PRESSURE": NOT_BY_PRESSURE,
}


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
    has_burst = picked and not is_node and workspace.available.reliability
    burst = workspace.available.burst(picked.position) if picked and has_burst else None
    overlay_is_ready = _has_results_for(workspace, colour)
    network_url = f"{workspace.url}/plan/network?" + urlencode(
        {"colour": colour, "revision": workspace.access.stored.revision, "ready": overlay_is_ready}
    )
    if held_tags := updates.held_tags(workspace.request):
        workspace.request.state.plan = network_url, _drawing(workspace, colour, held_tags.plan)
    return workspace.render(
        "plan",
        "plan/tab",
        table=table,
        network_url=network_url,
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
        **_BURST_WORDS,
        lit=_highlighted(workspace, way, burst),
        edges_at=edges_at_nodes(project) if is_node else None,
        findings=review(project, plan_points(project)) if panel == "review" else None,
    )


@router.get("/shut-off", dependencies=RESULTS)
@needs_results("plan")
def shut_off_sheet(workspace: OpenWorkspace, at: int | None = None) -> Response:
    """Show, for printing, the valves to close and who loses water if the pipe in a slot bursts."""
    picked = picked_row(workspace, at, None)
    if picked is None or picked.cells.key.section != "pipes":
        return redirect(workspace.request, f"{workspace.url}/plan")
    if workspace.analysis.reliability is None:
        return workspace.render("plan", "not_calculated")
    burst = workspace.analysis.result(results.burst, picked.position)
    plans = burst_plans(workspace.project, burst)
    context = {"pipe": picked.element, "slot": at, "burst": burst, "plans": plans}
    return workspace.render("plan", "plan/shut_off", **context, **_BURST_WORDS)


@router.get("/network")
def network(workspace: OpenWorkspace, colour: Colouring = "mtbf") -> Response:
    """Return the network's drawing as JSON.

    It is separate from the page, so that picking an element does not send the whole network again.
    """
    return _drawing(workspace, colour, workspace.request.headers.get("if-none-match", ""))


def _drawing(workspace: Workspace, colour: Colouring, held_tag: str) -> Response:
    stored, is_ready = workspace.access.stored, _has_results_for(workspace, colour)
    shown = stored.updated_at, colour, workspace.language.code, workspace.are_results_withheld
    logged = workspace.logged_failures if colour == "logged" else None
    tag = tag_of(repr((*shown, logged, stored.revision, is_ready, static_prefix())).encode())
    headers = {"ETag": tag, "Cache-Control": "private, no-cache"}
    if held_tag == tag:
        return Response(status_code=304, headers=headers)
    plan = plan_of(workspace.document, _overlay(workspace, colour), workspace.language)
    body = to_json(plan | {"revision": stored.revision, "underlay": _underlay(workspace)})
    # With a line for each element, an update can send only those that have changed.
    lines = body.replace(b'},{"row":', b'},\n{"row":')
    return Response(lines, media_type="application/json", headers=headers)


def _has_results_for(workspace: Workspace, colour: Colouring) -> bool:
    """Whether the results that a colouring shows are up to date."""
    analysis = workspace.last_known
    if colour in ("flow", "free_head"):
        _ = analysis.design
    elif colour not in _INPUT_COLOURINGS:
        _ = analysis.reliability_by("detailed" if colour == "outage" else None)
    return not (analysis.pending or analysis.failure)


def _overlay(workspace: Workspace, colour: Colouring) -> overlays.Overlay:
    """Return a colouring. Its keys are ids, so it may be from results that are being updated."""
    analysis, project = workspace.last_known, workspace.project
    match colour:
        case "length":
            return overlays.by_length(project)
        case "diameter":
            return overlays.by_diameter(project)
        case "logged":
            return overlays.by_failures(workspace.logged_failures or {})
        case "flow":
            return overlays.by_flow(analysis.design)
        case "free_head":
            return overlays.by_free_head(analysis.design)
    if not (result := analysis.reliability_by("detailed" if colour == "outage" else None)):
        return overlays.Overlay(pipe_labels=overlays.by_length(project).pipe_labels)
    if colour == "outage":
        return overlays.by_outage(analysis.detailed)
    return overlays.by_mtbf(result) if colour == "mtbf" else overlays.by_mttr(result)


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
    if (result := workspace.available.reliability) is None or not (path := result.path_to(node)):
        return None
    title = Text("Direction {name}", name=result.direction_name(result.nodes[node]))
    written, textbook = workspace.language.plain(title), workspace.available.textbook
    diagram = (
        diagram_of(written, direction_chain(textbook, node))
        if textbook
        else diagram_along(written, result, node)
    )
    scale = common_scale(
        diagram.points,
        result.norm,
        axis_px=_PANEL_AXIS_PX,
        logarithmic=not textbook,
        ceiling_h=diagram.ceiling_h,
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
