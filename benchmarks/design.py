"""Time the least-cost design of a project that is already in memory."""

from collections.abc import Iterator
from functools import partial

from app.calculation.hydraulics.design import design
from app.calculation.hydraulics.least_cost import least_cost
from benchmarks.measure import Figure, median_s
from benchmarks.networks import village


def figures() -> Iterator[Figure]:
    present = design(village(1000))
    cheapest_s = median_s(partial(least_cost, present, "split"))
    yield Figure("Least-cost diameters, split pipes, tree of 1000 pipes", cheapest_s, 2, "s")
