"""Simulate a schedule of blackouts until one day or week repeats the last."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from app.calculation.blackouts.outcome import TOLERANCE_H, Outcome, TowerLevels
from app.calculation.hydraulics.power import HOURS_A_WEEK, Span, period_h, pumping_units
from app.calculation.simulation.plant import Plant
from app.calculation.simulation.result import Simulation, TowerTotals
from app.calculation.simulation.run import simulate
from app.common import progress
from app.common.errors import Location
from app.common.i18n.units import HOURS_A_DAY
from app.model.power import Blackout

_MAX_RUNS = 12
_SETTLED_SHARE = 2e-3  # of a tower's depth, if it is full or empty at some time
_STILL_SHARE = 2e-5  # and if it is not, so that a slow fall is not taken for a balance
_NONE = Blackout(start_h=0, duration_h=1e-6)  # makes a simulation note who is dry


def outcome_of(plant: Plant, consumers: Sequence[str], usual: Outcome | None = None) -> Outcome:
    """Return the effects of a plant's schedule. Raise `InputError` if it cannot be simulated.

    `usual` is the outcome with no blackouts. It is found here if that is needed.
    """
    found = _outcome(plant, consumers)
    if usual or found.sufferers:
        usual = usual or with_power(plant, consumers)
        hours = {node: usual.hours_a_day(node) for node in usual.dry_for_over(0)}
        return replace(found, usual_hours_a_day=hours)
    return found


def with_power(plant: Plant, consumers: Sequence[str]) -> Outcome:
    """Return the outcome if the power is never off."""
    return _outcome(with_fields(plant, blackouts=(_NONE,)), consumers)


def with_fields(plant: Plant, **fields: Any) -> Plant:
    return replace(plant, project=plant.project.model_copy(update=fields))


def starting_at(plant: Plant, clock_h: float) -> Plant:
    """Return a plant that starts at a time of day with full towers, and draws by pressure."""
    settings = plant.project.simulation
    later_h = (clock_h - settings.start_clock_h) % HOURS_A_DAY
    changed = {
        "start_clock_h": clock_h,
        "pattern_start_h": settings.pattern_start_h + later_h,
        "draws": "by_pressure",
        **{"no_draw_head_m": 0.0, "full_draw_head_m": None, "draw_exponent": 0.5},
    }
    facilities = tuple(
        each.model_copy(update={"start_level_m": None}) if each.kind == "tower" else each
        for each in plant.project.facilities
    )
    return with_fields(plant, simulation=settings.model_copy(update=changed), facilities=facilities)


def dry_spells(run: Simulation) -> dict[str, list[Span]]:
    """Return the times at which each node is without water, by its id. A second is not counted."""
    times_h = [*(time_h for time_h, _ in run.dry), float(run.hours)]
    is_dry = np.array([flags for _, flags in run.dry], np.int8)
    changes = np.diff(is_dry, axis=0, prepend=0, append=0)
    spells: dict[str, list[Span]] = {}
    for node, start, end in np.column_stack(
        [*np.nonzero(changes.T > 0), np.nonzero(changes.T < 0)[1]]
    ).tolist():
        if times_h[end] - times_h[start] > TOLERANCE_H / 20:
            spells.setdefault(run.project.nodes[node].id, []).append((times_h[start], times_h[end]))
    return spells


def _outcome(plant: Plant, consumers: Sequence[str]) -> Outcome:
    project = plant.project
    # A pump that a level starts and stops may never repeat its day, so a whole week is taken.
    has_memory = project.rules or any(unit.follows_tower for _, _, unit in pumping_units(project))
    hours, plant = (
        HOURS_A_WEEK if has_memory else period_h(project.blackouts),
        starting_at(plant, 0),
    )
    with progress.muted():
        for number in range(_MAX_RUNS):
            run = simulate(plant, hours)
            starts = dict(_next_starts(run.towers, is_loose=bool(has_memory and number)))
            if not starts:
                break
            ends = {tower.location: tower.levels[-1][1] for tower in run.towers} | starts
            changes = {at: {"start_level_m": level_m} for at, level_m in ends.items()}
            plant = replace(plant, project=plant.project.with_changed(changes))
    towers = [TowerLevels(tower.id, tower.depth_m, tower.levels) for tower in run.towers]
    return Outcome(
        hours, consumers, dry_spells(run), towers, is_sound=run.is_sound, assumed=run.assumed
    )


def _next_starts(
    towers: Sequence[TowerTotals], *, is_loose: bool
) -> Iterator[tuple[Location, float]]:
    """Yield the level at which to start each tower that did not end as it began.

    One that falls without ever being full will go on so until it runs empty, and is taken there at
    once. If the search `is_loose`, a tower that regains its peak is settled wherever it ends.
    """
    for tower in towers:
        levels_m, depth_m = [level_m for _, level_m in tower.levels], tower.depth_m
        fall_m, lowest_m, half = levels_m[0] - levels_m[-1], min(levels_m), len(levels_m) // 2
        full_m, later_m = depth_m * (1 - _STILL_SHARE), max(levels_m[half:])
        is_at_a_limit = lowest_m < _SETTLED_SHARE * depth_m or later_m > full_m
        if abs(fall_m) <= (_SETTLED_SHARE if is_at_a_limit else _STILL_SHARE) * depth_m:
            continue
        if not (is_loose and later_m >= max(levels_m) - _STILL_SHARE * depth_m):
            is_sinking = fall_m > 0 and max(levels_m) <= full_m
            yield tower.location, levels_m[-1] - lowest_m * is_sinking
