"""Rank the catalogue's pump station schemes, and forecast each one's effect on a project."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal

from app.calculation.reliability.indicators import Indicators
from app.calculation.reliability.norms import Norm
from app.calculation.reliability.stations import assess_station
from app.calculation.reliability.structures import assess_structure
from app.calculation.reliability.textbook import TextbookResult
from app.model import scheme_catalogue
from app.model.equipment import Element
from app.model.project import BoosterStation, PumpStation
from app.model.station import EquipmentKind, Station

Criterion = Literal["mtbf", "mttr", "availability", "valves"]


@dataclass(frozen=True)
class Outcome:
    """A project's worst MTBF and its verdict, if the station had a given scheme."""

    least_mtbf_h: float
    meets_norm: bool


@dataclass(frozen=True)
class Candidate:
    """A catalogue scheme with its indicators and, if there is a forecast, the project's outcome."""

    entry: scheme_catalogue.Entry
    valve_count: int
    indicators: Indicators
    outcome: Outcome | None


@dataclass(frozen=True)
class Ranking:
    """The candidates, best first, and the entries whose schemes the catalogue lacks."""

    candidates: list[Candidate]
    unavailable: list[scheme_catalogue.Entry]


Forecast = Callable[[Indicators], Outcome]

_LESS_IS_BETTER: dict[Criterion, Callable[[Candidate], float]] = {
    "mtbf": lambda candidate: candidate.indicators.failure_rate_per_h,
    "mttr": lambda candidate: round(candidate.indicators.mttr_h, 9),
    "availability": lambda candidate: candidate.indicators.unavailability,
    "valves": lambda candidate: candidate.valve_count,
}


def rank_schemes(
    equipment: Mapping[EquipmentKind, Element],
    by: Criterion = "mtbf",
    working_pumps: int | None = None,
    standby_pumps: int | None = None,
    forecast: Forecast | None = None,
) -> Ranking:
    """Rank the catalogue's schemes for this equipment, optionally filtered by numbers of pumps.

    Of schemes that tie, the one with the greater MTBF comes first, then the one with fewer valves.
    """
    figures = _cached_catalogue_indicators(tuple(equipment.items()))
    candidates, unavailable = [], []
    for entry in scheme_catalogue.entries():
        if working_pumps not in (None, entry.working_pumps):
            continue
        if standby_pumps not in (None, entry.standby_pumps):
            continue
        if entry.scheme is None:
            unavailable.append(entry)
            continue
        indicators = figures[entry.number]
        outcome = forecast(indicators) if forecast else None
        candidates.append(Candidate(entry, entry.scheme.valve_count, indicators, outcome))
    keys = [_LESS_IS_BETTER[criterion] for criterion in (by, "mtbf", "valves")]
    return Ranking(sorted(candidates, key=lambda c: [key(c) for key in keys]), unavailable)


def forecast_for(station: Station, result: TextbookResult | None) -> Forecast | None:
    """Return a function that gives the network's outcome for new indicators of one station.

    Return None if there is no result, or the station is not a pump or booster station.

    The station adds the same to every direction through it. So only two of those can decide the
    verdict, whatever the scheme: the one with the greatest ω, and the one whose Σω·T_B most exceeds
    what its ω allows.
    """
    if result is None or not isinstance(station, PumpStation | BoosterStation):
        return None
    norm, present = result.norm, assess_structure(station).indicators
    is_beyond = result.tree.beyond(station.node)
    through = [result.nodes.indicators(rank) for rank in result.consumers if is_beyond[rank]]
    others = [result.nodes.indicators(rank) for rank in result.consumers if not is_beyond[rank]]
    deciding = [_without(direction, present) for direction in _extremes(through, norm)]
    unchanged = _extremes(others, norm)

    def forecast(new: Indicators) -> Outcome:
        changed = [rest.then(new.failure_rate_per_h, new.mttr_h) for rest in deciding]
        directions = changed + unchanged
        least_mtbf_h = min((direction.mtbf_h for direction in directions), default=math.inf)
        return Outcome(least_mtbf_h, all(map(norm.is_met, directions)))

    return forecast


def _extremes(directions: list[Indicators], norm: Norm) -> list[Indicators]:
    """Return the two directions that decide the verdict: one for MTBF, one for MTTR."""
    if not directions:
        return []
    return [
        max(directions, key=lambda d: d.failure_rate_per_h),
        max(directions, key=lambda d: d.downtime - norm.most_mttr_h * d.failure_rate_per_h),
    ]


def _without(whole: Indicators, part: Indicators) -> Indicators:
    """Take one element out of a series."""
    rate = max(whole.failure_rate_per_h - part.failure_rate_per_h, 0.0)
    return Indicators.of_sums(rate, max(whole.downtime - part.downtime, 0.0))


@lru_cache(maxsize=32)
def _cached_catalogue_indicators(
    equipment: tuple[tuple[EquipmentKind, Element], ...],
) -> dict[int, Indicators]:
    return {
        entry.number: assess_station(entry.scheme, dict(equipment)).indicators
        for entry in scheme_catalogue.entries()
        if entry.scheme
    }
