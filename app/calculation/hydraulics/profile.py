"""Build piezometric profiles: the ground levels and the heads on the path from a feed to a node."""

from collections.abc import Sequence
from typing import NamedTuple

from app.calculation.hydraulics.design import Design
from app.calculation.hydraulics.flows import STILL_L_S
from app.calculation.hydraulics.heads import NodeHead
from app.model.network import NONE
from app.model.nodes_and_pipes import Edge, Node, Pipe


class ProfilePoint(NamedTuple):
    """A node on a profile, with its distance from the feed and its heads.

    `ground_before` holds the distances and levels of the ground since the node before it.
    """

    node: Node
    distance_m: float
    head: NodeHead
    ground_before: Sequence[tuple[float, float]] = ()

    @property
    def required_head_m(self) -> float | None:
        """The ground's elevation plus the minimum free head, or None if either is missing."""
        ground_m, min_free_head_m = self.node.elevation_m, self.head.min_free_head_m
        return None if ground_m is None or min_free_head_m is None else ground_m + min_free_head_m


def ground_line(points: Sequence[ProfilePoint]) -> list[tuple[float, float]]:
    """Return the distances and levels of the ground along a profile, at and between its nodes."""
    line: list[tuple[float, float]] = []
    for point in points:
        line += point.ground_before
        if point.node.elevation_m is not None:
            line.append((point.distance_m, point.node.elevation_m))
    return line


class Profiles:
    """The profiles of a design whose heads have been calculated.

    In a loop, the path to a node follows the greatest inflow at each step.
    """

    def __init__(self, design: Design) -> None:
        assert design.supply
        assert design.flows
        assert design.heads
        self._supply, self._heads = design.supply, design.heads
        forest = design.supply.forest
        self._feeder = dict(zip(forest.order, forest.feeder, strict=True))
        self._feeder |= dict.fromkeys(design.supply.feeds, NONE)
        by_flow = sorted(design.flows.edges_l_s.items(), key=lambda item: abs(item[1]))
        self._passes_on: set[int] = set()
        for index, flow_l_s in by_flow:
            if abs(flow_l_s) >= STILL_L_S:
                upper, lower = design.supply.ends[index][:: 1 if flow_l_s > 0 else -1]
                self._feeder[lower] = index
                self._passes_on.add(upper)

    def ends(self) -> list[int]:
        """Return the nodes at which a profile ends, the one with the least spare head first.

        They are the nodes from which water goes no further, and the dictating node.
        """
        forest, required = self._supply.forest, self._heads.required
        leaves = {forest.order[rank] for rank in forest.dead_ends()}
        if not self._supply.is_branched:
            leaves |= self._heads.nodes.keys() - self._passes_on
        ends = (leaves | {required.dictating} if required else leaves) - self._supply.feeds.keys()
        ends &= self._heads.nodes.keys()
        return sorted(ends, key=lambda node: (_spare_m(self._heads.nodes[node]), node))

    def to(self, end: int) -> list[ProfilePoint]:
        """Return the profile from the feed to the node with this index."""
        project, way = self._supply.project, {end: self._feeder[end]}
        edges, node = self._supply.forest.edges, end
        while (pipe := way[node]) != NONE:
            node = sum(self._supply.ends[pipe]) - node
            if node in way or node not in self._heads.nodes:
                break
            way[node] = self._feeder[node]
        points: list[ProfilePoint] = []
        for node, pipe in reversed(way.items()):
            distance_m = points[-1].distance_m + edges[pipe].length_m if points else 0.0
            at = project.nodes[node]
            ground = _ground_up_to(at, distance_m, edges[pipe]) if points else []
            points.append(ProfilePoint(at, distance_m, self._heads.nodes[node], ground))
        return points


def _ground_up_to(node: Node, distance_m: float, edge: Edge) -> list[tuple[float, float]]:
    """Return the distances and levels of the ground along the edge that leads to a node."""
    return sorted(
        (distance_m - edge.length_m * (share if edge.start == node.id else 1 - share), level_m)
        for share, level_m in (edge.ground if isinstance(edge, Pipe) else ())
    )


def _spare_m(head: NodeHead) -> float:
    """Return the free head above the minimum, or infinity if it is unknown."""
    if head.free_head_m is None:
        return float("inf")
    return round(head.free_head_m - (head.min_free_head_m or 0.0), 6)
