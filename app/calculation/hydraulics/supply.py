"""Describe how a network is fed: at which nodes, at what heads, and whether it has loops."""

from collections.abc import Sequence
from dataclasses import dataclass

from app.calculation.hydraulics.pumps import is_pump_curve
from app.common.errors import MissingInputError, Problem
from app.common.i18n import Listing, Text
from app.common.lazy import cached_property
from app.model.network import NONE, Forest, spanning_forest
from app.model.project import BoosterStation, Project, Source, Tower


@dataclass(frozen=True)
class Supply:
    """A network's feeds, and the spanning forest that grows from them.

    `feeds` are the nodes where water enters, by position, each with its head if it is given.
    Without `has_devices`, all heads rise and fall together with those of the feeds. Pumps, control
    valves, open outlets, leaks and sources of a set flow end that.
    """

    forest: Forest
    feeds: dict[int, float | None]
    ends: list[tuple[int, int]]  # of each edge: the positions of its `from` and `to` nodes
    datum: Tower | None  # a tower whose level sets the head of a source that has none
    has_devices: bool

    @property
    def project(self) -> Project:
        return self.forest.project

    @property
    def is_branched(self) -> bool:
        """Whether there is no loop and no path between feeds, so that draws alone fix the flows."""
        forest = self.forest
        return not forest.chords and all(
            forest.upstream[forest.rank[n]] == NONE for n in self.feeds
        )

    @cached_property
    def is_plain_tree(self) -> bool:
        """Whether adding up draws and then losses gives every flow and head, with no engine."""
        project = self.project
        has_fittings = any(edge.starts_closed for edge in project.edges) or any(
            getattr(link, "loss_coefficient", 0) for link in project.links
        )
        is_simple = not (self.has_devices or has_fittings or project.rules)
        return is_simple and self.is_branched and not self.forest.backward_edges()

    @property
    def are_heads_given(self) -> bool:
        """Whether the heads are fixed: at every feed, through a tower's level, or by stand-ins."""
        return self.has_devices or self.datum is not None or None not in self.feeds.values()

    def reaches(self, edge: int) -> bool:
        """Whether an edge is open and connected to a feed."""
        return self.forest.rank[self.ends[edge][0]] != NONE and not self.forest.edges[edge].closed

    def open_links(self) -> list[int]:
        """Return the edge indices of the links (pumps and valves) that water can reach and pass."""
        return list(filter(self.reaches, range(len(self.project.pipes), len(self.ends))))

    def tree_flows_l_s(self, node_flows_l_s: Sequence[float]) -> list[float]:
        """Return each edge's flow from its `from` end, by Kirchhoff's law.

        The chords, which are the edges that close loops, are taken to carry nothing.
        """
        forest = self.forest
        beyond_l_s = [node_flows_l_s[node] for node in forest.order]
        flows_l_s = [0.0] * len(self.ends)
        for rank in reversed(range(len(beyond_l_s))):
            if (pipe := forest.feeder[rank]) != NONE:
                beyond_l_s[forest.upstream[rank]] += beyond_l_s[rank]
                is_forward = self.ends[pipe][1] == forest.order[rank]
                flows_l_s[pipe] = beyond_l_s[rank] if is_forward else -beyond_l_s[rank]
        return flows_l_s

    def dead_end_pipes(self) -> list[int]:
        """Return the indices of the pipes beyond which there is neither a loop nor a feed."""
        forest = self.forest
        on_loops = (node for chord in forest.chords for node in self.ends[chord])
        leads_on = {forest.rank[node] for node in (*self.feeds, *on_loops)}
        dead_ends = []
        for rank in reversed(range(len(forest.order))):
            if rank in leads_on:
                leads_on.add(forest.upstream[rank])
            else:
                dead_ends.append(forest.feeder[rank])
        return sorted(edge for edge in dead_ends if edge < len(self.project.pipes))

    def part_with(self, node: int) -> set[int]:
        """Return the nodes that open edges join to the given one."""
        return set(spanning_forest(self.project, [self.project.nodes[node].id]).order)

    def undetermined(self) -> tuple[set[int], list[Problem]]:
        """Return the nodes whose heads depend on a head that is not given, and a note of that.

        A source needs no head if it is the only one in its part of the network, with at most one
        tower, or if its flow or its pump's curve is given.
        """
        project, position = self.project, self.forest.position
        nodes: set[int] = set()
        headless = []
        for index, source in enumerate(project.sources if len(self.feeds) > 1 else ()):
            if self.feeds.get(position[source.node], 0.0) is None and not _has_duty(source):
                part = self.part_with(position[source.node])
                fed_at = (
                    {position[other.node] for other in project.sources} & part & self.feeds.keys()
                )
                if len(fed_at) > 1 or len(self.feeds.keys() & part) > 2:
                    nodes |= part
                    headless.append(index)
        if not headless:
            return nodes, []
        message = Text(
            "Water enters at several nodes, so each needs its head. Give it for: {sources}.",
            sources=Listing([project.sources[index].id for index in headless]),
        )
        return nodes, [Problem(message, ("sources", headless[0], "head_m"))]


