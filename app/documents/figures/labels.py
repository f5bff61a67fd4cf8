"""Prepare labels along a line: round their values, shorten them and keep them apart."""

import math
from collections.abc import Sequence
from typing import TypeVar

Item = TypeVar("Item")


def round_up(value: float, steps: Sequence[float] = (1, 2, 4, 5)) -> float:
    """Round a positive value up to one of `steps` times a power of ten.

    >>> [round_up(value) for value in (0.3, 1900, 2000, 5001)]
    [0.4, 2000.0, 2000.0, 10000.0]
    """
    power = math.floor(math.log10(value))
    return next(r for step in (*steps, 10) if (r := float(f"{step}e{power}")) >= value)


def spread(wanted: Sequence[float], gap: float, low: float, high: float) -> list[float]:
    """Move ascending positions as little as possible so that they lie `gap` apart, within bounds.

    Once the gaps before it are subtracted, each position only has to be no smaller than the
    previous one. The pool-adjacent-violators algorithm finds the nearest such sequence.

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


def shortened(name: str, max_length: int) -> str:
    """Shorten a name to `max_length` characters by putting an ellipsis in its middle.

    More of the end is kept than of the start, because numbered names differ at the end.

    >>> shortened("Свердловина № 12", 10)
    'Све…а № 12'
    """
    start = max_length // 3
    return name if len(name) <= max_length else f"{name[:start]}…{name[start + 1 - max_length :]}"


def thin(items: Sequence[Item], max_count: int) -> list[Item]:
    """Pick at most `max_count` evenly spaced items, including the first and the last."""
    if len(items) <= max_count:
        return list(items)
    return [items[round(step * (len(items) - 1) / (max_count - 1))] for step in range(max_count)]
