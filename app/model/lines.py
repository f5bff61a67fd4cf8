"""Find the lines: the runs of pieces into which a GIS cuts one pipe between junctions."""

from typing import NamedTuple

from app.common.i18n import Text
from app.model.network import edges_at_nodes
from app.model.nodes_and_pipes import Edge, Pipe
from app.model.project import Project

MIN_PIECES = 3  # two pipes in a row are more often a designer's own than a survey's


class Line(NamedTuple):
    """Pipes in a row, in their order from the node `start` to the node `end`."""

    pipes: tuple[Pipe, ...]
    start: str
    end: str

    @property
    def length_m(self) -> float:
        return sum(pipe.length_m for pipe in self.pipes)

    @property
    def name(self) -> Text | str:
        """The id of a lone pipe, or else the line's two ends and the number of its pieces."""
        if len(self.pipes) == 1:
            return self.pipes[0].id
        return Text(
            "{start} … {end} (pieces: {count})",
            start=self.start,
            end=self.end,
            count=len(self.pipes),
        )


def lines_of(project: Project, min_pieces: int = MIN_PIECES) -> list[Line]:
    """Return the lines that the pipes make up. A pipe that is in no run is a line by itself."""
    edges_at = edges_at_nodes(project)
    passed = _mere_joints(project, edges_at)
    lines, seen = [], set[str]()
    for pipe in project.pipes:
        if pipe.id in seen:
            continue
        before, start = _onward(pipe, pipe.start, passed, edges_at)
        is_ring = bool(before) and start in passed
        after, end = ([], start) if is_ring else _onward(pipe, pipe.end, passed, edges_at)
        pipes = (*reversed(before), pipe, *after)
        seen.update(piece.id for piece in pipes)
        if len(pipes) >= min_pieces:
            lines.append(Line(pipes, start, end))
        else:
            lines += (Line((piece,), piece.start, piece.end) for piece in pipes)
    return lines


def inner_nodes(lines: list[Line]) -> set[str]:
    """Return the nodes that only join the pieces of a line."""
    return {
        node
        for line in lines
        for pipe in line.pipes[1:]
        for node in (pipe.start, pipe.end)
        if node not in (line.start, line.end)
    }


def _mere_joints(project: Project, edges_at: dict[str, list[Edge]]) -> set[str]:
    """Return the nodes at which two open pipes meet, and nothing else happens."""
    taken = {each.node for each in (*project.sources, *project.facilities, *project.consumers)}
    return {
        node.id
        for node in project.nodes
        if len(meeting := edges_at[node.id]) == 2
        and all(isinstance(edge, Pipe) and not edge.closed for edge in meeting)
        and not (node.id in taken or node.draws or node.hydrant or node.emitter_l_s)
    }


def _onward(
    first: Pipe, node: str, passed: set[str], edges_at: dict[str, list[Edge]]
) -> tuple[list[Pipe], str]:
    """Follow a run from one end of a pipe. Return its further pieces and the node where it ends."""
    pipes, last = [], first
    while node in passed:
        one, other = edges_at[node]
        if (following := other if one is last else one) is first:
            break
        assert isinstance(following, Pipe)
        pipes.append(last := following)
        node = last.other_end(node)
    return pipes, node
