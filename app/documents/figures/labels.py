"""Labels along a line: round figures for them, and keeping them apart."""

import math
from collections.abc import Sequence
from typing import TypeVar

Item = TypeVar("Item")


def round_up(value: float, steps: Sequence[float] = (1, 2, 4, 5)) -> float:
    """
    >>> [round_up(value) for value in (0.3, 1900, 2000, 5001)]
    [0.4, 2000.0, 2000.0, 10000.0]
    """
    power = math.floor(math.log10(value))
    return next(r for step in (*steps, 10) if (r := float(f"{step}e{power}")) >= value)


def spread(wanted: Sequence[float], gap: float, low: float, high: float) -> list[float]:
    """Move rising positions as little as possible so that they lie `gap` apart, within bounds.

    Less its share of the gaps, each position only has to be no smaller than the one before. The
    nearest such sequence comes from pooling adjacent violators.

    >>> spread([5, 5, 20], gap=2, low=0, high=30)
    [4.0, 6.0, 20.0]
    """
    pools: list[tuple[float, int]] = []
    for index, position in enumerate(wanted):
        total, count = position - index * gap, 1
        while pools and pools[-1][0] / pools[-1][1] > total / count:
            earlier_total, earlier_count = pools.pop()
            total, count = total + earlier_total, count + earlier_count
        pools.append((total, count))
    highest = high - (len(wanted) - 1) * gap
    levels = [min(max(total / count, low), highest) for total, count in pools for _ in range(count)]
    return [level + index * gap for index, level in enumerate(levels)]


def shortened(name: str, most: int) -> str:
    """A long name keeps its start, and more of its end, where numbered names differ.

    >>> shortened("Свердловина № 12", 10)
    'Све…а № 12'
    """
    start = most // 3
    return name if len(name) <= most else f"{name[:start]}…{name[start + 1 - most :]}"


def thin(items: Sequence[Item], most: int) -> list[Item]:
    """At most so many items, evenly chosen, with the first and the last among them."""
    if len(items) <= most:
        return list(items)
    return [items[round(step * (len(items) - 1) / (most - 1))] for step in range(most)]
