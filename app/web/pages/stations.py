"""A pump station's own page: the ranked catalogue, and one scheme in full."""

from typing import Annotated

from fastapi import APIRouter, Query, Response

from app.calculation.reliability.ranking import Criterion, forecast_for, rank_schemes
from app.calculation.reliability.stations import assess_station
from app.common.errors import NOT_FOUND, InputError, NotFoundError
from app.common.i18n import Text
from app.documents.figures.bar_plots import plot_ranking, plot_shares
from app.model import published, scheme_catalogue
from app.model.editing import schemes
from app.model.editing.document import Key
from app.model.project import STRUCTURE_SECTIONS
from app.model.station import Station
from app.web.workspace import TABS, OpenWorkspace, Workspace

router = APIRouter()


@router.get("/projects/{project_id}/stations/{slot}")
def station_page(
    workspace: OpenWorkspace,
    slot: int,
    by: Criterion = "mtbf",
    working: Annotated[int | None, Query(ge=1, le=3)] = None,
    standby: Annotated[int | None, Query(ge=0, le=2)] = None,
    scheme: int | None = None,
) -> Response:
    """Show a station's page. `scheme` is a catalogue entry to show in place of its own."""
    key, station = _station_at(workspace, slot)
    if scheme is not None and (fault := scheme_catalogue.fault_of(scheme)):
        raise InputError(Text("{subject}: {fault}.", subject=Text("Scheme"), fault=fault))
    present = station.scheme if isinstance(station.scheme, int) else None
    number = scheme or present
    shown = scheme_catalogue.scheme_of(Station(scheme=number) if number else station)
    equipment = published.equipment_of(station)
    forecast = forecast_for(station, workspace.analysis.textbook)
    ranking = outcome = None
    if not workspace.are_results_withheld:
        ranking = rank_schemes(equipment, by, working, standby, forecast)
        outcome = assess_station(shown, equipment)
    return workspace.render(
        TABS[key.section],
        "schemes" if ranking else "scheme_alone",
        structure=station,
        cells=workspace.cells(key),
        query={"by": by, "working": working, "standby": standby},
        ranking=ranking,
        has_outcomes=forecast is not None,
        ranking_figure=ranking
        and plot_ranking(ranking.candidates, by, present, workspace.language),
        present=present,
        entry=scheme_catalogue.entry(number) if number else None,
        scheme=shown,
        outcome=outcome,
        shares_figure=outcome and plot_shares(outcome.shares, workspace.language),
        catalogue=scheme_catalogue,
        schemes=schemes,
    )


def _station_at(workspace: Workspace, slot: int) -> tuple[Key, Station]:
    for section in STRUCTURE_SECTIONS:
        for element in getattr(workspace.project, section):
            key = workspace.document.key_of(section, element.id)
            if key.slot == slot and isinstance(element, Station):
                return key, element
    raise NotFoundError(NOT_FOUND)
