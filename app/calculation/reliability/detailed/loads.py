"""Find who is served where: the consumers, their residents and their mean draws."""

import math
from collections.abc import Collection, Mapping
from dataclasses import dataclass

from app.calculation.hydraulics.demand import assess_demand
from app.calculation.hydraulics.draws import distribute
from app.calculation.hydraulics.schedule import Schedule
from app.calculation.reliability.detailed.system import System
from app.calculation.waterworks.regime import tank_volumes_m3
from app.common.errors import MissingInputError
from app.common.i18n.units import HOURS_A_DAY, M3_H_PER_L_S
from app.model.network import spanning_forest
from app.model.project import Project, Tower


@dataclass(frozen=True)
class Loads:
    """The consumers' node indices, and the draw, residents and share of every node by index.

    `residents` is None without districts. `shares` weigh the supplied nodes in the system's
    figures: by residents, or else by draws, or else each node alike. So closing a loop, which makes
    more nodes consumers, does not shift them.
    """

    consumers: list[int]
    draws_m3_h: list[float]
    residents: list[float] | None
    shares: list[float]
    has_draws: bool  # whether any supplied node draws water
    volumes_m3: Mapping[str, float | None]  # of the towers by id: given, or found by the design

    def has_reserve(self, tower: Tower) -> bool:
        """Whether a tower can feed consumers for some time.

        A volume counts only if there is a demand by which to turn it into hours.
        """
        if tower.reserve_h is not None:
            return tower.reserve_h > 0
        return bool(self.volumes_m3[tower.id]) and self.has_draws


def loads_of(project: Project, system: System) -> Loads:
    """Return the project's consumers, and what each node draws and counts for."""
    supplied = {n for n in range(len(project.nodes)) if system.vertex_of[n] in system.supplied}
    draws_m3_h = [flow_l_s * M3_H_PER_L_S for flow_l_s in Schedule(project).mean_draws_l_s()]
    residents = None
    if spread := _residents_spread(project):
        shares, population, mean_day_m3 = spread
        residents = [share * population for share in shares]
        draws_m3_h = [
            own + share * mean_day_m3 / HOURS_A_DAY
            for own, share in zip(draws_m3_h, shares, strict=True)
        ]
    consumers = _consumers(project, draws_m3_h, supplied)
    people, draws, alike = (
        [size if node in supplied else 0.0 for node, size in enumerate(sizes)]
        for sizes in (residents or [], draws_m3_h, [1.0] * len(project.nodes))
    )
    sizes = next(filter(any, (people, draws, alike)))
    total = math.fsum(sizes)
    return Loads(
        consumers,
        draws_m3_h,
        residents,
        [size / total for size in sizes],
        any(draws),
        tank_volumes_m3(project),
    )


def _residents_spread(project: Project) -> tuple[list[float], float, float] | None:
    """Return each node's share of the residents, the population, and the mean day's volume in m³.

    Residents live along the pipes as their flow is drawn. The result is None if that is unknown.
    """
    if not (project.demand and project.demand.districts):
        return None
    demand = assess_demand(project.demand)
    try:
        flows_l_s = distribute(project, demand).residents_l_s
    except MissingInputError:
        return None
    if not demand.peak_flow_l_s:
        return None
    shares = [flow_l_s / demand.peak_flow_l_s for flow_l_s in flows_l_s]
    return shares, demand.population, demand.mean_day_m3


def _consumers(project: Project, draws_m3_h: list[float], supplied: Collection[int]) -> list[int]:
    """Return the indices of the consumers: the dead ends, and the unsupplied nodes with a draw.

    With loops, or with no dead end, every node with a draw counts, or every node if none has one.
    """
    forest = spanning_forest(project, [node.id for node in project.nodes])
    sources = {forest.position[source.node] for source in project.sources}
    ends = {node for node, edges in enumerate(forest.degree) if edges == 1} - sources
    drawing = {node for node, draw in enumerate(draws_m3_h) if draw}
    if forest.chords or not ends:
        return sorted(ends | drawing) if drawing else list(range(len(project.nodes)))
    return sorted(ends | {node for node in drawing if node not in supplied})
