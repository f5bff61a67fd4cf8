"""The Plan tab: the plan with its side panel and its drawer of tables, and the shut-off sheet."""

import re
from contextlib import suppress
from typing import Any, Literal
from urllib.parse import urlencode

from fastapi import APIRouter, Response
from pydantic_core import to_json

from app.calculation import results
from app.calculation.next_steps import NextStep, missing_inputs, next_steps
from app.common.errors import InputError
from app.documents.figures.incident_plans import burst_plans
from app.documents.figures.layout import plan_points
from app.documents.figures.plan import plan_of
from app.documents.formats.street_map import tile_placement
from app.model import coordinate_systems
from app.model.geometry import is_to_scale
from app.model.review import review
from app.web import updates
from app.web.context import services_of
from app.web.paging import Paged, picked_row
from app.web.patches import tag_of
from app.web.plan_panel import BURST_WORDS, about_selection, charts_in_time
from app.web.plan_view import PlanView, Viewed
from app.web.replies import redirect
from app.web.rules import RESULTS
from app.web.templating import static_prefix
from app.web.workspace import OpenWorkspace, Workspace, needs_results

router = APIRouter(prefix="/projects/{project_id}/plan")


@router.get("")
def plan_tab(
    workspace: OpenWorkspace,
    pager: Paged,
    view: Viewed,
    table: Literal["pipes", "nodes", "links", "materials"] | None = None,
    panel: Literal["selection", "review", "underlay", "closed"] = "selection",
    node: str | None = None,
) -> Response:
    """Show the plan, with a `table` in the drawer if one is named.

    The panel shows the element in the slot `at`, or else the `node` with that id, or else what
    the project still needs.
    """
    project, picked = workspace.project, picked_row(workspace, pager.at, node)
    view, revision = view.within(workspace), workspace.access.stored.revision
    drawn = {"colour": view.colour, "case": view.case, "revision": revision}
    network_url = f"{workspace.url}/plan/network?" + urlencode(
        drawn | {"ready": view.is_ready(workspace)}
    )
    if held_tags := updates.held_tags(workspace.request):
        workspace.request.state.plan = network_url, _drawing(workspace, view, held_tags.plan)
    simulated = view.simulation(workspace) if view.is_timed else ()
    simulation = None if isinstance(simulated, tuple) else simulated
    return workspace.render(
        "plan",
        "plan/tab",
        table=table,
        listed=table and pager.of(workspace, table),
        panel=panel,
        view=view,
        network_url=network_url,
        simulation=simulation,
        not_simulated=simulated if isinstance(simulated, tuple) else (),
        timed_charts=charts_in_time(workspace, simulation, picked) if simulation else [],
        steps=_steps(workspace) if panel == "selection" and not picked else [],
        findings=review(project, plan_points(project)) if panel == "review" else None,
        is_to_scale=is_to_scale,
        tile_url=services_of(workspace.request).settings.tile_url,
        coordinate_systems=coordinate_systems,
        **about_selection(workspace, picked, in_time=view.is_timed),
    )


def _steps(workspace: Workspace) -> list[NextStep]:
    """Return what the project still needs, as far as it leads to tabs that the user has."""
    if not workspace.editable:
        return []
    verdict, analysis = workspace.verdict, workspace.last_known
    is_calculated = verdict and not (analysis.pending or analysis.failure)
    steps = (
        next_steps(analysis, verdict)
        if verdict and is_calculated
        else missing_inputs(workspace.project)
    )
    return [step for step in steps if re.split("[/?#]", step.page or "plan")[0] in workspace.tabs]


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
    return workspace.render("plan", "plan/shut_off", **context, **BURST_WORDS)


@router.get("/network")
def network(workspace: OpenWorkspace, view: Viewed) -> Response:
    """Return the network's drawing as JSON.

    It is separate from the page, so that picking an element does not send the whole network again.
    """
    return _drawing(
        workspace, view.within(workspace), workspace.request.headers.get("if-none-match", "")
    )


def _drawing(workspace: Workspace, view: PlanView, held_tag: str) -> Response:
    stored, is_ready = workspace.access.stored, view.is_ready(workspace)
    shown = (
        stored.updated_at,
        view.colour,
        view.case,
        workspace.language.code,
        workspace.are_results_withheld,
    )
    logged = workspace.logged_failures if view.colour == "logged" else None
    tag = tag_of(repr((*shown, logged, stored.revision, is_ready, static_prefix())).encode())
    headers = {"ETag": tag, "Cache-Control": "private, no-cache"}
    if held_tag == tag:
        return Response(status_code=304, headers=headers)
    plan = plan_of(workspace.document, view.overlay(workspace), workspace.language)
    body = to_json(plan | {"revision": stored.revision, **_backgrounds(workspace)})
    # With a line for each element, an update can send only those that have changed.
    lines = body.replace(b'},{"row":', b'},\n{"row":')
    return Response(lines, media_type="application/json", headers=headers)


def _backgrounds(workspace: Workspace) -> dict[str, Any]:
    """Return the picture under the plan, and how a street map would lie there."""
    settings, street_map = services_of(workspace.request).settings, None
    with suppress(InputError):  # a project's file may name a system that is not known
        if settings.tile_url and (placement := tile_placement(workspace.project)):
            street_map = placement | {
                "url": settings.tile_url,
                "attribution": settings.tile_attribution,
            }
    return {"underlay": _underlay(workspace), "street_map": street_map}


def _underlay(workspace: Workspace) -> dict[str, Any] | None:
    if (underlay := workspace.project.underlay) is None:
        return None
    width_m, height_m = (px * underlay.pixel_m for px in (underlay.width_px, underlay.height_px))
    return {
        "url": f"{workspace.url}/underlay/{underlay.image}",
        "corners": [(underlay.x, underlay.y), (underlay.x + width_m, underlay.y + height_m)],
        "opacity": underlay.opacity_percent / 100,
    }
