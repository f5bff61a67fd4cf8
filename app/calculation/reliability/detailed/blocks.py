"""Cutting a graph into blocks, each of which hangs on one place of an earlier block."""

from collections.abc import Sequence
from typing import NamedTuple


class Block(NamedTuple):
    """With more than one place beside its entry, it has rings."""

    entry: int
    places: list[int]


def blocks_of(ties: Sequence[Sequence[int]], root: int) -> list[Block]:
    """Hopcroft and Tarjan's biconnected components, with the upstream ones first."""
    depth, low = {root: 0}, {root: 0}
    way, unassigned, blocks = [(root, iter(ties[root]), 0)], [root], []
    while way:
        place, onward, start = way[-1]
        for other in onward:
            if other not in depth:
                depth[other] = low[other] = len(way)
                way.append((other, iter(ties[other]), len(unassigned)))
                unassigned.append(other)
                break
            if depth[other] < low[place]:
                low[place] = depth[other]
        else:
            way.pop()
            if not way:
                break
            above = way[-1][0]
            if low[place] >= depth[above]:
                blocks.append(Block(above, unassigned[start:]))
                del unassigned[start:]
            elif low[place] < low[above]:
                low[above] = low[place]
    return blocks[::-1]
