"""Find how much water a fire takes, which streets a hose reaches, and where hydrants should go."""

import heapq
import math
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from app.calculation.hydraulics.design import Design
from app.common.errors import Problem
from app.common.i18n import Fixed, Listing, Text
from app.common.i18n.units import M3_H_PER_L_S
from app.model.fire import Fire
from app.model.network import NONE, edges_at_nodes
from app.model.nodes_and_pipes import Edge, Pipe
from app.model.project import Project
from app.model.reshaping import with_cut

SOURCE = Text("second-hand, from three sources that agree; none is the ДБН")
# Up to so many residents: fires at once, and l/s for up to two storeys and for more.
_FIRES = ((1000, 1, 5, 10), (5000, 1, 10, 10), (10_000, 1, 10, 15), (25_000, 2, 10, 15))
RESERVE_H = 10 / 60
MIN_RESERVOIRS = 2
_NEGLIGIBLE_M = 0.5


class FireNeed(NamedTuple):
    """The flow of one fire, and how many burn at once."""

    fire: Fire
    flow_l_s: float
    at_once: int

    @property
    def volume_m3(self) -> float:
        """The water for the whole time of the fires, which reservoirs must hold together."""
        return self.at_once * self.flow_l_s * M3_H_PER_L_S * self.fire.duration_h

    @property
    def is_from_hydrants(self) -> bool:
        return self.fire.supply == "hydrants"


def need_of(project: Project, population: float | None) -> FireNeed | None:
    """Return what a fire takes, or None if none is designed for or its flow is unknown."""
    if (fire := project.fire) is None:
        return None
    row = next((row for row in _FIRES if population and population <= row[0]), None)
    flow_l_s = fire.flow_l_s or (row and row[2 if project.hydraulics.storeys <= 2 else 3])
    count = row[1] if row else _FIRES[-1][1] if population else 1
    return FireNeed(fire, float(flow_l_s), count) if flow_l_s else None


def hydrants_of(project: Project) -> list[int]:
    """Return the positions of the nodes with hydrants."""
    return [index for index, node in enumerate(project.nodes) if node.hydrant]


def water_points(project: Project) -> list[str]:
    """Return the nodes from which hoses are laid: the hydrants, or else the reservoirs."""
    has_hydrants = project.fire and project.fire.supply == "hydrants"
    return [n.id for n in project.nodes if (n.hydrant if has_hydrants else n.fire_reservoir)]


def out_of_reach_m(project: Project) -> dict[str, float]:
    """Return the length of each built-up street that no hose reaches.

    Hoses are laid along the streets, for which the pipes stand.
    """
    assert project.fire
    left_m = _hose_left_m(edges_at_nodes(project), water_points(project), project.fire.hose_m)
    gaps_m = ((pipe.id, _gap_m(pipe, left_m)) for pipe in project.pipes if pipe.frontage)
    return {pipe: gap_m for pipe, gap_m in gaps_m if gap_m > _NEGLIGIBLE_M}


