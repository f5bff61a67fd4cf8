"""Find the pumps' duties and the sources' heads that a project does not give.

Each lifts just enough, at the peak hour, to serve its zone: what lies beyond it, as far as the next
pump, regulating valve or tower. Consumers there get their least free head, and towers their full
level. All draws beyond a tower pass through it, so that the pump can keep it filled.
A source of a set flow gets the head with which that flow still enters a full tower.
A pump in a ring has no zone, since what it lifts can run back to it, so it lifts next to nothing.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from app.calculation.epanet.network import PipeLink, PumpLink, Reservoir, ValveLink
from app.calculation.hydraulics.conduit import Conduit
from app.calculation.hydraulics.engine import feeds
from app.calculation.hydraulics.engine.compiler import Compiled
from app.calculation.hydraulics.engine.solver import Solution
from app.calculation.hydraulics.engine.steady import Case, SteadyNetwork, compile_steady
from app.calculation.hydraulics.heads import min_free_heads_m
from app.calculation.hydraulics.pumps import is_pump_curve
from app.calculation.hydraulics.tower import full_level_m
from app.common.errors import Location, MissingInputError, Problem
from app.common.i18n import Fixed, Text
from app.model.project import Project

_MAX_PASSES = 25
_TOLERANCE_M = 1e-3
_MIN_LIFT_M, _MIN_FLOW_L_S = 1.0, 0.1  # for a pump that nothing needs
_AMPLE_M = 1000.0
_FILLING_MARGIN_M = 0.1  # a tower that is only just reached would never quite fill


class StandIns(NamedTuple):
    """A project with the curves and heads that were found, and a sentence about each."""

    project: Project
    assumed: list[Problem]


@dataclass
class _Unknown:
    """A pump, or else a source's reservoir, and the head that each node of its zone needs."""

    location: Location
    link: int
    needed_m: dict[int, float]


def with_stand_ins(
    project: Project, conduits: Mapping[int, Conduit], draws_l_s: Sequence[float]
) -> StandIns:
    """Give a duty point to each pump that has no curve, and a head to each source that has none."""
    compiled = compile_steady(project, conduits, one_way_sources=True)
    unknowns = list(_unknowns(compiled, draws_l_s))
    if not unknowns:
        return StandIns(project, [])
    towers = {
        compiled.position[project.element_at(location).node]: location
        for location in compiled.gates
        if location[0] == "facilities"
    }
    fillers = [
        unknown
        for unknown in unknowns
        if getattr(project.element_at(unknown.location), "flow_l_s", None)
        and towers.keys() & unknown.needed_m.keys()
    ]
    for filler in fillers:
        _reservoir(compiled, filler).head_m = max(filler.needed_m.values()) + _AMPLE_M
    if others := [unknown for unknown in unknowns if unknown not in fillers]:
        served = {towers[node] for each in others for node in towers.keys() & each.needed_m.keys()}
        _lift_just_enough(compiled, others, Case(draws_l_s, stopped=served))
    if fillers:
        full_m = {at: full_level_m(project.element_at(at)) for at in towers.values()}
        filling = SteadyNetwork(compiled).solve(Case([], levels_m=full_m))
        for filler in fillers:
            outlet_m = float(filling.heads_m[compiled.network.links[filler.link].end])
            _reservoir(compiled, filler).head_m = outlet_m + _FILLING_MARGIN_M
    found = dict(_found(compiled, unknown) for unknown in unknowns)
    assumed = [_about(project, location, fields) for location, fields in found.items()]
    return StandIns(project.with_changed(found), assumed)


def _lift_just_enough(compiled: Compiled, unknowns: Sequence[_Unknown], peak: Case) -> None:
    """Adjust the pumps and sources in passes, since each changes what those after it must lift."""
    plenty_l_s = 10 * sum(abs(flow_l_s) for flow_l_s in peak.draws_l_s) + 1
    for unknown in unknowns:
        link = compiled.network.links[unknown.link]
        if isinstance(link, PumpLink):
            link.curve = ((plenty_l_s, _MIN_LIFT_M),)
        elif isinstance(link, ValveLink) and link.control == "FCV":
            link.setting = plenty_l_s
    for _ in range(_MAX_PASSES):
        solution = SteadyNetwork(compiled).solve(peak)
        change_m = max(_adjust(compiled, unknown, solution) for unknown in unknowns)
        if change_m < _TOLERANCE_M:
            break
    if change_m > _MIN_LIFT_M:
        message = Text("The heads cannot be found until the pumps are given their curves.")
        raise MissingInputError(Problem(message, (*unknowns[0].location, "curve")))


def _reservoir(compiled: Compiled, source: _Unknown) -> Reservoir:
    reservoir = compiled.network.nodes[compiled.stores[source.location]]
    assert isinstance(reservoir, Reservoir)
    return reservoir


