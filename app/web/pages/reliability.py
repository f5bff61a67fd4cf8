"""The Reliability tab: the table of directions, the schematic and the diagrams."""

from dataclasses import dataclass
from typing import Annotated, Literal

from fastapi import APIRouter, Query, Response

from app.calculation.reliability.chains import (
    Group,
    Stage,
    direction_chain,
    rates_by_group_per_h,
    work_chain,
)
from app.calculation.reliability.directions import ModelName, NodeResult
from app.calculation.reliability.norms import CATEGORIES, SERVICE_RULES_2005
from app.calculation.reliability.textbook import TextbookResult
from app.common.i18n import Text
from app.documents.figures.diagram import DiagramPoint, diagram_of
from app.documents.figures.diagram_plot import common_scale, plot_diagram
from app.documents.figures.overlays import by_mtbf
from app.documents.figures.plotly_style import Figure
from app.documents.figures.schematic import schematic_of
from app.web.pages.detailed import detailed_view
from app.web.paging import page_of
from app.web.rules import RESULTS
from app.web.workspace import OpenWorkspace, needs_results

router = APIRouter(dependencies=RESULTS)

ROWS = 25
MAX_DIAGRAMS, DIAGRAMS = 12, 6  # a village's are all on one page, and a town's a few at a time


@dataclass(frozen=True)
class Row:
    """One row of the table of directions."""

    name: str
    direction: NodeResult
    chain: list[Stage]
    rates_per_h: dict[Group, float]

    @property
    def network_length_m(self) -> float:
        """The length of the direction's pipes within the distribution network."""
        return sum(stage.length_m for stage in self.chain if stage.group is Group.NETWORK)


@router.get("/projects/{project_id}/reliability")
@needs_results("reliability")
def reliability_tab(
    workspace: OpenWorkspace,
    direction: str | None = None,
    model: ModelName | None = None,
    scale: Literal["linear", "log"] | None = None,
    order: Literal["norm", "hours"] = "norm",
    page: Annotated[int, Query(ge=1)] = 1,
    diagrams: Annotated[int, Query(ge=1)] = 1,
) -> Response:
    """Show the Reliability tab.

    `direction` is the consumer whose row is open. `diagrams` is the page of diagrams.
    """
    if workspace.analysis.reliability is None:
        return workspace.render("reliability", "not_calculated")
    if (result := workspace.analysis.textbook) is None or model == "detailed":
        return detailed_view(workspace, direction, scale, page, diagrams, order)
    ranked = result.worst_first()
    listed = ranked if len(ranked) > ROWS else list(result.directions)
    consumers = [item.id for item in listed]
    if direction in consumers:
        page = consumers.index(direction) // ROWS + 1
    else:
        direction = None
    shown, page, has_more = page_of(listed, page, ROWS)
    rows = [_row(result, item) for item in shown]
    opened = next((row for row in rows if row.direction.id == direction), None)

    drawn, diagrams, has_more_diagrams = page_of(
        ranked, diagrams, DIAGRAMS if len(ranked) > MAX_DIAGRAMS else MAX_DIAGRAMS
    )
    axes = common_scale(_extremes(result), result.norm, logarithmic=scale == "log")

    def plot(item: NodeResult) -> Figure:
        title = Text("Direction {name}", name=result.direction_name(item))
        diagram = diagram_of(workspace.language.plain(title), direction_chain(result, item.id))
        return plot_diagram(diagram, axes, result.norm, workspace.language)

    return workspace.render(
        "reliability",
        rows=rows,
        groups=[group for group in Group if any(group in row.rates_per_h for row in rows)],
        first_number=(page - 1) * ROWS + 1,
        page=page,
        has_more=has_more,
        is_ranked=listed is ranked,
        opened=opened,
        opened_figure=plot(opened.direction) if opened else None,
        working=work_chain(workspace.project, opened.chain) if opened else None,
        figures=[(item, plot(item)) for item in drawn],
        diagrams=diagrams,
        has_more_diagrams=has_more_diagrams,
        scale=scale or "linear",
        schematic=schematic_of(workspace.project, by_mtbf(result, direction)),
        categories=CATEGORIES,
        service_rules=SERVICE_RULES_2005,
        meets_service_rules=all(SERVICE_RULES_2005.is_met(d.indicators) for d in ranked),
    )


def _row(result: TextbookResult, direction: NodeResult) -> Row:
    chain = direction_chain(result, direction.id)
    return Row(result.direction_name(direction), direction, chain, rates_by_group_per_h(chain))


def _extremes(result: TextbookResult) -> list[DiagramPoint]:
    """Return points that span every direction, so that all pages of diagrams share one scale."""
    at_source = DiagramPoint(0.0, result.source_result.indicators)
    return [at_source, *(DiagramPoint(n.distance_m, n.indicators) for n in result.nodes.values())]
