"""Find what stops when the power is off, on which grid, and when."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from app.common.errors import Location
from app.common.i18n.units import HOURS_A_DAY
from app.model.power import DAYS, Blackout, PowerCuts, joined
from app.model.project import GivenSource, Project, Source
from app.model.pumping import Pumping

HOURS_A_WEEK = len(DAYS) * HOURS_A_DAY
_MAX_SPRING_HEAD_M = 5.0  # over the ground: a head that a chamber holds without a pump

Span = tuple[float, float]  # the hours of its start and its end


def pumping_units(project: Project) -> Iterator[tuple[Location, str, Pumping]]:
    """Yield each source, pump station and pump, with its location in the project and its id."""
    for section in ("sources", "facilities", "links"):
        for index, unit in enumerate(getattr(project, section)):
            name = unit.id
            if isinstance(unit, Pumping):
                yield (section, index), name, unit


def pumps_part_of_the_day(project: Project) -> bool:
    """Whether the clock stops any working source, so that towers fill and drain far every day."""
    by_clock = (source.clock_hours for source in project.sources if not source.is_standby)
    return any(by_clock) or 0 in project.hydraulics.hourly_inflow


def flows_by_gravity(project: Project, source: Source) -> bool:
    """Whether a source is a spring or an open reservoir, which needs no pump and no power.

    Unless the project says, that is a source which only holds a head near the ground.
    """
    if source.drive:
        return source.drive == "gravity"
    is_pumped = source.curve or source.power_cuts or source.has_generator
    if is_pumped or source.pumping_level_m() is not None or not isinstance(source, GivenSource):
        return False
    ground_m = next(node.elevation_m for node in project.nodes if node.id == source.node)
    if source.head_m is None or ground_m is None:
        return source.head_m is not None and project.simulation.as_in_epanet
    return source.head_m <= ground_m + _MAX_SPRING_HEAD_M


def powered_units(project: Project) -> dict[Location, Pumping]:
    """Return all that needs power to give water, by location."""
    return {
        at: unit
        for at, _, unit in pumping_units(project)
        if not getattr(unit, "closed", False)
        and not (at[0] == "sources" and flows_by_gravity(project, project.element_at(at)))
    }


class Grid(NamedTuple):
    """What one unplanned cut stops together, and the cuts that get through its generators."""

    stopped: list[Location]
    times_a_year: float
    duration_h: float


def grids_of(project: Project) -> list[Grid]:
    """Return each grid that has cuts.

    A pump in line without figures of its own is on the sources' grid: the worst, if they have
    several. Where generators run for a limited time, the weakest decides how many cuts outlast it.
    """
    units = [(at, unit) for at, _, unit in pumping_units(project)]
    if not any(unit.power_cuts for _, unit in units):
        return []
    of_sources = (source.power_cuts for source in project.sources if source.power_cuts)
    usual = max(of_sources, key=_hours_a_year, default=None)
    on_grid: dict[object, list[tuple[Location, Pumping, PowerCuts]]] = {}
    for at, unit in units:
        cuts = unit.power_cuts or (None if at[0] == "sources" else usual)
        needs_power = unit.covered_h < math.inf and getattr(unit, "drive", None) != "gravity"
        if cuts and cuts.times_a_year and needs_power:
            key = cuts.grid or (cuts.times_a_year, cuts.duration_h)
            on_grid.setdefault(key, []).append((at, unit, cuts))
    grids = []
    for members in on_grid.values():
        cuts = max((cuts for _, _, cuts in members), key=_hours_a_year)
        outlasting = math.exp(-min(unit.covered_h for _, unit, _ in members) / cuts.duration_h)
        stopped = [at for at, _, _ in members]
        grids.append(Grid(stopped, cuts.times_a_year * outlasting, cuts.duration_h))
    return grids


def _hours_a_year(cuts: PowerCuts) -> float:
    return cuts.times_a_year * cuts.duration_h


def period_h(blackouts: Sequence[Blackout]) -> int:
    """Return the hours after which a schedule repeats: a day, or a week if it names days."""
    is_weekly = any(0 < len(set(blackout.days)) < len(DAYS) for blackout in blackouts)
    return HOURS_A_WEEK if is_weekly else HOURS_A_DAY


def dark_spans(blackouts: Sequence[Blackout]) -> list[Span]:
    """Return the times without power in one period, in hours from its first midnight.

    Blackouts that touch are joined, also over the period's end, so the last may end beyond it.

    >>> dark_spans([Blackout(start_h=h, duration_h=4) for h in (0, 2, 12, 21)])
    [(12.0, 16.0), (21.0, 30.0)]
    """
    period = period_h(blackouts)
    spans = joined(
        (start_h, start_h + blackout.duration_h)
        for blackout in blackouts
        for day in range(period // HOURS_A_DAY)
        if not blackout.days or DAYS[day] in blackout.days
        for start_h in [(day * HOURS_A_DAY + blackout.start_h) % period]
    )
    while len(spans) > 1 and spans[-1][1] >= spans[0][0] + period:
        spans[-1] = spans[-1][0], max(spans[-1][1], spans[0][1] + period)
        del spans[0]
    return [(start_h, min(end_h, start_h + period)) for start_h, end_h in spans]


def lit_spans(blackouts: Sequence[Blackout]) -> list[Span]:
    """Return the times with power in one period, each from the end of a blackout."""
    dark = dark_spans(blackouts)
    nexts_h = [*(start_h for start_h, _ in dark[1:]), dark[0][0] + period_h(blackouts)]
    return [
        (end_h, next_h) for (_, end_h), next_h in zip(dark, nexts_h, strict=True) if end_h < next_h
    ]


def idle_spans(blackouts: Sequence[Blackout], covered_h: float) -> list[Span]:
    """Return the times in one period at which a pump stands, with a generator for some hours a day.

    The generator takes the same share of each of a day's blackouts, and takes it at the end, when
    the tower has room for the water. A blackout of over a day is covered day by day.
    """
    pieces = [
        (piece_h, min(piece_h + HOURS_A_DAY, end_h))
        for start_h, end_h in dark_spans(blackouts)
        for day in range(math.ceil((end_h - start_h) / HOURS_A_DAY))
        for piece_h in [start_h + day * HOURS_A_DAY]
    ]
    period = period_h(blackouts)
    dark_h = [0.0] * (period // HOURS_A_DAY)
    days = [int(start_h % period // HOURS_A_DAY) for start_h, _ in pieces]
    for day, (start_h, end_h) in zip(days, pieces, strict=True):
        dark_h[day] += end_h - start_h
    return [
        (start_h, start_h + (end_h - start_h) * (1 - covered_h / dark_h[day]))
        for day, (start_h, end_h) in zip(days, pieces, strict=True)
        if covered_h < dark_h[day]
    ]


def repeated(spans: Sequence[Span], period: float, from_h: float, hours: float) -> list[Span]:
    """Return a period's spans over some hours, counted from the moment `from_h` of that period."""
    shifted = (
        (start_h + turn * period - from_h, end_h + turn * period - from_h)
        for turn in range(-2, math.ceil((from_h + hours) / period) + 1)
        for start_h, end_h in spans
    )
    return [
        (max(start_h, 0.0), end_h)
        for start_h, end_h in joined(shifted)
        if end_h > 0 and start_h <= hours
    ]
