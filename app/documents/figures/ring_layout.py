"""Lay out a network with rings so that its pipes do not cross.

This is Tutte's method ("How to draw a graph", 1963). If the outline of a triangulated planar graph
is pinned to a circle, and every other vertex lies at a weighted mean of its neighbours, no edges
cross. A network is not triangulated, so each of its faces is first filled with a web of vertices
that are not drawn: one at each corner of the face, and one in its middle.
"""

import itertools
import math
from collections.abc import Sequence
from functools import lru_cache
from typing import TYPE_CHECKING

from app.model.geometry import Point

if TYPE_CHECKING:
    from networkx import PlanarEmbedding

MAX_JOINTS = 1500
_OUTWARD_PULL = 0.3  # on a node of a ring. A dead end is pulled harder, and so sticks out
Joint = tuple[str, str]
_Spring = tuple[int, int, float]


@lru_cache(32)
def untangled(joints: tuple[Joint, ...]) -> dict[str, Point] | None:
    """Return a point within the unit circle for each node of a connected network with rings.

    Return None if no such drawing exists. The first node is put on the left.
    """
    if (embedding := _embedded(joints)) is None:
        return None
    number = {node: index for index, node in enumerate(dict.fromkeys(itertools.chain(*joints)))}
    outline, *inner = ([number[node] for node in face] for face in _faces(embedding))
    start = outline.index(0) if 0 in outline else 0
    outline = outline[start:] + outline[:start]

    springs: list[_Spring] = [(number[one], number[other], 1.0) for one, other in joints]
    dead_ends = {number[node] for node in embedding if len(embedding[node]) == 1}
    count = len(number)
    for face in inner:
        middle = count + len(face)
        springs += _web(face, count, [2.0 if node in dead_ends else 0.2 for node in face])
        for step, node in enumerate(face):
            is_by_a_dead_end = dead_ends & {node, face[(step + 1) % len(face)]}
            springs.append((count + step, middle, 2.0 if is_by_a_dead_end else 0.2))
        count = middle + 1
    springs += _web(outline, count, [2.0 if n in dead_ends else _OUTWARD_PULL for n in outline])
    turns = (math.pi + math.tau * (step + 0.5) / len(outline) for step in range(len(outline)))
    points = _at_rest(springs, count, [(math.cos(turn), math.sin(turn)) for turn in turns])
    return {node: points[index] for node, index in number.items()}


def _embedded(joints: Sequence[Joint]) -> "PlanarEmbedding | None":
    """Return the order of the pipes round each node, with every branch in the roomiest face."""
    import networkx

    graph = networkx.Graph(joints)
    rings = {*networkx.k_core(graph, 2)}
    # The pipes keep their order, so that every process finds the same layout.
    is_planar, embedding = networkx.check_planarity(
        networkx.Graph([joint for joint in joints if rings.issuperset(joint)])
    )
    if not is_planar:
        return None
    # A branch goes in just after the pipe by which that face's walk comes to the node.
    came_from = {
        node: face[step - 1]
        for face in reversed(_faces(embedding))
        for step, node in enumerate(face)
    }
    placed = [node for node in graph if node in rings]
    for node in placed:
        for branch in [other for other in graph[node] if other not in came_from]:
            embedding.add_half_edge(node, branch, cw=came_from[node])
            embedding.add_half_edge(branch, node)
            came_from[branch] = node
            placed.append(branch)
    return embedding


def _faces(embedding: "PlanarEmbedding") -> list[list[str]]:
    """Return the nodes round each face, the longest face first."""
    walked: set[Joint] = set()
    faces = [
        embedding.traverse_face(*joint, mark_half_edges=walked)
        for joint in sorted(embedding.edges)
        if joint not in walked
    ]
    return sorted(faces, key=len, reverse=True)


def _web(face: Sequence[int], first: int, pulls: Sequence[float]) -> list[_Spring]:
    """Return the springs of a ring of new vertices, numbered from `first`, one by each edge."""
    springs = []
    for step, node in enumerate(face):
        before, after = first + (step - 1) % len(face), first + step
        springs += [(node, before, pulls[step]), (node, after, pulls[step]), (before, after, 0.2)]
    return springs


def _at_rest(springs: Sequence[_Spring], free_count: int, pinned: Sequence[Point]) -> list[Point]:
    """Return where the springs hold the free vertices. The pinned ones are numbered after them."""
    import numpy as np
    from scipy.sparse import coo_array, diags_array
    from scipy.sparse.linalg import spsolve

    ones, others, stiffnesses = zip(*springs, strict=True)
    size = free_count + len(pinned)
    joined = coo_array((stiffnesses, (ones, others)), shape=(size, size))
    both_ways = (joined + joined.T).tocsc()
    forces = (diags_array(both_ways.sum(axis=0)) - both_ways).tocsc()[:free_count]
    solved = spsolve(forces[:, :free_count], -forces[:, free_count:] @ np.array(pinned))
    return [(x, y) for x, y in solved.tolist()]
