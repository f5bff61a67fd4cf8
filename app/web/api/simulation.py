"""API routes that follow a project through time."""

from fastapi import APIRouter, Request, Response

from app.common.i18n.units import HOURS_A_DAY
from app.documents.replies.simulation import SimulationFigures, simulation_json
from app.documents.tables.spreadsheets import XLSX
from app.web.api.common import REFUSALS
from app.web.context import Lang
from app.web.downloads import Hours, simulation_lane, simulation_workbook
from app.web.results import ApiAnalysed
from app.web.rules import API_RESULTS
from app.web.waiting import in_worker

router = APIRouter(
    prefix="/api/v1/projects/{project_id}/simulation",
    tags=["simulation"],
    responses=REFUSALS,
    dependencies=API_RESULTS,
)


@router.get("", response_model=SimulationFigures)
def get_simulation(
    request: Request, analysis: ApiAnalysed, language: Lang, hours: Hours = HOURS_A_DAY
) -> Response:
    """The same as `vodohin simulate --json`."""
    lane = simulation_lane(analysis.project, hours)
    content = in_worker(request, lane, simulation_json, analysis.simulation(hours), language)
    return Response(content, media_type="application/json")


@router.get("/table", response_class=Response, responses={200: {"content": {XLSX: {}}}})
def get_simulation_table(
    request: Request, analysis: ApiAnalysed, language: Lang, hours: Hours = HOURS_A_DAY
) -> Response:
    """The summary and every hour's results as an Excel workbook."""
    return simulation_workbook(request, analysis, hours, language)
