"""Say in the user's words what a simulation found, and what went wrong in it."""

from collections.abc import Iterator, Sequence

import numpy as np

from app.calculation.hydraulics.engine.switching import about_rules
from app.calculation.simulation.result import Simulation
from app.common.errors import Problem
from app.common.i18n import Fixed, Listing, Text

_NOTICEABLE_H = 0.005

UNSOUND = Text("The flows did not converge at some times, so no conclusion can be drawn.")


def short_of_water(simulation: Simulation) -> list[int]:
    """Return the consumers that are short of water at some time, the worst first."""
    return [n for n in simulation.consumers if simulation.nodes.hours_short[n] > _NOTICEABLE_H]


def conclusion(simulation: Simulation) -> Text:
    """Say whether every consumer has water at the head that it needs all the time."""
    if short := short_of_water(simulation):
        return Text(
            "Consumers short of water: {count} of {all}. Node {id} is short for longest: {short} h"
            " of {hours}.",
            count=len(short),
            all=len(simulation.consumers),
            id=simulation.project.nodes[short[0]].id,
            short=Fixed(simulation.nodes.hours_short[short[0]], 2),
            hours=simulation.hours,
        )
    if not simulation.is_sound:
        return UNSOUND
    if not (simulation.consumers and simulation.hours):
        return Text("No water is drawn in this time.")
    if _under_suction(simulation):
        return Text(
            "No consumer lacks head, but only if water passes the nodes where the pressure is"
            " negative."
        )
    return Text(
        "Every consumer has its water, at its least free head or more, for all {hours} h.",
        hours=simulation.hours,
    )


def warnings(simulation: Simulation) -> list[Problem]:
    """Return all that went wrong, or that makes the results doubtful."""
    return [
        *_about_convergence(simulation),
        *_about_nodes(simulation),
        *_about_towers(simulation),
        *_about_pumps(simulation),
        *about_rules(simulation.project),
    ]


def _under_suction(simulation: Simulation) -> list[int]:
    """Return the nodes whose pressure is negative at some time, though they are not cut off."""
    lowest_m = (simulation.free_head_m(n, m) for n, m in enumerate(simulation.nodes.min_heads_m))
    is_ever_fed = np.logical_not(simulation.hourly.is_cut_off.all(axis=0))
    return [n for n, free_m in enumerate(lowest_m) if (free_m or 0) < -0.005 and is_ever_fed[n]]


def _about_convergence(simulation: Simulation) -> Iterator[Problem]:
    if times_h := simulation.unconverged_h:
        message = Text(
            "The flows did not converge in these hours, so the results from then on are uncertain:"
            " {hours}. Look for valves or pumps whose settings work against each other.",
            hours=Listing(sorted({int(time_h) for time_h in times_h})),
        )
        yield Problem(message, ("simulation",))
    elif error_m3 := simulation.balance.error_m3:
        message = Text(
            "The engine left {volume} m³ of water unaccounted for, so the results are uncertain."
            " Try a shorter step.",
            volume=Fixed(error_m3, 1),
        )
        yield Problem(message, ("simulation", "step_min"))


def _about_nodes(simulation: Simulation) -> Iterator[Problem]:
    nodes, totals = simulation.project.nodes, simulation.nodes

    def at_nodes(found: Sequence[int], message: Text) -> Iterator[Problem]:
        if found:
            names = Listing([nodes[node].id for node in found])
            yield Problem(Text(message.template, nodes=names), ("nodes", found[0]))

    yield from at_nodes(
        [node for node in simulation.consumers if totals.hours_cut_off[node] > _NOTICEABLE_H],
        Text(
            "At times no open way leads to these consumers from a source or from a tower with"
            " water in it: {nodes}."
        ),
    )
    yield from at_nodes(
        _under_suction(simulation),
        Text(
            "At times the pressure is negative at these nodes: {nodes}. The pipes would run empty"
            " there, so less water would pass them than is shown."
        ),
    )
    limit_m = simulation.project.hydraulics.most_free_head_m + 0.005
    yield from at_nodes(
        [
            n
            for n in simulation.consumers
            if (simulation.free_head_m(n, totals.max_heads_m[n]) or 0) > limit_m
        ],
        Text("At times the free head is above its greatest at these nodes: {nodes}."),
    )


def _about_towers(simulation: Simulation) -> Iterator[Problem]:
    emptied = [tower for tower in simulation.towers if tower.hours_empty > _NOTICEABLE_H]
    if emptied:
        first = min(emptied, key=lambda tower: tower.first_empty_h or 0.0)
        message = Text(
            "These towers run empty, the first after {first} h: {towers}.",
            first=Fixed(first.first_empty_h or 0.0, 1),
            towers=Listing([tower.id for tower in emptied]),
        )
        yield Problem(message, first.location)
    volumes_m3 = simulation.hourly.tower_volumes_m3
    # A tower starts full, so the first day may lose water that later days do not.
    day_before = max(simulation.hours - 24, 0)
    falling = [
        tower
        for index, tower in enumerate(simulation.towers)
        if simulation.hours >= 24
        and tower not in emptied
        and volumes_m3[day_before, index] - volumes_m3[-1, index] > 0.1 * tower.volume_m3
    ]
    if falling:
        message = Text(
            "These towers end the last day with less water than they began it, so they may run"
            " empty"
            " later. Simulate for longer to see: {towers}.",
            towers=Listing([tower.id for tower in falling]),
        )
        yield Problem(message, falling[0].location)


def _about_pumps(simulation: Simulation) -> Iterator[Problem]:
    flows_l_s = zip(simulation.pumps, simulation.hourly.pump_flows_l_s.T, strict=True)
    if flooded := [pump for pump, by_hour in flows_l_s if by_hour.min() < -0.005]:
        message = Text(
            "At times water flows back into these sources, as EPANET allows: {sources}.",
            sources=Listing([pump.id for pump in flooded]),
        )
        yield Problem(message, flooded[0].location)
    for pump in simulation.pumps:
        if pump.hours_unable_to_lift > _NOTICEABLE_H:
            message = Text(
                "For {hours} h “{pump}” is on but gives no water, since it would have to lift"
                " more than its curve reaches.",
                hours=Fixed(pump.hours_unable_to_lift, 1),
                pump=pump.id,
            )
            yield Problem(message, (*pump.location, "curve"))
        if pump.hours_beyond_curve > _NOTICEABLE_H:
            message = Text(
                "For {hours} h “{pump}” works beyond the end of its curve, where a real pump"
                " overloads or cavitates.",
                hours=Fixed(pump.hours_beyond_curve, 1),
                pump=pump.id,
            )
            yield Problem(message, (*pump.location, "curve"))
