"""Describe how a network is fed: at which nodes, at what heads, and whether it has loops."""

from collections.abc import Sequence
from dataclasses import dataclass

from app.common.errors import MissingInputError, Problem
from app.common.i18n import Listing, Text
from app.model.network import NONE, Forest, spanning_forest
from app.model.project import BoosterStation, Project, Tower


@dataclass(frozen=True)
class Supply:
    """A network's feeds, and the spanning forest that grows from them.

    `feeds` are the nodes where water enters, by position, each with its head if it is given.
    """

    forest: Forest
    feeds: dict[int, float | None]
    ends: list[tuple[int, int]]  # of each edge: the positions of its `from` and `to` nodes
    datum: Tower | None  # a tower whose level sets the head of a source that has none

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

    @property
    def are_heads_given(self) -> bool:
        """Whether the project fixes the heads, at every feed or through a tower's level."""
        return self.datum is not None or None not in self.feeds.values()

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

    def require_heads(self) -> None:
        """Raise `MissingInputError` unless the heads follow from the feeds alone."""
        project, position = self.project, self.forest.position
        pumps = [
            (("facilities", index), facility.id)
            for index, facility in enumerate(project.facilities)
            if isinstance(facility, BoosterStation) and position[facility.node] not in self.feeds
        ]
        pumps += [
            (("links", index), link.id)
            for index, link in enumerate(project.links)
            if link.kind != "valve" and self.reaches(len(project.pipes) + index)
        ]
        if pumps:
            message = Text(
                "The network has pumps or control valves in line: {pumps}. Its heads are not"
                " calculated here, nor the flows in its rings; use EPANET for those.",
                pumps=Listing([name for _, name in pumps]),
            )
            raise MissingInputError(Problem(message, pumps[0][0]))
        headless = [
            (index, source.id)
            for index, source in enumerate(project.sources)
            if self.feeds[position[source.node]] is None
        ]
        if headless and len(self.feeds) > 1:
            message = Text(
                "Water enters at several nodes, so each needs its head. Give it for: {sources}.",
                sources=Listing([name for _, name in headless]),
            )
            raise MissingInputError(Problem(message, ("sources", headless[0][0], "head_m")))


def supply_of(project: Project) -> Supply:
    """Find a project's feeds among its sources and the towers that have a given head.

    Raise `MissingInputError` if there is no source, or a node is given two different heads.
    """
    if not project.sources:
        message = Text("The project has no source. Add a well, a pump station or another source.")
        raise MissingInputError(Problem(message, ("sources",)))
    towers = [f for f in project.facilities if isinstance(f, Tower) and f.head_m is not None]
    heads_m: dict[str, float | None] = {}
    for feed in (*project.sources, *towers):
        held_m = heads_m.get(feed.node)
        if None not in (held_m, feed.head_m) and held_m != feed.head_m:
            message = Text("Node {id} is given two different heads. Keep one.", id=feed.node)
            raise MissingInputError(Problem(message, ("sources", 0, "head_m")))
        heads_m[feed.node] = feed.head_m if held_m is None else held_m
    datum = None
    if len(towers) == 1 and list(heads_m.values()) == [None, towers[0].head_m]:
        # As in the textbook, the source gives the whole flow, and the tower floats on the line.
        datum, heads_m = towers[0], {project.sources[0].node: None}
    forest = spanning_forest(project, heads_m)
    position = forest.position
    return Supply(
        forest,
        feeds={position[node]: head_m for node, head_m in heads_m.items()},
        ends=[(position[edge.start], position[edge.end]) for edge in forest.edges],
        datum=datum if datum and forest.rank_of(datum.node) != NONE else None,
    )
