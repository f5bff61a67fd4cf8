"""Lay out a network with rings so that its pipes do not cross.

This is Tutte's method ("How to draw a graph", 1963). If the outline of a triangulated planar graph
is pinned to a circle, and every other vertex lies at a weighted mean of its neighbours, no edges
cross. A network is not triangulated, so each of its faces is first filled with a web of vertices
that are not drawn: one at each corner of the face, and one in its middle.
"""

import math
from collections.abc import Sequence
from functools import lru_cache

from app.model.geometry import Point

MAX_JOINTS = 1500
_OUTWARD_PULL = 0.3  # on a node of a ring. A dead end is pulled harder, and so sticks out
Joint = tuple[str, str]
_Spring = tuple[int, int, float]


@lru_cache(32)
def untangled(joints: tuple[Joint, ...]) -> dict[str, Point] | None:
    """Return a point within the unit circle for each node of a connected network.

    Return None if no such drawing exists. The first node is put on the left.
    """
    import networkx

    is_planar, embedding = networkx.check_planarity(networkx.Graph(joints))
    if not is_planar:
        return None
    number = {node: index for index, node in enumerate(embedding)}
    walked: set[Joint] = set()
    faces = [
        [number[node] for node in embedding.traverse_face(*joint, mark_half_edges=walked)]
        for joint in embedding.edges
        if joint not in walked
    ]
    outline, *inner = sorted(faces, key=len, reverse=True)
    start = outline.index(0) if 0 in outline else 0
    outline = outline[start:] + outline[:start]

    springs: list[_Spring] = [(number[one], number[other], 1.0) for one, other in joints]
    count = len(number)
    for face in inner:
        middle = count + len(face)
        springs += _web(face, count, [0.2] * len(face))
        springs += [(corner, middle, 0.2) for corner in range(count, middle)]
        count = middle + 1
    dead_ends = {number[node] for node in embedding if len(embedding[node]) == 1}
    springs += _web(outline, count, [2.0 if n in dead_ends else _OUTWARD_PULL for n in outline])
    turns = (math.pi + math.tau * (step + 0.5) / len(outline) for step in range(len(outline)))
    points = _at_rest(springs, count, [(math.cos(turn), math.sin(turn)) for turn in turns])
    return {node: points[index] for node, index in number.items()}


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
