"""API routes that rank the catalogue of pump-station schemes."""

from typing import Annotated

from fastapi import APIRouter, Query

from app.calculation.reliability.ranking import Criterion, forecast_for, rank_schemes
from app.documents.replies.schemes import RankedSchemes, named_station, ranking_data
from app.model import published
from app.services.projects.analyses import analysis_of
from app.web.api.common import REFUSALS
from app.web.context import Db
from app.web.rules import API_RESULTS, ApiViewer, TokenHolder

router = APIRouter(prefix="/api/v1", tags=["stations"], responses=REFUSALS)

WorkingPumps = Annotated[int | None, Query(ge=1, le=3)]
StandbyPumps = Annotated[int | None, Query(ge=0, le=2)]


@router.get("/stations")
def rank_catalogue(
    _: TokenHolder,
    by: Criterion = "mtbf",
    working: WorkingPumps = None,
    standby: StandbyPumps = None,
) -> RankedSchemes:
    """The same as `vodohin stations --json`: the schemes with the textbook's table 3.4."""
    return ranking_data(rank_schemes(published.STATION_EQUIPMENT, by, working, standby))


@router.get("/projects/{project_id}/stations", dependencies=API_RESULTS)
def rank_for_project(
    db: Db,
    access: ApiViewer,
    station: str | None = None,
    by: Criterion = "mtbf",
    working: WorkingPumps = None,
    standby: StandbyPumps = None,
) -> RankedSchemes:
    """The schemes with one station's equipment, and the project's verdict with each."""
    analysis = analysis_of(db, access.stored)
    chosen = named_station(analysis.project, station)
    forecast = forecast_for(chosen, analysis.textbook)
    return ranking_data(
        rank_schemes(published.equipment_of(chosen), by, working, standby, forecast)
    )
