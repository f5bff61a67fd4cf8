"""The Hydraulics tab: diameters, heads, the tower, the least cost and the pipe catalogue."""

from typing import Annotated, Any

from fastapi import APIRouter, Query, Response

from app.calculation.hydraulics import heads, verdict
from app.calculation.hydraulics.bill import present_bill
from app.calculation.hydraulics.least_cost import Way
from app.calculation.hydraulics.profile import Profiles
from app.calculation.waterworks.solving import storage_for
from app.common.errors import InputError
from app.common.i18n import Text
from app.documents.figures.hydraulic_plots import plot_profile, plot_tower
from app.documents.figures.overlays import by_free_head
from app.documents.figures.schematic import schematic_of
from app.documents.tables import waterworks_tables
from app.model import pipe_catalogue
from app.model.hydraulics import ILLUSTRATIVE_DRAW_PERCENT
from app.web.paging import Paged, page_of
from app.web.rules import RESULTS
from app.web.workspace import OpenWorkspace, Workspace, needs_results

router = APIRouter(prefix="/projects/{project_id}/hydraulics", dependencies=RESULTS)

PROFILES = 6


def render_view(workspace: Workspace, view: str, **context: Any) -> Response:
    """Render one view of the Hydraulics tab."""
    return workspace.render(
        "hydraulics", f"hydraulics/{view}", view=view, tables=waterworks_tables, **context
    )


@router.get("")
@needs_results("hydraulics")
def diameters_view(workspace: OpenWorkspace, pager: Paged, opened: str | None = None) -> Response:
    """Show the pipes' diameters. `opened` is the pipe whose working is shown."""
    design = workspace.analysis.design
    return render_view(
        workspace,
        "diameters",
        design=design,
        listed=pager.of(workspace, "pipes"),
        opened=opened,
        changes=design.suggested_changes(),
        bill=present_bill(design),
        schematic=schematic_of(workspace.project, by_free_head(design)),
    )


@router.get("/heads")
@needs_results("hydraulics")
def heads_view(
    workspace: OpenWorkspace, pager: Paged, profiles: Annotated[int, Query(ge=1)] = 1
) -> Response:
    """Show the heads at the nodes, and the profiles. `profiles` is the page of profiles."""
    design, figures, has_more = workspace.analysis.design, [], False
    if design.heads and any(head.head_m is not None for head in design.heads.nodes.values()):
        ways = Profiles(design)
        ends, profiles, has_more = page_of(ways.ends(), profiles, PROFILES)
        for end in ends:
            points = ways.to(end)
            name = f"{points[-1].node.id}–{points[0].node.id}"
            title = Text("Direction {name}", name=name)
            figures.append(
                (title, points[-1].head, plot_profile(points, title, workspace.language))
            )
    return render_view(
        workspace,
        "heads",
        design=design,
        conclusion=verdict.about_heads(design),
        least_free_head_m=heads.least_free_head(workspace.project.hydraulics).value,
        free_head_source=heads.FREE_HEAD_SOURCE,
        listed=pager.of(workspace, "nodes"),
        figures=figures,
        profiles=profiles if figures else 1,
        has_more_profiles=has_more,
        schematic=schematic_of(workspace.project, by_free_head(design)),
    )


@router.get("/tower")
@needs_results("hydraulics")
def tower_view(workspace: OpenWorkspace) -> Response:
    design = workspace.analysis.design
    return render_view(
        workspace,
        "tower",
        design=design,
        figure=plot_tower(design.tower, workspace.language) if design.tower else None,
        storage=storage_for(design) if design.tower else None,
        is_illustrative=design.project.hydraulics.hourly_draw_percent == ILLUSTRATIVE_DRAW_PERCENT,
    )


@router.get("/cost")
@needs_results("hydraulics")
def cost_view(workspace: OpenWorkspace, pager: Paged, way: Way = "split") -> Response:
    try:
        found, obstacles = workspace.analysis.least_cost(way), None
    except InputError as refusal:
        found, obstacles = None, refusal.problems
    return render_view(
        workspace,
        "cost",
        design=workspace.analysis.design,
        way=way,
        found=found,
        obstacles=obstacles,
        conclusion=verdict.about_cost(found) if found else None,
        listed=pager.of(workspace, "pipes"),
    )


@router.get("/catalogue")
def catalogue_view(workspace: OpenWorkspace, pager: Paged) -> Response:
    return render_view(
        workspace,
        "catalogue",
        listed=pager.of(workspace, "materials"),
        catalogues=pipe_catalogue.catalogues_of(workspace.project),
        built_in=pipe_catalogue,
    )
