"""The Reliability tab by the detailed model, with the textbook's figures beside it."""

from fastapi import Response

from app.calculation.reliability.detailed import wording
from app.calculation.reliability.norms import CATEGORIES
from app.common.i18n import Text
from app.documents.figures.diagram import ceiling_of, diagram_along, needs_logarithms
from app.documents.figures.diagram_plot import common_scale, plot_diagram
from app.documents.figures.overlays import by_mtbf
from app.documents.figures.schematic import schematic_of
from app.web.paging import page_of
from app.web.workspace import Workspace

ROWS = 25
DIAGRAMS = 6
PIPES = 10


def detailed_view(
    workspace: Workspace,
    direction: str | None,
    scale: str | None,
    page: int,
    diagrams: int,
    order: str,
) -> Response:
    """Render the Reliability tab for the detailed model.

    `direction` is the consumer whose row is open. `diagrams` is the page of diagrams.
    """
    result, language = workspace.analysis.detailed, workspace.language
    ranked = result.longest_dry_first() if order == "hours" else result.worst_first()
    consumers = [item.id for item in ranked]
    if direction in consumers:
        page = consumers.index(direction) // ROWS + 1
    else:
        direction = None
    rows, page, has_more = page_of(ranked, page, ROWS)
    supplied = [item for item in ranked if item.indicators.is_supplied and item.upstream]
    drawn, diagrams, has_more_diagrams = page_of(supplied, diagrams, DIAGRAMS)
    lines = {
        item.id: diagram_along(
            language.plain(Text("Direction {name}", name=result.direction_name(item))),
            result,
            item.id,
        )
        for item in (*drawn, *(item for item in supplied if item.id == direction))
    }
    figures = {}
    if points := [point for line in lines.values() for point in line.points]:
        ceiling_h = ceiling_of(lines.values())
        scale = scale or ("log" if needs_logarithms(points, ceiling_h) else "linear")
        axes = common_scale(points, result.norm, logarithmic=scale == "log", ceiling_h=ceiling_h)
        figures = {
            node: plot_diagram(line, axes, result.norm, language) for node, line in lines.items()
        }
    return workspace.render(
        "reliability",
        "detailed",
        detailed=result,
        wording=wording,
        rows=rows,
        page=page,
        has_more=has_more,
        opened=direction,
        drawn=drawn,
        figures=figures,
        diagrams=diagrams,
        has_more_diagrams=has_more_diagrams,
        scale=scale,
        lines=result.hours_by_line[:PIPES],
        order=order,
        schematic=schematic_of(workspace.project, by_mtbf(result, direction)),
        categories=CATEGORIES,
    )
