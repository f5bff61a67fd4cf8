"""Solve the moments that a design must serve: the peak hour, the quietest, and each fire."""

import math
from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace

import numpy as np

from app.calculation.epanet.network import PumpLink, ValveLink
from app.calculation.epanet.toolkit import Floats
from app.calculation.hydraulics.conduit import Conduit
from app.calculation.hydraulics.demand import DemandResult
from app.calculation.hydraulics.draws import Draws
from app.calculation.hydraulics.engine.hourly_draws import HourlyDraws
from app.calculation.hydraulics.engine.solver import NO_CONVERGENCE, Solution
from app.calculation.hydraulics.engine.steady import Case, SteadyNetwork, compile_steady
from app.calculation.hydraulics.heads import min_free_heads_m
from app.calculation.hydraulics.tower import full_level_m
from app.calculation.waterworks.cases import Kind
from app.calculation.waterworks.fire import hydrants_of, need_of
from app.calculation.waterworks.regime import Storage
from app.common.errors import InputError, Location
from app.model.network import NONE, spanning_forest
from app.model.project import Project

NEARLY_FULL = 0.95
_TOLERANCE_M = 1e-3
_MAX_BUSY_HOURS = 3
_BUSY_ALLOWANCE_M = 0.05  # the level that they are solved at is that of their last minute


@dataclass(frozen=True, eq=False)
class Moment:
    """The draws at one moment, how full the towers are, and the head that each node needs.

    `needed_m` is −∞ for a node that needs none. `at` is the hydrant's node, or the hour of the day.
    """

    kind: Kind
    draws_l_s: Floats
    needed_m: Floats
    fullness: float = 0.0
    at: int | None = None