def with_proposed_hydrants(project: Project) -> Project:
    """Return the project with hydrants added until a hose reaches every built-up street.

    Each goes where it reaches the most of what is left. A street too long to be reached from its
    ends is first cut into equal parts. The hydrants that are there stay.
    """
    fire = project.fire or Fire(supply="hydrants")
    project = project.model_copy(update={"fire": fire.model_copy(update={"supply": "hydrants"})})
    for pipe in project.pipes:
        parts = math.ceil(pipe.length_m / (2 * fire.hose_m)) if pipe.frontage else 1
        rest, part_m = pipe, round(pipe.length_m / parts, 1)
        for _ in range(parts - 1 if parts < 100 else 0):
            project, _node = with_cut(project, rest.id, part_m)
            rest = project.pipes[-1]
    edges_at = edges_at_nodes(project)
    left_m = _hose_left_m(edges_at, water_points(project), fire.hose_m)

    def gain_m(node: str) -> float:
        own_m = _hose_left_m(edges_at, [node], fire.hose_m)
        streets = {
            e.id: e for at in own_m for e in edges_at[at] if isinstance(e, Pipe) and e.frontage
        }
        ends = {end for street in streets.values() for end in (street.start, street.end)}
        then_m = {end: max(own_m.get(end, 0.0), left_m.get(end, 0.0)) for end in ends}
        return math.fsum(_gap_m(s, left_m) - _gap_m(s, then_m) for s in streets.values())

    # A gain can only fall, so one that is still the greatest when found anew is the best.
    queue, chosen = sorted((-gain_m(node.id), node.id) for node in project.nodes), set()
    while queue:
        _, node = heapq.heappop(queue)
        if (gained_m := gain_m(node)) <= _NEGLIGIBLE_M:
            continue
        if queue and -gained_m > queue[0][0]:
            heapq.heappush(queue, (-gained_m, node))
            continue
        chosen.add(node)
        for at, hose_m in _hose_left_m(edges_at, [node], fire.hose_m).items():
            left_m[at] = max(hose_m, left_m.get(at, 0.0))
    placed = (index for index, node in enumerate(project.nodes) if node.id in chosen)
    return project.with_changed({("nodes", index): {"hydrant": True} for index in placed})


def warnings(design: Design) -> Iterator[Problem]:
    """Warn of streets that no hose reaches, and of narrow pipes and long dead ends at hydrants."""
    project, fire = design.project, design.project.fire
    if fire is None or not water_points(project):
        return
    if gaps_m := out_of_reach_m(project):
        message = Text(
            "No hose reaches {length} m of these streets: {pipes}.",
            length=Fixed(math.fsum(gaps_m.values()), 0),
            pipes=Listing([*gaps_m], limit=6),
        )
        yield Problem(message, ("fire",))
    if fire.supply != "hydrants" or not (design.supply and design.flows):
        return
    forest, dead_ends = design.supply.forest, set(design.supply.dead_end_pipes())
    hydrants, edges_at = hydrants_of(project), edges_at_nodes(project)
    sizes_mm = {project.pipes[i].id: c.size.diameter_mm for i, c in design.flows.conduits.items()}
    along_m: list[float] = []  # by rank: how far into a dead end
    for upper, pipe in zip(forest.upstream, forest.feeder, strict=True):
        along_m.append(along_m[upper] + project.pipes[pipe].length_m if pipe in dead_ends else 0.0)
    names = {node: project.nodes[node].id for node in hydrants if forest.rank[node] != NONE}
    widest_mm = {
        name: max((sizes_mm.get(edge.id, math.inf) for edge in edges_at[name]), default=math.inf)
        for name in names.values()
    }
    if narrow := [name for name, mm in widest_mm.items() if mm < fire.least_diameter_mm]:
        message = Text(
            "These hydrants stand on pipes under {size} mm: {nodes}.",
            size=fire.least_diameter_mm,
            nodes=Listing(narrow, limit=6),
        )
        yield Problem(message, ("fire",))
    if far := [n for at, n in names.items() if along_m[forest.rank[at]] > fire.longest_dead_end_m]:
        message = Text(
            "These hydrants stand over {length} m into a dead end: {nodes}.",
            length=fire.longest_dead_end_m,
            nodes=Listing(far, limit=6),
        )
        yield Problem(message, ("fire",))


def _hose_left_m(
    edges_at: dict[str, list[Edge]], starts: Iterable[str], hose_m: float
) -> dict[str, float]:
    """Return how much hose is left at each node that one reaches from the nearest start."""
    left_m: dict[str, float] = {}
    queue = sorted((-hose_m, node) for node in starts)
    while queue:
        negative_m, node = heapq.heappop(queue)
        if node not in left_m:
            left_m[node] = -negative_m
            for edge in edges_at[node]:
                if edge.length_m < left_m[node]:
                    heapq.heappush(queue, (edge.length_m - left_m[node], edge.other_end(node)))
    return left_m


def _gap_m(street: Pipe, left_m: dict[str, float]) -> float:
    return max(street.length_m - left_m.get(street.start, 0.0) - left_m.get(street.end, 0.0), 0.0)
