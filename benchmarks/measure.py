"""Measure time and memory, and compare each result with its target."""

import statistics
import time
import tracemalloc
from collections.abc import Callable, Sequence
from dataclasses import dataclass

RUNS = 9


@dataclass(frozen=True)
class Figure:
    """A measured value and its target, which it must not exceed."""

    name: str
    value: float
    limit: float
    unit: str

    @property
    def is_met(self) -> bool:
        return self.value <= self.limit

    def __str__(self) -> str:
        measured, target = (f"{float(f'{n:.3g}'):g} {self.unit}" for n in (self.value, self.limit))
        return f"{self.name:<58}{measured:>12}  of {target:<10}{'' if self.is_met else 'MISSED'}"


def p95(values: Sequence[float]) -> float:
    """Return the 95th percentile."""
    return statistics.quantiles(values, n=20, method="inclusive")[-1]


def peak_bytes(work: Callable[[], object]) -> int:
    """Return the peak of the memory that Python and NumPy allocate during the work."""
    tracemalloc.start()
    try:
        work()
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


def median_s(work: Callable[[], object], runs: int = RUNS) -> float:
    """Return the median time of several runs, in seconds.

    Unlike `timeit`, this leaves the garbage collector on, as users have it.
    """
    times_s = []
    for _ in range(runs):
        start = time.perf_counter()
        work()
        times_s.append(time.perf_counter() - start)
    return statistics.median(times_s)
