"""Step a plant through time, from one change to the next, and keep what happens."""

from contextlib import suppress
from dataclasses import replace

from app.calculation.hydraulics.engine.hourly_draws import HourlyDraws
from app.calculation.hydraulics.engine.solver import Solver
from app.calculation.hydraulics.engine.switching import add_blackouts
from app.calculation.hydraulics.heads import min_free_heads_m, no_elevations
from app.calculation.hydraulics.pumps import has_constant_power
from app.calculation.hydraulics.schedule import MAX_HOURS
from app.calculation.simulation.plant import Plant, compile_over_time
from app.calculation.simulation.recorder import Recorder
from app.calculation.simulation.result import Simulation
from app.calculation.simulation.towers import TowerState
from app.common import progress
from app.common.errors import InputError, MissingInputError, Problem
from app.common.i18n import Text
from app.common.i18n.units import HOURS_A_DAY, SECONDS_AN_HOUR
from app.model.project import Project

MAX_VALUES = 6_000_000  # hours × elements
MAX_STEPS = 200_000
_TOLERANCE_M = 1e-3
_JOLT_S, _MAX_JOLTS_A_DAY = 5, 100  # more steps than this that are so short are chatter
_MAX_LOST_SHARE = 0.03
_FLOAT_VALVES = Problem(
    Text(
        "EPANET's own way of shutting a full tank breaks down on this network, so each tank is"
        " assumed to have a float valve that throttles its inflow."
    ),
    ("simulation",),
)


def require_feasible(project: Project, hours: int) -> None:
    """Raise `InputError` if a project may not be simulated for this many hours."""
    longest = min(MAX_HOURS, MAX_VALUES // max(len(project.nodes) + len(project.edges), 1))
    if not 0 <= hours <= longest:
        message = Text("This network can be simulated for 0 to {most} hours.", most=longest)
        raise InputError(Problem(message, ("hours",)))


def simulate(plant: Plant, hours: int) -> Simulation:
    """Follow a plant for some hours. Raise `InputError` if that cannot be done.

    A project from EPANET is run exactly as EPANET runs it, unless that breaks down. It does where
    full tanks feed one another: their inlets then open and shut every few seconds, or water
    is made from nothing. A schedule of blackouts is followed from a Monday, with float valves.
    """
    require_feasible(plant.project, hours)
    if plant.project.simulation.as_in_epanet and not plant.project.blackouts:
        with suppress(InputError):
            found = _simulate(plant, hours, as_in_epanet=True)
            is_broken = found.balance.error_m3 > _MAX_LOST_SHARE * found.balance.supplied_m3
            if not (is_broken and plant.project.towers and _has_remedy(plant)):
                return found
        plant = replace(plant, assumed=[*plant.assumed, _FLOAT_VALVES])
    return _simulate(plant, hours, as_in_epanet=False)


def _simulate(plant: Plant, hours: int, *, as_in_epanet: bool) -> Simulation:
    settings = plant.project.simulation
    compiled = compile_over_time(plant, tanks_in_line=as_in_epanet)
    if plant.project.blackouts:
        add_blackouts(compiled, hours)
    # The engine stops at each step of the results, and must stop at every whole hour.
    divides_an_hour = SECONDS_AN_HOUR % round(settings.report_step_min * 60) == 0
    changed = {"duration_h": hours} | ({} if divides_an_hour else {"report_step_min": 60})
    compiled.network.settings = settings.model_copy(update=changed)
    solver = Solver(compiled, _TOLERANCE_M, is_firm=not as_in_epanet)
    draws = HourlyDraws(plant.project, plant.draws, plant.max_day_m3)
    required_m = solver.padded(_required_heads_m(plant, draws.is_consumer.tolist()))
    full_draw_heads_m = required_m if settings.draws == "by_pressure" else None
    towers = [
        TowerState(compiled, solver.engine, at) for at in compiled.stores if at[0] == "facilities"
    ]
    recorder = Recorder(compiled, solver, towers, hours, required_m)
    has_remedy = as_in_epanet and _has_remedy(plant)
    time_s = jolts = 0
    for _ in range(MAX_STEPS):
        wanted_l_s = solver.padded(draws.at(time_s))
        for _ in range(len(towers) + 1):
            for tower in towers:
                tower.set_float_valve()
            solution = solver.solve(wanted_l_s, full_draw_heads_m)
            held = [tower.hold_at_its_limit(solution) for tower in towers]
            if not any(held):
                break
        recorder.observe(time_s, wanted_l_s, solution)
        if not (step_s := solver.engine.advance()):
            return recorder.finish(plant.assumed)
        for tower in towers:
            tower.accumulate(step_s / SECONDS_AN_HOUR)
        time_s += step_s
        progress.report(time_s / SECONDS_AN_HOUR / hours)
        jolts += step_s < min(_JOLT_S, settings.step_min * 30)
        if has_remedy and jolts > _MAX_JOLTS_A_DAY * (1 + time_s / SECONDS_AN_HOUR // HOURS_A_DAY):
            break
    message = Text(
        "The simulation needs too many steps, and stopped at hour {hour}. Take a longer step, or"
        " look for a pump or a valve that its rules switch every few seconds.",
        hour=time_s // SECONDS_AN_HOUR,
    )
    raise InputError(Problem(message, ("simulation", "step_min")))


def _has_remedy(plant: Plant) -> bool:
    """Whether float valves can be used. A pump of constant power cannot be throttled by one."""
    return not any(map(has_constant_power, plant.project.links))


def _required_heads_m(plant: Plant, is_consumer: list[bool]) -> list[float]:
    """Return the free head at which each node gets its full draw."""
    project, settings = plant.project, plant.project.simulation
    groundless = [
        i for i, n in enumerate(project.nodes) if is_consumer[i] and n.elevation_m is None
    ]
    if groundless and not settings.as_in_epanet:
        raise MissingInputError(no_elevations(project, groundless))
    if settings.draws == "by_pressure" and settings.full_draw_head_m:
        return [settings.full_draw_head_m * draws for draws in is_consumer]
    return min_free_heads_m(project, is_consumer)
