"""Find the heads and free heads (pressures) at the peak hour, and the head the source must give.

A free head is the pressure in metres of water: the head less the ground's elevation. The dictating
(critical) node is the one with the least pressure to spare over its minimum.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from app.calculation.hydraulics import symbols
from app.calculation.hydraulics.flows import Flows
from app.calculation.hydraulics.supply import Supply
from app.common.errors import Problem
from app.common.i18n import Listing, Text, units
from app.common.working import Expression, Quantity, Step, Working
from app.model.glossary import element_name
from app.model.hydraulics import Hydraulics
from app.model.project import Project, Tower

FREE_HEAD_SOURCE = Text("СНиП 2.04.02-84, second-hand")
MIN_SHARE = 0.7  # of its draw, below which a consumer counts as without water
_TOLERANCE_M = 0.005  # half of the last digit shown


def least_free_head(settings: Hydraulics) -> Expression:
    """Return the minimum pressure for consumers, in metres.

    Unless the project sets it, it is 10 m for one storey and 4 m more for each further storey.
    """
    if settings.least_free_head_m is not None:
        return Expression(settings.least_free_head_m)
    return 10 + 4 * (symbols.STOREYS(settings.storeys) - 1)


def min_free_heads_m(project: Project, draws_l_s: Sequence[float]) -> list[float]:
    """Return each node's minimum pressure. With no draw, the pipe only has to stay full."""
    street_m = least_free_head(project.hydraulics).value
    return [
        street_m * (draw_l_s > 0) if node.least_free_head_m is None else node.least_free_head_m
        for node, draw_l_s in zip(project.nodes, draws_l_s, strict=True)
    ]


class NodeHead(NamedTuple):
    """The head and the free head (pressure) at a node, with the limits on the free head.

    A head is None where it is unknown, and a limit where it does not apply.
    """

    head_m: float | None
    free_head_m: float | None
    min_free_head_m: float | None
    max_free_head_m: float | None

    @property
    def is_low(self) -> bool:
        """Whether the pressure is below its minimum."""
        free_m, min_m = self.free_head_m, self.min_free_head_m
        return free_m is not None and min_m is not None and free_m < min_m - _TOLERANCE_M

    @property
    def is_high(self) -> bool:
        """Whether the pressure is above its maximum."""
        free_m, max_m = self.free_head_m, self.max_free_head_m
        return free_m is not None and max_m is not None and free_m > max_m + _TOLERANCE_M


@dataclass(frozen=True)
class RequiredHeads:
    """The source head, pump head and tower heights that the dictating node needs.

    They give it exactly its least free head, if all feeds rise or fall together. Pumps and control
    valves break that rule, so with them `source_head_m` is the head that the source now holds.
    """

    dictating: int
    surplus_m: float | None  # spare head at that node; None if the source's head is not given
    source_head_m: float
    pump_head_m: float | None
    tower_heights_m: dict[str, float]
    steps: list[Step]


@dataclass(frozen=True)
class Heads:
    """The heads at all supplied nodes, the required heads, and notes on missing elevations."""

    nodes: dict[int, NodeHead]
    required: RequiredHeads | None
    notes: list[Problem]


def find_heads(supply: Supply, node_flows_l_s: Sequence[float], flows: Flows) -> Heads:
    """Find each node's head and pressure, and the heads required at the source and towers."""
    nodes, settings, levels_m = supply.project.nodes, supply.project.hydraulics, flows.levels_m
    if (tower := supply.datum) and tower.head_m is not None:
        at_tower_m = levels_m.get(supply.forest.position[tower.node])
        if at_tower_m is None:
            return Heads({}, None, [])
        levels_m = {node: m + (tower.head_m - at_tower_m) for node, m in levels_m.items()}
    min_heads_m = min_free_heads_m(supply.project, node_flows_l_s)
    limits_m = {
        node: min_heads_m[node]
        for node in sorted(levels_m)
        if supply.feeds.get(node) is None
        or node_flows_l_s[node] > 0
        or nodes[node].least_free_head_m is not None
    }
    without_elevation = [node for node in limits_m if nodes[node].elevation_m is None]
    notes = [no_elevations(supply.project, without_elevation)] if without_elevation else []
    lacks_ground = any(limits_m[node] or node_flows_l_s[node] > 0 for node in without_elevation)
    is_checkable = not (lacks_ground or flows.missing)
    required = _required_heads(supply, levels_m, limits_m) if is_checkable else None
    datum_m = 0.0 if supply.are_heads_given else required.source_head_m if required else None
    if supply.has_devices and lacks_ground and flows.assumed:
        datum_m = None  # what is just enough cannot be known

    heads = {}
    for node in sorted(levels_m):
        head_m = None if datum_m is None else datum_m + levels_m[node]
        ground_m = nodes[node].elevation_m
        free_m = None if head_m is None or ground_m is None else head_m - ground_m
        max_m = settings.most_free_head_m if node_flows_l_s[node] > 0 else None
        heads[node] = NodeHead(head_m, free_m, limits_m.get(node), max_m)
    return Heads(heads, required, notes)


