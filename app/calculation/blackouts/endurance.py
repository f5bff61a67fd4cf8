"""Find the longest blackout that full towers carry every consumer through."""

import math
from collections.abc import Collection
from typing import NamedTuple

import numpy as np

from app.calculation.blackouts.cycle import dry_spells, starting_at, with_fields
from app.calculation.hydraulics.engine.hourly_draws import HourlyDraws
from app.calculation.hydraulics.power import HOURS_A_WEEK, pumping_units
from app.calculation.simulation.plant import Plant
from app.calculation.simulation.run import simulate
from app.common.i18n.units import HOURS_A_DAY
from app.model.power import Blackout


class Endurance(NamedTuple):
    """The hours until the first consumer is dry, if the power goes at the worst time of day.

    The hours are infinite, and there is no `first`, if nobody is dry within a week.
    """

    hours: float
    start_h: int
    first: str | None


def endurance_of(plant: Plant, consumers: Collection[str]) -> Endurance:
    """Simulate a blackout from midnight, and again from the hour that uses that water soonest."""
    limited = (at for at, _, unit in pumping_units(plant.project) if unit.covered_h < math.inf)
    project = plant.project.with_changed({at: {"has_generator": False} for at in limited})
    always = (Blackout(start_h=0, duration_h=HOURS_A_DAY),)
    plant = with_fields(
        Plant(project, plant.conduits, plant.draws, plant.max_day_m3, []), blackouts=always
    )
    found = _from(plant, consumers, 0)
    if not 0 < found.hours < math.inf:
        return found
    hourly = HourlyDraws(project, plant.draws, plant.max_day_m3).by_the_clock()
    drawn = np.cumsum([0, *np.tile([draws.clip(0).sum() + 1e-9 for draws in hourly], 9)])
    clock = np.arange(len(drawn))
    lasts_h = np.interp(drawn[:HOURS_A_DAY] + np.interp(found.hours, clock, drawn), drawn, clock)
    worst_h = int((lasts_h - clock[:HOURS_A_DAY]).round(6).argmin())
    return (
        min(found, _from(plant, consumers, worst_h), key=lambda each: each.hours)
        if worst_h
        else found
    )


def _from(plant: Plant, consumers: Collection[str], start_h: int) -> Endurance:
    for hours in (HOURS_A_DAY, HOURS_A_WEEK):
        spells = dry_spells(simulate(starting_at(plant, start_h), hours))
        if firsts := [(spells[node][0][0], node) for node in consumers if node in spells]:
            return Endurance(min(firsts)[0], start_h, min(firsts)[1])
    return Endurance(math.inf, start_h, None)
