"""API routes that follow a project through time."""

from fastapi import APIRouter, Response
from pydantic_core import to_json

from app.common.i18n.units import HOURS_A_DAY
from app.documents.replies.simulation import SimulationFigures, simulation_data
from app.documents.tables.spreadsheets import XLSX
from app.services.projects.analyses import analysis_of
from app.web.api.common import REFUSALS
from app.web.context import Db, Lang
from app.web.downloads import Hours, simulation_workbook
from app.web.rules import API_RESULTS, ApiViewer

router = APIRouter(
    prefix="/api/v1/projects/{project_id}/simulation",
    tags=["simulation"],
    responses=REFUSALS,
    dependencies=API_RESULTS,
)


@router.get("", response_model=SimulationFigures)
def get_simulation(
    db: Db, access: ApiViewer, language: Lang, hours: Hours = HOURS_A_DAY
) -> Response:
    """The same as `vodohin simulate --json`."""
    data = simulation_data(analysis_of(db, access.stored).simulation(hours), language)
    return Response(to_json(data), media_type="application/json")


@router.get("/table", response_class=Response, responses={200: {"content": {XLSX: {}}}})
def get_simulation_table(
    db: Db, access: ApiViewer, language: Lang, hours: Hours = HOURS_A_DAY
) -> Response:
    """The summary and every hour's results as an Excel workbook."""
    return simulation_workbook(analysis_of(db, access.stored), hours, language)
