"""Find who is served where: the consumers, their residents and their mean draws.

An *item* is an index in the list of all the nodes followed by all the edges.
"""

import math
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import NamedTuple

from app.calculation.hydraulics.balance import balance_of
from app.calculation.hydraulics.demand import assess_demand, demand_of
from app.calculation.hydraulics.draws import distribute
from app.calculation.hydraulics.power import pumps_part_of_the_day
from app.calculation.hydraulics.schedule import Schedule
from app.calculation.hydraulics.tower import regulate
from app.calculation.reliability.detailed.system import System
from app.calculation.waterworks import regime
from app.common.errors import MissingInputError
from app.common.i18n.units import HOURS_A_DAY, M3_H_PER_L_S
from app.model.network import node_positions, spanning_forest
from app.model.project import Project, Tower


class ByItem(NamedTuple):
    """The draw, residents and share of each item. Residents live along the pipes."""

    draws_m3_h: list[float]
    residents: list[float] | None
    shares: list[float]


@dataclass(frozen=True)
class Loads:
    """The consumers' node indices, and the draw and share of every node by index.

    `shares` weigh the supplied nodes in the system's figures: by residents, or else by draws, or
    else each node alike. So closing a loop, which makes more nodes consumers, does not shift them.
    Here the residents of a pipe count at its two ends, and in `by_item` along it.
    """

    consumers: list[int]
    draws_m3_h: list[float]
    shares: list[float]
    by_item: ByItem
    has_draws: bool  # whether any supplied node draws water
    volumes_m3: Mapping[str, float | None]  # that the towers, by id, hold when a failure comes

    @property
    def served(self) -> list[int]:
        """The consumers, and all other nodes with a draw."""
        return sorted({*self.consumers, *(n for n, draw in enumerate(self.draws_m3_h) if draw)})

    def has_reserve(self, tower: Tower) -> bool:
        """Whether a tower can feed consumers for some time.

        A volume counts only if there is a demand by which to turn it into hours.
        """
        if tower.reserve_h is not None:
            return tower.reserve_h > 0
        return bool(self.volumes_m3[tower.id]) and self.has_draws


def loads_of(project: Project, system: System) -> Loads:
    """Return the project's consumers, and what each node and each pipe draws and counts for."""
    count, is_supplied = len(project.nodes), [v in system.supplied for v in system.vertex_of]
    draws_m3_h = [flow_l_s * M3_H_PER_L_S for flow_l_s in Schedule(project).mean_draws_l_s()]
    draws_m3_h += [0.0] * len(project.edges)
    residents = None
    if spread := _residents_spread(project):
        along, population, mean_day_m3 = spread
        shares = [0.0] * count + along + [0.0] * len(project.links)
        # A closed pipe has no water of its own, and its houses are served from its ends.
        shares = _at_nodes(project, shares, [i for i, p in enumerate(project.pipes) if p.closed])
        residents = [share * population for share in shares]
        draws_m3_h = [
            own + share * mean_day_m3 / HOURS_A_DAY
            for own, share in zip(draws_m3_h, shares, strict=True)
        ]
    people, draws, alike = (
        [size * has_water for size, has_water in zip(sizes, is_supplied, strict=False)]
        for sizes in (residents or [], draws_m3_h, [1.0] * count + [0.0] * len(project.edges))
    )
    sizes = next(filter(any, (people, draws, alike)))
    total = math.fsum(sizes)
    by_item = ByItem(draws_m3_h, residents, [size / total for size in sizes])
    lived_along = range(len(project.pipes) if residents else 0)
    node_draws_m3_h, node_shares = (
        _at_nodes(project, values, lived_along)[:count] for values in (draws_m3_h, by_item.shares)
    )
    return Loads(
        _consumers(project, node_draws_m3_h, is_supplied),
        node_draws_m3_h,
        node_shares,
        by_item,
        any(draws),
        _reserves_m3(project),
    )


