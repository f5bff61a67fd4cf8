"""The shape of a network: what joins what. Nothing here recurses, so depth is no limit."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

from app.model.project import Pipe, Project


def pipes_at_nodes(project: Project) -> dict[str, list[Pipe]]:
    pipes: dict[str, list[Pipe]] = {node.id: [] for node in project.nodes}
    for pipe in project.pipes:
        pipes[pipe.start].append(pipe)
        pipes[pipe.end].append(pipe)
    return pipes


@dataclass(frozen=True)
class Forest:
    """A spanning tree from each root.

    `feeder` gives the pipe by which a node was reached (None at a root), upstream nodes first.
    `chords` are the other pipes: each closes a ring.
    """

    feeder: dict[str, Pipe | None]
    chords: list[Pipe]

    def path_to(self, node: str) -> list[tuple[Pipe, str]]:
        """The pipes from the root down to a node, each with the node that it leads to."""
        path = []
        while (pipe := self.feeder[node]) is not None:
            path.append((pipe, node))
            node = pipe.other_end(node)
        return path[::-1]

    def ring_of(self, chord: Pipe) -> list[Pipe]:
        one, other = ([pipe for pipe, _ in self.path_to(end)] for end in (chord.start, chord.end))
        shared = sum(a is b for a, b in zip(one, other, strict=False))
        return [*one[shared:], chord, *reversed(other[shared:])]


def span(pipes_at: Mapping[str, Sequence[Pipe]], roots: Iterable[str]) -> Forest:
    """Search breadth first from each root that an earlier one has not reached."""
    feeder: dict[str, Pipe | None] = {}
    chords: dict[str, Pipe] = {}
    for root in roots:
        if root in feeder:
            continue
        feeder[root] = None
        queue = [root]
        for node in queue:
            arrived_by = feeder[node]
            for pipe in pipes_at[node]:
                if pipe is arrived_by:
                    continue
                neighbour = pipe.other_end(node)
                if neighbour in feeder:
                    chords[pipe.id] = pipe
                else:
                    feeder[neighbour] = pipe
                    queue.append(neighbour)
    return Forest(feeder, list(chords.values()))
