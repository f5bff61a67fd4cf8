"""The design of a loaded project."""

from collections.abc import Iterator
from functools import partial

from app.formats.design import design_whole
from app.hydraulics.design import design
from app.hydraulics.least_cost import least_cost
from benchmarks.measure import Figure, median_s
from benchmarks.networks import village


def figures() -> Iterator[Figure]:
    present = design(village(1000))
    cheapest_s = median_s(partial(least_cost, present, "split"))
    yield Figure("Least-cost diameters, split pipes, tree of 1000 pipes", cheapest_s, 2, "s")
    small_s, large_s = (median_s(partial(design_whole, village(n))) for n in (1000, 10_000))
    yield Figure("Design and siting, 10 000 pipes against 1000", large_s / small_s, 15, "times")
