"""Time the textbook model on a project that is already in memory."""

from collections.abc import Iterator
from functools import partial
from typing import get_args

from app.calculation.reliability.textbook import assess
from benchmarks.measure import Figure, median_s
from benchmarks.networks import Shape, network


def figures() -> Iterator[Figure]:
    for shape in get_args(Shape):
        small_s, large_s = (median_s(partial(assess, network(shape, n))) for n in (10_000, 100_000))
        yield Figure(f"Textbook model, {shape} of 100 000 pipes", large_s, 1, "s")
        yield Figure("  against 10 000 pipes", large_s / small_s, 15, "times")
