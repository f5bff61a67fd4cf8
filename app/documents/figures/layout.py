"""Lay out the nodes of a network that has few coordinates or none. The y axis points up."""

import math
import statistics
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

from app.documents.figures.ring_layout import MAX_JOINTS, Joint, untangled
from app.model.geometry import Point, given_points, rounded
from app.model.network import NONE, Forest, edges_at_nodes, spanning_forest
from app.model.project import Project


def schematic_points(project: Project) -> dict[str, Point]:
    """Return a point for each node of a schematic.

    The project's own coordinates are used if at least half the nodes have them. Otherwise the
    network is laid out from its connections.
    """
    given = given_points(project)
    if len(set(given.values())) >= max(2, len(project.nodes) / 2):
        return _beside_neighbours(project, given)
    return _tidy(project)


def plan_points(project: Project) -> dict[str, Point]:
    """Return a point for each node in the plan editor.

    Unlike in a schematic, nodes keep their own coordinates however few have them, unless several
    nodes have them and all are the same.
    """
    given = given_points(project)
    if len(given) == 1 or len(set(given.values())) > 1:
        points = given if len(given) == len(project.nodes) else _beside_neighbours(project, given)
        return {node: point if node in given else rounded(point) for node, point in points.items()}
    return {node: rounded(point) for node, point in _tidy(project).items()} if project.nodes else {}


def _tidy(project: Project) -> dict[str, Point]:
    """Lay the network out as a tree that grows from its sources, but with its rings kept open."""
    roots = [*(source.node for source in project.sources), *(node.id for node in project.nodes)]
    forest = spanning_forest(project, roots)
    points = _tidy_tree(forest)
    may_have_rings = forest.chords or any(edge.closed for edge in project.edges)
    if not may_have_rings or len(project.edges) > MAX_JOINTS:
        return points
    top_m, pipe_m = 0.0, _usual_length_m(project)
    for nodes, joints in _connected_parts(project, roots):
        part = _with_open_rings(joints, pipe_m) if len(nodes) <= len(joints) else None
        part = part or {node: points[node] for node in nodes}
        lowest_m, highest_m = (extreme(y for _, y in part.values()) for extreme in (min, max))
        points |= {node: (x, y - highest_m + top_m) for node, (x, y) in part.items()}
        top_m -= highest_m - lowest_m + pipe_m
    return points


def _connected_parts(
    project: Project, roots: Sequence[str]
) -> Iterator[tuple[list[str], tuple[Joint, ...]]]:
    """Yield the nodes of each part from its root on, and the pairs of them that are joined."""
    edges_at, seen = edges_at_nodes(project), set()
    for root in roots:
        if root in seen:
            continue
        nodes, joints = [root], dict[Joint, None]()
        seen.add(root)
        for node in nodes:
            for other in (edge.other_end(node) for edge in edges_at[node]):
                if other not in seen:
                    seen.add(other)
                    nodes.append(other)
                if (other, node) not in joints:
                    joints[node, other] = None
        yield nodes, tuple(joints)


def _with_open_rings(joints: tuple[Joint, ...], pipe_m: float) -> dict[str, Point] | None:
    """Lay out a connected network without crossings, or return None if it cannot be."""
    if (points := untangled(joints)) is None:
        return None
    zoom = pipe_m / statistics.fmean(math.dist(points[a], points[b]) for a, b in joints)
    return {node: (1.3 * zoom * x, zoom * y) for node, (x, y) in points.items()}


def _tidy_tree(forest: Forest) -> dict[str, Point]:
    """Lay out a forest with depth running to the right.

    Each leaf has its own row, and a node stands midway along its leaves.
    """
    parent = dict(enumerate(forest.upstream))
    leaves: Counter[int] = Counter()
    for node in reversed(parent):
        leaves[node] = leaves[node] or 1
        leaves[parent[node]] += leaves[node]
    next_row, depth, rows = {NONE: 0}, {NONE: -1}, {}
    for node, above in parent.items():
        next_row[node] = next_row[above]
        next_row[above] += leaves[node]
        depth[node] = depth[above] + 1
        rows[node] = next_row[node] + leaves[node] / 2
    # Stretched to the shape of a page, but not so far that a chain of three looks like a street.
    stretch = min(1.6 * leaves[NONE] / max(*depth.values(), 1), 4 + leaves[NONE] / 4)
    pipe_m = _usual_length_m(forest.project)
    return {
        forest.node(n).id: (depth[n] * pipe_m, -row * pipe_m / stretch) for n, row in rows.items()
    }


def _usual_length_m(project: Project) -> float:
    return min(max(statistics.median([pipe.length_m for pipe in project.pipes] or [100]), 10), 1000)


def _beside_neighbours(project: Project, given: dict[str, Point]) -> dict[str, Point]:
    """Put each node without coordinates near a neighbour that has them, off that one's pipes."""
    xs, ys = zip(*given.values(), strict=True)
    step = max(max(xs) - min(xs), max(ys) - min(ys)) / 8 or _usual_length_m(project)
    edges_at = edges_at_nodes(project)
    points = dict(given)
    attached: defaultdict[str, int] = defaultdict(int)
    queue, loose = list(given), iter(edges_at)
    for count, node in enumerate(queue, 1):
        for pipe in edges_at[node]:
            if (neighbour := pipe.other_end(node)) not in points:
                # The golden angle never repeats a bearing.
                bearing = math.pi / 4 + attached[node] * math.pi * (3 - math.sqrt(5))
                x, y = points[node]
                points[neighbour] = (x + step * math.cos(bearing), y + step * math.sin(bearing))
                attached[node] += 1
                queue.append(neighbour)
        if count == len(queue) and (stray := next((n for n in loose if n not in points), None)):
            points[stray] = (min(xs) + step * (count - len(given)), min(ys) - step)
            queue.append(stray)
    return points
