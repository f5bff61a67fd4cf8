"""The Simulation tab's first view, with its summary, and the plan's hourly frames."""

from typing import Annotated, Any

from fastapi import APIRouter, Query, Request, Response
from pydantic_core import to_json

from app.calculation.hydraulics.schedule import MAX_HOURS
from app.common.errors import InputError
from app.common.i18n import Text
from app.common.i18n.units import HOURS_A_DAY
from app.documents.figures import simulation_charts as charts
from app.documents.figures.plan import frame_of
from app.documents.figures.simulation_overlays import Quantity, at_hour
from app.documents.tables import simulation_tables as tables
from app.services.storage.base import search_key
from app.web.context import Lang
from app.web.downloads import Hours, simulation_workbook
from app.web.paging import ROWS, Page, Paged, page_of
from app.web.results import Analysed
from app.web.rules import RESULTS
from app.web.workspace import OpenWorkspace, needs_results

router = APIRouter(prefix="/projects/{project_id}/simulation", dependencies=RESULTS)

DURATIONS_H = {
    HOURS_A_DAY: Text("a day"),
    3 * HOURS_A_DAY: Text("three days"),
    7 * HOURS_A_DAY: Text("a week"),
    MAX_HOURS: Text("a month"),
}
Hour = Annotated[int, Query(ge=0)]


@router.get("")
@needs_results("simulation")
def simulation_view(
    workspace: OpenWorkspace,
    pager: Paged,
    hours: Hours = HOURS_A_DAY,
) -> Response:
    """Show what a simulation finds for the consumers, the pumps and the towers."""
    from app.calculation.simulation import wording

    durations = DURATIONS_H | {hours: DURATIONS_H.get(hours, Text("{hour} h", hour=hours))}
    shown: dict[str, Any] = {"view": "results", "hours": hours, "durations": durations}
    try:
        simulation = workspace.analysis.simulation(hours)
    except InputError as refusal:
        return workspace.render(
            "simulation", "simulation/obstacles", obstacles=refusal.problems, **shown
        )
    language, towers = workspace.language, charts.lowest_towers(simulation)
    wanted = search_key(pager.search)
    found = [row for row in tables.consumers_of(simulation) if wanted in search_key(row.id)]
    consumers, number, has_more = page_of(found, pager.page, ROWS)
    return workspace.render(
        "simulation",
        "simulation/results",
        simulation=simulation,
        conclusion=wording.conclusion(simulation),
        is_short=bool(wording.short_of_water(simulation)),
        warnings=wording.warnings(simulation),
        levels=charts.plot_over_time(charts.levels_chart(towers), hours, language)
        if towers
        else None,
        runs=charts.plot_runs(simulation, language) if simulation.pumps else None,
        charts=charts,
        tables=tables,
        consumers=consumers,
        listed=Page([], number, has_more, pager.search, "", None),
        **shown,
    )


@router.get("/frame")
def frame(
    workspace: OpenWorkspace,
    hours: Hours = HOURS_A_DAY,
    hour: Hour = 0,
    quantity: Quantity = "free_head",
) -> Response:
    """Return the plan's colours, labels and arrows at one hour, as JSON."""
    overlay = at_hour(workspace.analysis.simulation(hours), min(hour, hours), quantity)
    body = frame_of(workspace.project, overlay, workspace.language)
    body["revision"] = workspace.access.stored.revision
    return Response(to_json(body), media_type="application/json")


@router.get("/table")
def table(
    request: Request, analysis: Analysed, language: Lang, hours: Hours = HOURS_A_DAY
) -> Response:
    """Download the summary and every hour's results as a workbook."""
    return simulation_workbook(request, analysis, hours, language)
