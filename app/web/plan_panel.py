"""Gather what the plan's side panel shows of the selected element, and what the plan highlights."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from app.calculation.reliability.chains import direction_chain
from app.calculation.reliability.detailed.burst import Burst
from app.calculation.reliability.detailed.wording import NOT_BY_PRESSURE, lasting, valve_name
from app.common.i18n import Text
from app.documents.figures import simulation_charts as charts
from app.documents.figures.diagram import diagram_along, diagram_of
from app.documents.figures.diagram_plot import common_scale, plot_diagram
from app.documents.figures.plotly_style import Figure
from app.model.network import edges_at_nodes
from app.model.rule_wording import setting_unit
from app.web.paging import Row
from app.web.workspace import Workspace

if TYPE_CHECKING:
    from app.calculation.simulation.result import Simulation

_PANEL_AXIS_PX = _PANEL_CHART_PX = 210
BURST_WORDS: dict[str, Any] = {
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


def about_selection(workspace: Workspace, picked: Row | None, *, in_time: bool) -> dict[str, Any]:
    """Return the panel's variables. A node has its path of supply, and a pipe its burst.

    Those are left out when the plan is followed `in_time`, and the panel has other charts.
    """
    section = picked.cells.key.section if picked else None
    way = burst = None
    if picked and section == "nodes" and not in_time:
        way = _supply_path_to(workspace, picked.element.id)
    elif picked and section == "pipes" and not in_time and workspace.available.reliability:
        burst = workspace.available.burst(picked.position)
    return {
        "picked": picked,
        "way": way,
        "burst": burst,
        "lit": _highlighted(workspace, way, burst),
        "edges_at": edges_at_nodes(workspace.project) if section == "nodes" else None,
        "setting_unit": setting_unit,
        **BURST_WORDS,
    }


def charts_in_time(
    workspace: Workspace, simulation: "Simulation", picked: Row | None
) -> list[tuple[Text, Figure]]:
    """Return the titles and figures of the selected element through time, or else the towers'."""
    if picked is None:
        shown = [charts.levels_chart(charts.lowest_towers(simulation))] if simulation.towers else []
    elif picked.cells.key.section == "nodes":
        shown = charts.node_charts(simulation, picked.position)
    else:
        before = len(workspace.project.pipes) if picked.cells.key.section == "links" else 0
        shown = [charts.edge_chart(simulation, before + picked.position)]
    hours, language = simulation.hours, workspace.language
    return [(c.title, charts.plot_over_time(c, hours, language, _PANEL_CHART_PX)) for c in shown]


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