def _unknowns(compiled: Compiled, draws_l_s: Sequence[float]) -> Iterator[_Unknown]:
    project, links = compiled.project, compiled.network.links
    wanted = {
        location: index
        for location, index in compiled.pumps.items()
        if isinstance(pump := links[index], PumpLink)
        and pump.is_curve_assumed
        and not pump.is_closed
    } | {
        ("sources", index): compiled.gates["sources", index]
        for index, source in enumerate(project.sources)
        if feeds.given_head_m(project, source) is None
        and not is_pump_curve(source.curve)
        and not source.is_standby
    }
    if wanted:
        zones = _Zones(compiled, draws_l_s)
        for location, index in wanted.items():
            zone = zones.beyond(links[index].end)
            is_in_a_ring = links[index].start in zone
            yield _Unknown(location, index, {} if is_in_a_ring else zones.needs_in(zone))


class _Zones:
    """A finder of what lies beyond a node, and of the heads that are needed there."""

    def __init__(self, compiled: Compiled, draws_l_s: Sequence[float]) -> None:
        project, network, position = compiled.project, compiled.network, compiled.position
        self._needed_m = {
            index: node.elevation_m + free_m
            for index, (node, free_m) in enumerate(
                zip(project.nodes, min_free_heads_m(project, draws_l_s), strict=True)
            )
            if node.elevation_m is not None
        }
        self._full_m = {
            position[tower.node]: full_level_m(tower) + _FILLING_MARGIN_M
            for tower in project.towers
            if tower.head_m is not None
        }
        self._onward: defaultdict[int, list[int]] = defaultdict(list)
        gates = set(compiled.gates.values())
        for index, link in enumerate(network.links):
            if link.is_closed or index in gates:
                continue
            valve = link if isinstance(link, ValveLink) and not link.is_held_open else None
            control = valve and valve.control
            if isinstance(link, PumpLink) or control in ("PRV", "FCV"):
                held_m = network.elevation_m(link.end) + (
                    valve.setting if valve and control == "PRV" else 0.0
                )
                if link.end in self._needed_m:
                    self._needed_m[link.start] = max(self._needed_m.get(link.start, held_m), held_m)
                continue
            self._onward[link.start].append(link.end)
            if not (control == "PSV" or (isinstance(link, PipeLink) and link.has_check_valve)):
                self._onward[link.end].append(link.start)

    def beyond(self, outlet: int) -> set[int]:
        """Return the nodes of the zone that begins at an outlet."""
        zone, waiting = {outlet}, [outlet]
        while waiting:
            node = waiting.pop()
            onward = set() if node in self._full_m else set(self._onward[node]) - zone
            zone |= onward
            waiting += onward
        return zone

    def needs_in(self, zone: set[int]) -> dict[int, float]:
        """Return the head that is needed at each node of a zone."""
        needs_m = self._needed_m | self._full_m
        return {node: needs_m[node] for node in sorted(zone) if node in needs_m}


def _adjust(compiled: Compiled, unknown: _Unknown, solution: Solution) -> float:
    """Raise or lower a pump or a source by what its zone lacks. Return the change in metres."""
    heads_m, network = solution.heads_m, compiled.network
    supplied = (node for node in unknown.needed_m if not solution.is_cut_off[node])
    lack_m = float(max((unknown.needed_m[node] - heads_m[node] for node in supplied), default=0))
    if isinstance(pump := network.links[unknown.link], PumpLink):
        lift_m = max(float(heads_m[pump.end] - heads_m[pump.start]) + lack_m, _MIN_LIFT_M)
        flow_l_s = max(float(solution.flows_l_s[unknown.link]), _MIN_FLOW_L_S)
        (before_l_s, before_m), speed = pump.curve[0], pump.speed
        pump.curve = ((flow_l_s / speed, lift_m / speed**2),)
        return abs(pump.curve[0][1] - before_m) + abs(pump.curve[0][0] - before_l_s)
    reservoir = _reservoir(compiled, unknown)
    before_m = reservoir.head_m
    reservoir.head_m = float(heads_m[pump.end]) + lack_m
    return abs(reservoir.head_m - before_m)


def _found(compiled: Compiled, unknown: _Unknown) -> tuple[Location, dict[str, Any]]:
    if isinstance(pump := compiled.network.links[unknown.link], PumpLink):
        return unknown.location, {"curve": tuple(pump.curve)}
    head_m = compiled.network.elevation_m(compiled.stores[unknown.location])
    return unknown.location, {"head_m": head_m, "head_pattern": None}


def _about(project: Project, location: Location, found: Mapping[str, Any]) -> Problem:
    name = project.element_at(location).id
    if "head_m" in found:
        message = Text(
            "“{source}” has no head, and is assumed to hold {head} m: just enough to serve what"
            " lies beyond it.",
            source=name,
            head=Fixed(found["head_m"], 2),
        )
        return Problem(message, (*location, "head_m"))
    [(flow_l_s, lift_m)] = found["curve"]
    message = Text(
        "“{pump}” has no usable curve, and is assumed to lift {flow} l/s by {lift} m: just enough"
        " to serve what lies beyond it.",
        pump=name,
        flow=Fixed(flow_l_s, 2),
        lift=Fixed(lift_m, 1),
    )
    return Problem(message, (*location, "curve"))
