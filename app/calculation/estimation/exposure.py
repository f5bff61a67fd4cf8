"""What was in service, and for how long."""

import calendar
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date

from app.common.errors import InputError, Problem
from app.common.i18n import Text
from app.model.failures import Equipment, Mains
from app.model.project import Pipe, Project, PumpStation
from app.model.scheme_catalogue import scheme_of
from app.model.station import Station

_LONGEST_YEARS = 150


@dataclass(frozen=True)
class Period:
    """Both days are in it."""

    since: date
    until: date

    def __post_init__(self) -> None:
        if not 0 <= (self.until - self.since).days <= 366 * _LONGEST_YEARS:
            message = Text("A period ends after it starts, and lasts at most 150 years.")
            raise InputError(Problem(message, ("until",)))

    @property
    def years(self) -> dict[int, float]:
        """Each calendar year's share that lies inside, so that ten whole years are exactly 10."""
        shares = {}
        for year in range(self.since.year, self.until.year + 1):
            first, last = max(self.since, date(year, 1, 1)), min(self.until, date(year, 12, 31))
            shares[year] = ((last - first).days + 1) / (365 + calendar.isleap(year))
        return shares


@dataclass(frozen=True)
class PipeInventory:
    """With `pipes`, a failure that names its pipe takes its material and size from there."""

    mains: Sequence[Mains]
    units: Mapping[Equipment, float]
    pipes: Mapping[str, Pipe] = field(default_factory=dict)


def inventory_of(project: Project) -> PipeInventory:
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
    mains = [Mains(pipe.material, pipe.diameter_mm, None, pipe.length_m) for pipe in project.pipes]
    return PipeInventory(mains, +units, {label_key(pipe.id): pipe for pipe in project.pipes})


def label_key(label: str) -> str:
    return "".join(label.casefold().replace("–", "-").replace("—", "-").split())


def years_in_service(mains: Mains, years: Mapping[int, float], *, by_age: bool) -> dict[int, float]:
    """`by_age`, a pipe counts from the middle of the year in which it was laid."""
    if not by_age or (laid := mains.laid_year) is None:
        return dict(years)
    return {year: share / (1 + (year == laid)) for year, share in years.items() if year >= laid}
