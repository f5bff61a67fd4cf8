"""Work out the exposure to failure: what was in service, and for how long."""

import calendar
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date

from app.common.errors import InputError, Problem
from app.common.i18n import Text
from app.model.failures import Equipment, PipeGroup
from app.model.nodes_and_pipes import Pipe
from app.model.project import Project, PumpStation
from app.model.scheme_catalogue import scheme_of
from app.model.station import Station

_MAX_PERIOD_YEARS = 150


@dataclass(frozen=True)
class Period:
    """A period of observation that includes both its first and its last day."""

    since: date
    until: date

    def __post_init__(self) -> None:
        if not 0 <= (self.until - self.since).days <= 366 * _MAX_PERIOD_YEARS:
            message = Text("A period ends after it starts, and lasts at most 150 years.")
            raise InputError(Problem(message, ("until",)))

    @property
    def years(self) -> dict[int, float]:
        """The share of each calendar year that lies in the period.

        Counting by calendar year makes ten whole years exactly 10.
        """
        shares = {}
        for year in range(self.since.year, self.until.year + 1):
            first, last = max(self.since, date(year, 1, 1)), min(self.until, date(year, 12, 31))
            shares[year] = ((last - first).days + 1) / (365 + calendar.isleap(year))
        return shares


@dataclass(frozen=True)
class PipeInventory:
    """The mains and the units of equipment that are in service.

    `pipes` is keyed by `label_key`. A failure that names one of them takes its missing material and
    diameter from that pipe.
    """

    mains: Sequence[PipeGroup]
    units: Mapping[Equipment, float]
    pipes: Mapping[str, Pipe] = field(default_factory=dict)


def inventory_of(project: Project) -> PipeInventory:
    """List a project's pipes and count its valves, pumps, check valves and wells."""
    units: Counter[Equipment] = Counter()
    units["valve"] = sum(len(edge.valves) for edge in project.edges)
    for link in project.links:
        units["pump" if link.kind == "pump" else "valve"] += 1
    for station in (*project.sources, *project.facilities, *project.cooling_elements):
        for block in scheme_of(station).blocks if isinstance(station, Station) else ():
            units["pump"] += block.equipment.get("pump", 0)
            units["check_valve"] += block.equipment.get("check_valve", 0)
    # A standby well stands idle, and the models have it fail only at work.
    units["well"] = sum(not isinstance(source, PumpStation) for source in project.sources)
    mains = [
        PipeGroup(pipe.material, pipe.diameter_mm, pipe.laid_year, pipe.length_m)
        for pipe in project.pipes
    ]
    return PipeInventory(mains, +units, {label_key(pipe.id): pipe for pipe in project.pipes})


def label_key(label: str) -> str:
    """Normalise a pipe's label for matching: ignore case, spaces and the kind of dash."""
    return "".join(label.casefold().replace("–", "-").replace("—", "-").split())


def years_in_service(
    mains: PipeGroup, years: Mapping[int, float], *, by_age: bool
) -> dict[int, float]:
    """Return the share of each of `years` for which the mains were in service.

    With `by_age`, a pipe counts from the middle of the year in which it was laid.
    """
    if not by_age or (laid := mains.laid_year) is None:
        return dict(years)
    return {year: share / (1 + (year == laid)) for year, share in years.items() if year >= laid}