def _required_heads(
    supply: Supply, levels_m: Mapping[int, float], limits_m: Mapping[int, float]
) -> RequiredHeads | None:
    """Find the dictating node and work back from it. Return None if no node can be checked."""
    project, position = supply.project, supply.forest.position
    spare_m = {
        node: levels_m[node] - ground_m - limit_m
        for node, limit_m in limits_m.items()
        if (ground_m := project.nodes[node].elevation_m) is not None
    }
    if not spare_m:
        return None
    dictating = min(spare_m, key=lambda node: (spare_m[node], project.nodes[node].id))
    working = Working()
    at_dictating = _work_dictating_head(working, supply, dictating, limits_m[dictating])

    if supply.has_devices:
        held_m = levels_m[next(iter(supply.feeds))]
        return RequiredHeads(dictating, spare_m[dictating], held_m, None, {}, working.steps)

    def work_head_at(node: int, title: Text, mark: str = "") -> Quantity:
        losses = symbols.TOTAL_LOSS(levels_m[node] - levels_m[dictating])
        symbol = symbols.HEAD.of(mark or project.nodes[node].id)
        return working.let(title, symbol, at_dictating + losses, units.METRE)

    source = min(project.sources, key=lambda each: each.is_standby)
    title = Text("Head needed at the source")
    if supply.datum:  # the pump has to reach the tower's given level
        level_m = levels_m[position[supply.datum.node]]
        at_tower = symbols.HEAD.of(supply.datum.node)(level_m)
        losses = symbols.TOTAL_LOSS(levels_m[position[source.node]] - level_m)
        at_source = working.let(title, symbols.HEAD.of(source.node), at_tower + losses, units.METRE)
    else:
        at_source = work_head_at(position[source.node], title)
    pump_head_m = None
    base = _ground(supply, position[source.node])
    beside = (other.pumping_level_m() for other in project.sources if other.node == source.node)
    if water_levels_m := [level_m for level_m in beside if level_m is not None]:
        base = symbols.WATER_LEVEL(min(water_levels_m))
    if base:
        title = Text("Pump head needed")
        pump_head_m = working.let(title, symbols.PUMP_HEAD, at_source - base, units.METRE).value

    heights_m = {}
    for tower in project.facilities:
        node = position[tower.node]
        if isinstance(tower, Tower) and node in levels_m and (ground := _ground(supply, node)):
            head = work_head_at(node, Text("{element}: head needed", element=tower.id), tower.id)
            title = Text("{element}: height to the bottom of the tank", element=tower.id)
            height = working.let(title, symbols.TOWER_HEIGHT, head - ground, units.METRE)
            heights_m[tower.id] = height.value
    surplus_m = spare_m[dictating] if supply.are_heads_given else None
    return RequiredHeads(
        dictating, surplus_m, at_source.value, pump_head_m, heights_m, working.steps
    )


def _work_dictating_head(working: Working, supply: Supply, node: int, min_m: float) -> Quantity:
    dictating = supply.project.nodes[node]
    by_rule = least_free_head(supply.project.hydraulics)
    is_by_rule = by_rule.value == min_m and supply.project.hydraulics.least_free_head_m is None
    least = working.let(
        Text("{element}: least free head", element=element_name("nodes", dictating.id)),
        symbols.FREE_HEAD,
        by_rule if is_by_rule else Expression(min_m),
        units.METRE,
        FREE_HEAD_SOURCE if is_by_rule else None,
    )
    ground = _ground(supply, node)
    assert ground
    title = Text("Head needed at the dictating node")
    return working.let(title, symbols.HEAD.of(dictating.id), ground + least, units.METRE)


def _ground(supply: Supply, node: int) -> Quantity | None:
    """Return a node's elevation as a quantity for the working, or None if it has none."""
    at = supply.project.nodes[node]
    return None if at.elevation_m is None else symbols.ELEVATION.of(at.id)(at.elevation_m)


def no_elevations(project: Project, nodes: Sequence[int]) -> Problem:
    """Return the note that asks for these nodes' elevations."""
    message = Text(
        "Free heads need the ground's elevation at these nodes: {nodes}.",
        nodes=Listing([project.nodes[node].id for node in nodes]),
    )
    return Problem(message, ("nodes", nodes[0], "elevation_m"))
