"""Build the ranking of station schemes as JSON, for `vodohin stations --json` and the API."""

from typing import TYPE_CHECKING, Any

from typing_extensions import TypedDict

from app.calculation.reliability.ranking import Ranking
from app.common.errors import InputError, Problem
from app.common.i18n import Listing, Text
from app.documents.replies.reliability import figures
from app.documents.replies.schema import row_type
from app.documents.tables.result_columns import INDICATORS_IN_JSON, finite
from app.model.project import Project
from app.model.station import Station

if TYPE_CHECKING:
    SchemeFigures = dict[str, Any]
else:
    SchemeFigures = row_type(
        "SchemeFigures",
        INDICATORS_IN_JSON,
        "`worst_mtbf_h` and `meets_norm` tell of the network, if any, with this scheme.",
        scheme=int,
        working_pumps=int,
        standby_pumps=int,
        valves=int,
        worst_mtbf_h=float | None,
        meets_norm=bool | None,
    )


class RankedSchemes(TypedDict):
    schemes: list[SchemeFigures]
    unavailable: list[int]


def ranking_data(ranking: Ranking) -> RankedSchemes:
    """Return the ranked schemes as JSON data, with the numbers of those that are unavailable."""
    return {
        "schemes": [
            {
                "scheme": candidate.entry.number,
                "working_pumps": candidate.entry.working_pumps,
                "standby_pumps": candidate.entry.standby_pumps,
                "valves": candidate.valve_count,
                **figures(candidate.indicators),
                "worst_mtbf_h": finite(outcome.least_mtbf_h) if outcome else None,
                "meets_norm": outcome.meets_norm if outcome else None,
            }
            for candidate in ranking.candidates
            for outcome in [candidate.outcome]
        ],
        "unavailable": [entry.number for entry in ranking.unavailable],
    }


def named_station(project: Project, station_id: str | None) -> Station:
    """Return the pump station with this id, which may be None if the project has just one.

    Raise `InputError` unless exactly one station matches.
    """
    elements = (*project.sources, *project.facilities, *project.cooling_elements)
    stations = [element for element in elements if isinstance(element, Station)]
    found = [station for station in stations if station_id in (None, station.id)]
    if len(found) == 1:
        return found[0]
    message = Text("The project has no pump station.")
    if stations:
        ids = Listing([station.id for station in stations])
        message = Text("Name exactly one of the project's pump stations: {stations}.", stations=ids)
    raise InputError(Problem(message, ("station",)))
