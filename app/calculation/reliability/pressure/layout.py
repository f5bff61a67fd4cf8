"""Find the part of a network in which a failure can lower anyone's head.

That is the *core*: the loops, and the ways between sources and towers. Everything else hangs on it,
and shutting such a branch only raises the heads elsewhere.

An *item* is an index in the list of all the nodes, then all the edges, and then all the sources.
"""

from collections.abc import Collection, Sequence
from typing import NamedTuple

from app.calculation.reliability.detailed.segments import joints_of
from app.calculation.reliability.detailed.system import passages
from app.common.lazy import cached_property
from app.model.network import node_positions
from app.model.nodes_and_pipes import Pipe
from app.model.project import Project

Shut = frozenset[int]


class Run(NamedTuple):
    """Pipes of the core in a row, with nothing drawn between them.

    Whichever is shut, the same water flows everywhere. `joints` has the nodes between each pipe and
    the next, with all that hangs on them.
    """

    pipes: list[int]
    joints: list[list[int]]


class Layout:
    """A project's items, the `arcs` along which water passes between them, and its `core`."""

    def __init__(self, project: Project, draws_l_s: Sequence[float]) -> None:
        position, self.node_count = node_positions(project), len(project.nodes)
        self.first_source = self.node_count + len(project.edges)
        self.sources = range(self.first_source, self.first_source + len(project.sources))
        self.ends = [(position[edge.start], position[edge.end]) for edge in project.edges]
        self.arcs: list[list[int]] = [[] for _ in range(self.first_source)]
        self.arcs += ([position[source.node]] for source in project.sources)
        for one, other in passages([*joints_of(project)], range(self.first_source)):
            self.arcs[one].append(other)
        self.edges_at: list[list[int]] = [[] for _ in project.nodes]
        for item, edge in enumerate(project.edges, self.node_count):
            for node in () if edge.closed else self.ends[item - self.node_count]:
                self.edges_at[node].append(item)

        feeds = [position[feed.node] for feed in (*project.sources, *project.towers)]
        feeds += (node for node, draw_l_s in enumerate(draws_l_s) if draw_l_s < 0)
        self._hanging = [[node] for node in range(self.node_count)]
        self._is_busy = [
            bool(q or n.emitter_l_s) for q, n in zip(draws_l_s, project.nodes, strict=True)
        ]
        for node in (*feeds, *(position[facility.node] for facility in project.facilities)):
            self._is_busy[node] = True
        self.core = self._core({*feeds})
        if len(feeds) == 1 and self.core <= {feeds[0]}:
            self.core = set()
        elif self.core:
            self.core.update(self.sources)
        leaks = any(pipe.leak_area_mm2 or pipe.leak_expansion_mm2 for pipe in project.pipes)
        self._in_runs = {} if leaks else self._runs(project)

    def matters(self, shut: Collection[int]) -> bool:
        """Whether shutting these items can lower the head of a node that keeps its connection."""
        return not self.core.isdisjoint(shut)

    def within_a_run(self, shut: Shut) -> tuple[Run, int] | None:
        """Return the run and the place in it, if all that is shut is one of its inner pipes."""
        found = self._in_runs.get(min(shut)) if len(shut) == 1 else None
        return found if found and 0 < found[1] < len(found[0].pipes) - 1 else None

    def cut_off_by(self, shut: Shut) -> set[int]:
        """Return the items that no source reaches while these are shut.

        Only what hangs below them in one tree from the sources need be searched again.
        """
        below, unreached, into = self._tree
        doubtful = [item for item in shut if item not in unreached]
        lost = {*doubtful}
        for item in doubtful:
            fresh = [lower for lower in below[item] if lower not in lost]
            lost.update(fresh)
            doubtful += fresh
        lost |= unreached
        regained = [i for i in doubtful if i not in shut and not lost.issuperset(into[i])]
        lost.difference_update(regained)
        for item in regained:
            for other in self.arcs[item]:
                if other in lost and other not in shut:
                    lost.remove(other)
                    regained.append(other)
        return lost

    @cached_property
    def _tree(self) -> tuple[list[list[int]], set[int], list[list[int]]]:
        """The items below each in a tree from the sources, those outside it, and the arcs back."""
        below: list[list[int]] = [[] for _ in self.arcs]
        into: list[list[int]] = [[] for _ in self.arcs]
        queue = [*self.sources]
        unreached = set(range(self.first_source))
        for item in queue:
            for other in self.arcs[item]:
                into[other].append(item)
                if other in unreached:
                    unreached.remove(other)
                    below[item].append(other)
                    queue.append(other)
        return below, unreached, into

    def _other_end(self, edge: int, node: int) -> int:
        return sum(self.ends[edge - self.node_count]) - node

    def _core(self, feeds: set[int]) -> set[int]:
        """Strip the dead ends one by one, and return the items that are left."""
        left = [{*edges} for edges in self.edges_at]
        stripped = [n for n, edges in enumerate(left) if len(edges) < 2 and n not in feeds]
        for node in stripped:
            for edge in [*left[node]]:
                upper = self._other_end(edge, node)
                left[node].discard(edge)
                left[upper].discard(edge)
                self._is_busy[upper] |= self._is_busy[node]
                if not self._is_busy[upper]:  # only the nodes of a run need it
                    few, many = sorted((self._hanging[node], self._hanging[upper]), key=len)
                    many += few
                    self._hanging[upper] = many
                if len(left[upper]) == 1 and upper not in feeds:
                    stripped.append(upper)
        self._core_edges_at = left
        return feeds.union(*left, (node for node, edges in enumerate(left) if edges))

    def _runs(self, project: Project) -> dict[int, tuple[Run, int]]:
        """Return, for each pipe that is in a run of three or more, the run and its place in it."""
        edges, edges_at = project.edges, self._core_edges_at

        def is_plain(item: int) -> bool:
            edge = edges[item - self.node_count]
            return isinstance(edge, Pipe) and not (edge.one_way or edge.starts_closed)

        is_joint = [
            len(meeting) == 2 and not is_busy and all(map(is_plain, meeting))
            for meeting, is_busy in zip(edges_at, self._is_busy, strict=True)
        ]
        runs: dict[int, tuple[Run, int]] = {}
        for start, meeting in enumerate(edges_at):
            for pipe in () if is_joint[start] else sorted(meeting - runs.keys()):
                run, node = Run([pipe], []), start
                while is_joint[node := self._other_end(run.pipes[-1], node)]:
                    run.joints.append(self._hanging[node])
                    run.pipes.append(sum(edges_at[node]) - run.pipes[-1])
                if len(run.pipes) > 2:
                    runs |= {each: (run, place) for place, each in enumerate(run.pipes)}
        return runs
