"""Hold a design in the engine at its peak hour and at its mean draw, for solving failures."""

import math
from collections.abc import Collection, Sequence

import numpy as np

from app.calculation.hydraulics.design import Design
from app.calculation.hydraulics.engine.feeds import limit_to_yields
from app.calculation.hydraulics.engine.solver import NO_CONVERGENCE, Solution
from app.calculation.hydraulics.engine.steady import Case, SteadyNetwork, compile_steady
from app.calculation.hydraulics.heads import MIN_SHARE, min_free_heads_m
from app.calculation.hydraulics.tower import full_level_m
from app.calculation.waterworks.regime import running_shares
from app.calculation.waterworks.solving import with_every_head
from app.common.errors import InputError, Location
from app.common.i18n.units import HOURS_A_DAY, M3_H_PER_L_S
from app.common.lazy import cached_property
from app.model.project import Project
from app.model.simulation import Convergence, SimulationSettings

STILL_L_S = 2e-3
ROUNDING_M = 0.005
_TOLERANCE_M = 0.05  # of Shevelev's losses, summed over all pipes
_ACCURACY = Convergence(accuracy=5e-4)
_FULL_SHARE = 0.99


class SolvedNetwork:
    """A design in the engine, with the heads below which each node is dry or gets less water.

    `nodes_of` has the node of each source and tower, and `levels_m` each tower's lowest level.
    """

    def __init__(self, design: Design, mean_draws_m3_h: Sequence[float]) -> None:
        assert design.draws
        assert design.flows
        self._conduits = design.flows.conduits
        self.project = project = _by_pressure(with_every_head(design))
        self.peak = self._in_the_engine(project)
        self.peak_l_s = np.array(design.draws.node_flows_l_s)
        self.mean_l_s = np.array(mean_draws_m3_h) / M3_H_PER_L_S + np.minimum(self.peak_l_s, 0)
        self.required_m = np.array(min_free_heads_m(project, design.draws.node_flows_l_s))
        self.ground_m = np.array([node.elevation_m for node in project.nodes], float)
        needed_m = self.required_m * (self.peak_l_s > 0)
        self.dry_below_m = self.ground_m + MIN_SHARE**2 * needed_m - ROUNDING_M * (needed_m == 0)
        self.reduced_below_m = self.ground_m + _FULL_SHARE**2 * needed_m - ROUNDING_M
        compiled = self.peak.compiled
        self.nodes_of = {
            at: compiled.position[project.element_at(at).node] for at in compiled.gates
        }
        self.levels_m: dict[Location, float] = {
            at: compiled.network.elevation_m(store)
            for at, store in compiled.stores.items()
            if at[0] == "facilities"
        }
        self.standby = [("sources", i) for i, s in enumerate(project.sources) if s.is_standby]

    @cached_property
    def mean(self) -> SteadyNetwork:
        """The network in which a source of a set flow gives its mean over the whole day."""
        changes: dict[Location, dict[str, float]] = {
            ("sources", index): {"flow_l_s": source.flow_l_s * running_h / HOURS_A_DAY}
            for index, source in enumerate(self.project.sources)
            if source.flow_l_s
            for running_h in [math.fsum(running_shares(self.project, source))]
        }
        return self._in_the_engine(self.project.with_changed(changes))

    def outflows_l_s(self, network: SteadyNetwork, solution: Solution) -> dict[Location, float]:
        """Return the flow from each tower into the network."""
        gates = network.compiled.gates
        return {at: solution.flows_l_s.item(gates[at]) for at in self.levels_m}

    def refill_m3_h(self, towers: Collection[Location], spent: Collection[Location]) -> float:
        """Return the flow into some half-full towers at the mean draw, with nothing broken."""
        half_m = {
            at: (level_m + full_level_m(self.project.element_at(at))) / 2
            for at, level_m in self.levels_m.items()
        }
        try:
            solution = solve(self.mean, Case(self.mean_l_s, (), spent, half_m, self.required_m))
        except InputError:
            return 0.0
        outflows_l_s = self.outflows_l_s(self.mean, solution)
        return -M3_H_PER_L_S * sum(outflows_l_s[at] for at in towers)

    def _in_the_engine(self, project: Project) -> SteadyNetwork:
        one_way = not project.simulation.as_in_epanet
        compiled = compile_steady(
            project, self._conduits, one_way_sources=one_way, convergence=_ACCURACY
        )
        limit_to_yields(compiled)
        return SteadyNetwork(compiled, _TOLERANCE_M)


def solve(network: SteadyNetwork, case: Case) -> Solution:
    """Solve a case that gives no draws to what is cut off, or raise `InputError`."""
    solution = network.solve(case, finds_cut_off=False)
    if not _is_settled(solution) and not _is_settled(solution := network.solve_afresh(case)):
        raise InputError(NO_CONVERGENCE)
    return solution


def _is_settled(solution: Solution) -> bool:
    """Whether the flows converged, or are so near to none that only their rounding still moves."""
    return solution.has_converged or np.abs(solution.flows_l_s).max() < 5 * STILL_L_S


def _by_pressure(project: Project) -> Project:
    """Return a project whose draws fall with the square root of the free head, down to zero."""
    usual = SimulationSettings()
    kept = {key: getattr(usual, key) for key in ("no_draw_head_m", "draw_exponent")}
    return project.model_copy(update={"simulation": project.simulation.model_copy(update=kept)})
