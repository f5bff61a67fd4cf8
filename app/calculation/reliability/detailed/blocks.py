"""Split a graph into its biconnected components, or blocks.

Each block hangs on one vertex of an earlier block: an articulation point, or the root.
"""

from collections.abc import Sequence
from typing import NamedTuple


class Block(NamedTuple):
    """A biconnected component: the `entry` by which water comes in, and its other `vertices`.

    A block with more than one vertex beside its entry has loops.
    """

    entry: int
    vertices: list[int]


def blocks_of(neighbours: Sequence[Sequence[int]], root: int) -> list[Block]:
    """Return the biconnected components, upstream ones first (Hopcroft and Tarjan's algorithm)."""
    depth, low = {root: 0}, {root: 0}
    stack, unassigned, blocks = [(root, iter(neighbours[root]), 0)], [root], []
    while stack:
        vertex, onward, start = stack[-1]
        for other in onward:
            if other not in depth:
                depth[other] = low[other] = len(stack)
                stack.append((other, iter(neighbours[other]), len(unassigned)))
                unassigned.append(other)
                break
            if depth[other] < low[vertex]:
                low[vertex] = depth[other]
        else:
            stack.pop()
            if not stack:
                break
            above = stack[-1][0]
            if low[vertex] >= depth[above]:
                blocks.append(Block(above, unassigned[start:]))
                del unassigned[start:]
            elif low[vertex] < low[above]:
                low[above] = low[vertex]
    return blocks[::-1]
