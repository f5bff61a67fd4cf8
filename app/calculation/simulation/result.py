"""Define the outcome of a simulation: the state at each hour, and totals over all steps."""

from dataclasses import dataclass, field
from typing import NamedTuple

from app.calculation.epanet.toolkit import Flags, Floats
from app.calculation.simulation.age import MeanFlows, mean_ages_h
from app.common.errors import Location, Problem
from app.common.lazy import cached_property
from app.model.project import Project


@dataclass
class Hourly:
    """The state at each whole hour. Rows go by hour, and columns by node, edge, tower or pump.

    `delivered_l_s` includes open outlets, and is negative at an inflow.
    """

    heads_m: Floats
    wanted_l_s: Floats
    delivered_l_s: Floats
    leaked_l_s: Floats
    is_cut_off: Flags
    is_short: Flags
    flows_l_s: Floats
    tower_levels_m: Floats
    tower_volumes_m3: Floats
    pump_flows_l_s: Floats


@dataclass
class NodeTotals:
    """What each node has been through. It is short of water while it lacks the head it needs."""

    min_heads_m: Floats
    max_heads_m: Floats
    wanted_m3: Floats
    delivered_m3: Floats
    hours_short: Floats
    hours_cut_off: Floats


@dataclass
class PumpTotals:
    """The work of a source, a station or a pump. `energy_kwh` is None if its lift is unknown."""

    location: Location
    id: str
    energy_kwh: float | None
    hours: float
    starts: int
    volume_m3: float
    hours_unable_to_lift: float
    hours_beyond_curve: float
    runs_h: list[list[float]]  # each from its start to its stop


@dataclass
class TowerTotals:
    """What a tower has been through. Its levels are counted from its lowest usable one."""

    location: Location
    id: str
    depth_m: float
    volume_m3: float
    hours_empty: float = 0.0
    first_empty_h: float | None = None
    levels: list[tuple[float, float]] = field(default_factory=list)  # hours and m, at every step

    @property
    def min_level_m(self) -> float:
        return min(level_m for _, level_m in self.levels)


class Balance(NamedTuple):
    """Where the water came from and where it went. `stored_m3` is the towers' gain."""

    supplied_m3: float
    delivered_m3: float
    leaked_m3: float
    spilled_m3: float
    stored_m3: float

    @property
    def error_m3(self) -> float:
        """The water that is unaccounted for, or 0 if rounding the times to seconds explains it."""
        supplied_m3, *went_m3 = self
        error_m3 = abs(supplied_m3 - sum(went_m3))
        return error_m3 if error_m3 > max(0.3, 0.003 * max(supplied_m3, *went_m3)) else 0.0


@dataclass(frozen=True)
class Simulation:
    """A project followed through `hours`. `project` includes the stand-ins that `assumed` lists.

    `required_heads_m` are the free heads that the nodes need for their full draws, and
    `unconverged_h` the times whose flows the engine could not balance. With blackouts, `dry` has
    the hours from which other nodes are without water, each with a flag for every node.
    """

    project: Project
    hours: int
    hourly: Hourly
    nodes: NodeTotals
    pumps: list[PumpTotals]
    towers: list[TowerTotals]
    balance: Balance
    required_heads_m: Floats
    unconverged_h: list[float]
    assumed: list[Problem]
    mean_flows: MeanFlows
    dry: list[tuple[float, Flags]]

    @property
    def is_sound(self) -> bool:
        """Whether the engine converged at every step, and neither made water nor lost any."""
        return not (self.unconverged_h or self.balance.error_m3)

    @cached_property
    def consumers(self) -> list[int]:
        """The nodes that ask for water at some time: those longest short of it first."""
        totals = self.nodes
        spare_m = [
            (self.free_head_m(node, head_m) or 0.0) - self.required_heads_m[node]
            for node, head_m in enumerate(totals.min_heads_m.tolist())
        ]
        drawing = ((totals.wanted_m3 > 0) | (self.hourly.wanted_l_s > 0).any(axis=0)).nonzero()[0]
        return sorted(drawing.tolist(), key=lambda node: (-totals.hours_short[node], spare_m[node]))

    @cached_property
    def ages_h(self) -> list[float]:
        """The mean age of the water at each node. It is infinite where the water stands still."""
        return mean_ages_h(self.mean_flows)[: len(self.project.nodes)]

    def short_at(self, hour: int) -> list[int]:
        """Return the nodes that are short of water at a whole hour."""
        return [int(node) for node in self.hourly.is_short[hour].nonzero()[0]]

    def free_head_m(self, node: int, head_m: float) -> float | None:
        """Return a head at a node as a free head, or None if the node has no elevation."""
        ground_m = self.project.nodes[node].elevation_m
        return None if ground_m is None else float(head_m) - ground_m