def supply_of(project: Project) -> Supply:
    """Find a project's feeds among its sources and the towers that have a given head.

    Raise `MissingInputError` if there is no source, or a node is given two different heads.
    """
    towers = [tower for tower in project.towers if tower.head_m is not None]
    if not (project.sources or (towers and project.simulation.as_in_epanet)):
        message = Text("The project has no source. Add a well, a pump station or another source.")
        raise MissingInputError(Problem(message, ("sources",)))
    heads_m: dict[str, float | None] = {}
    working = [source for source in project.sources if not source.is_standby] or project.sources
    limited = {source.node for source in working if _has_duty(source)}  # its head is only a cap
    for feed in (*working, *towers):
        held_m = heads_m.get(feed.node)
        if None not in (held_m, feed.head_m) and held_m != feed.head_m and feed.node not in limited:
            message = Text("Node {id} is given two different heads. Keep one.", id=feed.node)
            section = "facilities" if isinstance(feed, Tower) else "sources"
            location = (section, getattr(project, section).index(feed), "head_m")
            raise MissingInputError(Problem(message, location))
        heads_m[feed.node] = feed.head_m if held_m is None else held_m
    has_devices, datum = _has_devices(project), None
    if not has_devices and len(towers) == 1 and list(heads_m.values()) == [None, towers[0].head_m]:
        # As in the textbook, the source gives the whole flow, and the tower floats on the line.
        datum, heads_m = towers[0], {working[0].node: None}
    forest = spanning_forest(project, heads_m)
    position = forest.position
    return Supply(
        forest,
        feeds={position[node]: head_m for node, head_m in heads_m.items()},
        ends=[(position[edge.start], position[edge.end]) for edge in forest.edges],
        datum=datum if datum and forest.rank_of(datum.node) != NONE else None,
        has_devices=has_devices or (len(heads_m) > 1 and None in heads_m.values()),
    )


def boosters_in_line(project: Project) -> list[tuple[int, BoosterStation]]:
    """Return the pump stations that lift the network's water, with their indices.

    One at a source, or at a tower with a given level, only provides the head there.
    """
    feeds = {source.node for source in project.sources}
    feeds |= {tower.node for tower in project.towers if tower.head_m is not None}
    return [
        (index, facility)
        for index, facility in enumerate(project.facilities)
        if isinstance(facility, BoosterStation) and facility.node not in feeds
    ]


def _has_duty(source: Source) -> bool:
    return bool(source.flow_l_s) or is_pump_curve(source.curve)


def _has_devices(project: Project) -> bool:
    return (
        any(link.kind != "valve" and not link.closed for link in project.links)
        or any(_has_duty(source) or source.head_pattern for source in project.sources)
        or any(node.emitter_l_s for node in project.nodes)
        or any(pipe.leak_area_mm2 or pipe.leak_expansion_mm2 for pipe in project.pipes)
        or bool(boosters_in_line(project))
        or not project.sources
    )
