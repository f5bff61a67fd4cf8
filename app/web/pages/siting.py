"""The page for siting the well: each node's merit, and the directions before and after a move."""

from typing import Annotated

from fastapi import APIRouter, Query, Response

from app.calculation.reliability.chains import direction_chain, work_chain
from app.calculation.reliability.siting import about_sites
from app.common.errors import InputError
from app.documents.figures.overlays import by_site
from app.documents.figures.schematic import schematic_of
from app.model.reshaping import AtNodeSite, Site
from app.web.pages.hydraulics import render_view
from app.web.paging import Paged
from app.web.rules import RESULTS
from app.web.workspace import OpenWorkspace, needs_results

router = APIRouter(dependencies=RESULTS)

DIRECTIONS = 25


@router.get("/projects/{project_id}/hydraulics/site")
@needs_results("hydraulics")
def site_view(
    workspace: OpenWorkspace,
    pager: Paged,
    node: str | None = None,
    source: Annotated[int | None, Query(ge=0)] = None,
) -> Response:
    """Show the source moved to `node`, or by default to the centre of equal reliability.

    Where that rule does not apply, the detailed model tries sites for the `source` with this index.
    """
    listed = pager.of(workspace, "nodes")
    try:
        siting = workspace.analysis.require_siting()
    except InputError as refusal:
        can_try = source is not None and workspace.analysis.reliability
        tried = workspace.analysis.tried_sites(source or 0) if can_try else None
        shown = {"obstacles": refusal.problems, "source": source, "tried": tried}
        return render_view(workspace, "site", siting=None, listed=listed, **shown)

    node = node if node in siting.mtbf_h else None
    site: Site = AtNodeSite(node=node) if node else siting.centre
    before, after = siting.present, siting.result_at(site)
    consumers = dict.fromkeys(d.id for r in (after, before) for d in r.worst_first()[:DIRECTIONS])
    figures = [{d.id: d.indicators for d in result.directions} for result in (before, after)]
    worst_way = work_chain(after.project, direction_chain(after, after.worst.id))
    return render_view(
        workspace,
        "site",
        siting=siting,
        conclusion=about_sites(siting),
        node=node,
        site=site,
        after=after,
        compared=[(name, *(side.get(name) for side in figures)) for name in consumers],
        steps=[*(() if node else siting.steps), *worst_way.steps],
        listed=listed,
        schematic=schematic_of(workspace.project, by_site(siting, node)),
    )
