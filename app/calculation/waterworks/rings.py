"""List a network's rings with the losses round each, whose sum shows that the flows balance."""

import math
from typing import NamedTuple

from app.calculation.hydraulics.design import Design
from app.calculation.hydraulics.flows import Flows
from app.calculation.hydraulics.supply import Supply
from app.model.network import spanning_forest

MAX_RINGS = 200


class Leg(NamedTuple):
    """An edge of a ring. Its flow and loss are positive in the direction of going round."""

    edge: int
    flow_l_s: float
    loss_m: float


class Ring(NamedTuple):
    """The nodes of a ring in order, and the edges between them."""

    nodes: list[int]
    legs: list[Leg]

    @property
    def closure_m(self) -> float:
        """The sum of the losses round the ring, which is 0 if the flows are right."""
        return math.fsum(leg.loss_m for leg in self.legs)


def rings_of(design: Design) -> list[Ring]:
    """Return independent rings, each as short as may be, as a checker would draw them.

    Each pipe's loss is found anew from its flow by the project's formula, so the closures test the
    engine. A pump or a valve counts with the fall of head across it.
    """
    project, supply, flows = design.project, design.supply, design.flows
    if not (supply and flows and supply.forest.chords):
        return []
    flows_l_s, losses_m = flows.edges_l_s, _losses_m(supply, flows)
    unknown = [index for index in range(len(supply.ends)) if index not in losses_m]
    forest = spanning_forest(project, [node.id for node in project.nodes], unknown)
    onward: list[list[int]] = [[] for _ in project.nodes]

    def add(edge: int) -> None:
        for node in supply.ends[edge]:
            onward[node].append(edge)

    for edge in losses_m.keys() - set(forest.chords):
        add(edge)
    rings = []
    # Each chord closes the shortest way through the tree and the chords nearer to its root.
    for chord in sorted(forest.chords, key=lambda c: max(forest.rank[n] for n in supply.ends[c]))[
        :MAX_RINGS
    ]:
        end, reached_by = supply.ends[chord][1], _shortest_ways(supply, onward, chord)
        ring, node = Ring([], []), end
        while not ring.legs or node != end:
            edge = reached_by[node]
            sign = 1 if supply.ends[edge][0] == node else -1
            ring.nodes.append(node)
            ring.legs.append(Leg(edge, sign * flows_l_s[edge], sign * losses_m[edge]))
            node = sum(supply.ends[edge]) - node
        rings.append(ring)
        add(chord)
    return rings


def _losses_m(supply: Supply, flows: Flows) -> dict[int, float]:
    """Return the fall of head along each open edge, from its `from` end."""
    project, levels_m = supply.project, flows.levels_m
    losses_m = {
        index: math.copysign(flow.head_loss_m, flow.flow_l_s)
        for index, flow in flows.pipes.items()
        if flow.head_loss_m is not None and (flow.flow_l_s or not project.pipes[index].one_way)
    }
    for index in flows.links_l_s:
        if all(end in levels_m for end in supply.ends[index]):
            losses_m[index] = levels_m[supply.ends[index][0]] - levels_m[supply.ends[index][1]]
    return losses_m


def _shortest_ways(supply: Supply, onward: list[list[int]], chord: int) -> dict[int, int]:
    """Return the edge by which each node is reached from a chord's start, until its end is."""
    start, end = supply.ends[chord]
    reached_by, queue = {start: chord}, [start]
    for node in queue:
        if end in reached_by:
            break
        for edge in onward[node]:
            if (other := sum(supply.ends[edge]) - node) not in reached_by:
                reached_by[other] = edge
                queue.append(other)
    return reached_by