class Moments:
    """A project in the engine, with the moments that it must serve.

    Every source and tower of `project` must have its head. `raised_m` lifts some of them.
    """

    def __init__(
        self,
        project: Project,
        conduits: Mapping[int, Conduit],
        draws: Draws,
        demand: DemandResult | None,
        storage: Storage | None = None,
    ) -> None:
        """With `storage`, towers cover the peak, and must serve the pattern's busiest hours too."""
        self.project, self.conduits = project, dict(conduits)
        one_way = not project.simulation.as_in_epanet
        self.compiled = compile_steady(project, conduits, one_way_sources=one_way)
        self._network = SteadyNetwork(self.compiled, _TOLERANCE_M)
        self.raised_m: dict[Location, float] = {}
        self.towers = [at for at in self.compiled.stores if at[0] == "facilities"]
        self.need = need_of(project, demand.population if demand else None)

        self.ground_m = np.array([node.elevation_m for node in project.nodes], float)
        peak_l_s = np.array(draws.node_flows_l_s)
        self.is_consumer = peak_l_s > 0
        feeds = [project.element_at(at).node for at in self.compiled.stores]
        self._is_judged = np.array(spanning_forest(project, feeds).rank) != NONE
        for at in (self.compiled.position[node] for node in feeds):
            self._is_judged[at] = self.is_consumer[at] or bool(project.nodes[at].least_free_head_m)
        needed_m = self._needed_m(np.array(min_free_heads_m(project, draws.node_flows_l_s)))

        hours = HourlyDraws(project, draws, demand.max_day_m3 if demand else 0.0).by_the_clock()
        self.peak = Moment("peak", peak_l_s, needed_m)
        self.least_draw = Moment("least_draw", min(hours, key=np.sum), needed_m, 1.0)
        self.filling = replace(self.least_draw, kind="filling", fullness=NEARLY_FULL)
        self.mean = Moment("mean", np.mean(hours, axis=0), needed_m, 0.5)
        self.busy_hours = self._busy_hours(hours, storage) if storage else []
        is_from_hydrants = self.need and self.need.is_from_hydrants
        self.fires = [self.fire_at(node) for node in hydrants_of(project) if is_from_hydrants]

    @property
    def demanding(self) -> list[Moment]:
        """The moments in which a node may lack head."""
        return [self.peak, *self.busy_hours, *self.fires]

    def fire_at(self, hydrant: int, flow_l_s: float | None = None) -> Moment:
        """Return a fire at the peak hour, which takes the project's fire flow or else this one."""
        assert self.need
        draws_l_s, is_served = self.peak.draws_l_s.copy(), self.is_consumer.copy()
        draws_l_s[hydrant] += self.need.flow_l_s if flow_l_s is None else flow_l_s
        is_served[hydrant] = True
        needed_m = self._needed_m(np.where(is_served, self.need.fire.least_free_head_m, 0.0))
        if not math.isnan(ground_m := self.ground_m[hydrant]):
            needed_m[hydrant] = ground_m + self.need.fire.least_free_head_m
        return Moment("fire", draws_l_s, needed_m, at=hydrant)

    def solve(
        self, moment: Moment, stopped: Collection[Location] = (), started: Collection[Location] = ()
    ) -> Solution:
        """Solve a moment, or raise `InputError`. `started` are standby sources that run."""
        network, stores = self.compiled.network, self.compiled.stores
        levels_m = {at: network.elevation_m(stores[at]) + m for at, m in self.raised_m.items()}
        for at in self.towers if moment.fullness else ():
            tower = self.project.element_at(at)
            above_m = moment.fullness * (full_level_m(tower) - tower.head_m)
            levels_m[at] = levels_m.get(at, tower.head_m) + above_m
        case = Case(moment.draws_l_s, stopped=stopped, started=started, levels_m=levels_m)
        solution = self._network.solve(case)
        if not solution.has_converged:
            raise InputError(NO_CONVERGENCE)
        return solution

    def spare_m(self, moment: Moment, solution: Solution | None = None) -> Floats:
        """Return each node's head above what it needs. It is infinite where none is needed."""
        heads_m = (solution or self.solve(moment)).heads_m
        return heads_m[: len(moment.needed_m)] - moment.needed_m

    def inflow_l_s(self, solution: Solution, location: Location) -> float:
        """Return the flow from a source or a tower into the network."""
        return solution.flows_l_s.item(self.compiled.gates[location])

    def resize(self, pipe: int, conduit: Conduit) -> None:
        self.conduits[pipe] = conduit
        self._network.resize(pipe, conduit)

    def zone_of(self, locations: Collection[Location]) -> list[int]:
        """Return the nodes whose heads follow these feeds: those with no pump or valve between."""
        network = self.compiled.network
        onward: list[list[int]] = [[] for _ in network.nodes]
        for link in network.links:
            is_regulating = isinstance(link, ValveLink) and link.control in ("PRV", "FCV")
            if not (link.is_closed or is_regulating or isinstance(link, PumpLink)):
                onward[link.start].append(link.end)
                onward[link.end].append(link.start)
        zone = [self.compiled.position[self.project.element_at(at).node] for at in locations]
        seen = set(zone)
        for node in zone:
            zone += (other for other in onward[node] if not (other in seen or seen.add(other)))  # type: ignore[func-returns-value]
        return [node for node in zone if node < len(self.project.nodes)]

    def _needed_m(self, free_m: Floats) -> Floats:
        return np.where(self._is_judged & ~np.isnan(self.ground_m), self.ground_m + free_m, -np.inf)

    def _busy_hours(self, hours: list[Floats], storage: Storage) -> list[Moment]:
        """Return the hours in which the hourly pattern draws more than the design's peak.

        The two come from different tables, and a design that served only α·β would fall short when
        it is simulated. The tank is then as full as the day's balance leaves it.
        """
        day, volume_m3 = storage.day, sum(storage.volumes_m3.values())
        busy = [h for h, l_s in enumerate(hours) if l_s.sum() > 1.001 * self.peak.draws_l_s.sum()]
        moments = []
        for hour in sorted(busy, key=lambda h: -hours[h].sum())[:_MAX_BUSY_HOURS]:
            held_m3 = min(day.stored_percent[hour - 1], day.stored_percent[hour]) * day.day_m3 / 100
            fullness = max(1 - (day.regulating_m3 - held_m3) / volume_m3, 0.0)
            moments.append(
                Moment(
                    "busy_hour", hours[hour], self.peak.needed_m - _BUSY_ALLOWANCE_M, fullness, hour
                )
            )
        return moments