def _reserves_m3(project: Project) -> dict[str, float | None]:
    """Return the water that each tower holds when a failure comes.

    That is all of it, unless the pumps run only a part of the day. The regulating volume is then
    used up every day, and only the rest can be counted on.
    """
    volumes_m3 = regime.tank_volumes_m3(project)
    if not (any(volumes_m3.values()) and pumps_part_of_the_day(project)):
        return volumes_m3
    demand = demand_of(project)
    balance = balance_of(project, demand)
    working = {index: source.flow_l_s or 1.0 for index, source in enumerate(project.sources)}
    inflow_m3 = regime.hourly_inflow_m3(project, working)
    if not (balance.day_m3 and any(inflow_m3)):
        return volumes_m3
    used_m3 = regulate(project.hydraulics, balance, demand, inflow_m3).regulating_m3
    left = max(1 - used_m3 / sum(filter(None, volumes_m3.values())), 0.0)
    return {tower: volume_m3 and left * volume_m3 for tower, volume_m3 in volumes_m3.items()}


def surplus_m3_h(project: Project, loads: Loads) -> float:
    """Return what the sources can give beyond the mean draw, or infinity if that is not known."""
    if not (project.towers and loads.has_draws):
        return math.inf
    flows_l_s = {i: source.flow_l_s or source.yield_l_s for i, source in enumerate(project.sources)}
    if regime.is_by_tower(project):
        flows_l_s = regime.shared_flows_l_s(project, balance_of(project, demand_of(project)), 0.0)
    if math.inf in flows_l_s.values():
        return math.inf
    given_m3 = math.fsum(regime.hourly_inflow_m3(project, flows_l_s))
    return given_m3 / HOURS_A_DAY - math.fsum(loads.draws_m3_h)


def _at_nodes(project: Project, by_item: list[float], pipes: Collection[int]) -> list[float]:
    """Return values by item, with those of some pipes moved in halves to their ends."""
    values, position = by_item.copy(), node_positions(project) if pipes else {}
    for index in pipes:
        pipe, item = project.pipes[index], len(project.nodes) + index
        values[position[pipe.start]] += values[item] / 2
        values[position[pipe.end]] += values[item] / 2
        values[item] = 0.0
    return values


def _residents_spread(project: Project) -> tuple[list[float], float, float] | None:
    """Return each pipe's share of the residents, the population, and the mean day's volume in m³.

    Residents live along the pipes as their flow is drawn. The result is None if that is unknown.
    """
    if not (project.demand and project.demand.districts):
        return None
    demand = assess_demand(project.demand)
    try:
        flows_l_s = distribute(project, demand).path_flows_l_s
    except MissingInputError:
        return None
    if not demand.peak_flow_l_s:
        return None
    shares = [flow_l_s / demand.peak_flow_l_s for flow_l_s in flows_l_s]
    return shares, demand.population, demand.mean_day_m3


def _consumers(project: Project, draws_m3_h: list[float], is_supplied: list[bool]) -> list[int]:
    """Return the indices of the consumers: the dead ends, and the unsupplied nodes with a draw.

    With loops, or with no dead end, every node with a draw counts, or every node if none has one.
    A source or a tower is no consumer, unless its node has a draw of its own.
    """
    forest = spanning_forest(project, [node.id for node in project.nodes])
    sources = {forest.position[source.node] for source in project.sources}
    feeds = sources | {forest.position[tower.node] for tower in project.towers}
    served = {forest.position[consumer.node] for consumer in project.consumers}
    feeds = {node for node in feeds if not (project.nodes[node].draws or node in served)}
    ends = {node for node, edges in enumerate(forest.degree) if edges == 1} - sources - feeds
    drawing = {node for node, draw in enumerate(draws_m3_h) if draw}
    everyone = set(range(len(project.nodes)))
    if forest.chords or not ends:
        return sorted(
            (ends | drawing if drawing else everyone) - feeds or everyone - sources or everyone
        )
    return sorted(ends | {node for node in drawing if not is_supplied[node]})
