"""Timing, and the figures that come of it."""

import statistics
import time
import tracemalloc
from collections.abc import Callable, Sequence
from dataclasses import dataclass

RUNS = 9


@dataclass(frozen=True)
class Figure:
    name: str
    value: float
    most: float
    unit: str

    @property
    def is_met(self) -> bool:
        return self.value <= self.most

    def __str__(self) -> str:
        measured, target = (f"{float(f'{n:.3g}'):g} {self.unit}" for n in (self.value, self.most))
        return f"{self.name:<58}{measured:>12}  of {target:<10}{'' if self.is_met else 'MISSED'}"


def p95(values: Sequence[float]) -> float:
    return statistics.quantiles(values, n=20, method="inclusive")[-1]


def peak_bytes(work: Callable[[], object]) -> int:
    """Of what Python and NumPy allocate during the work."""
    tracemalloc.start()
    try:
        work()
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


def median_s(work: Callable[[], object], runs: int = RUNS) -> float:
    """Unlike `timeit`, this leaves the garbage collector on, as users have it."""
    times_s = []
    for _ in range(runs):
        start = time.perf_counter()
        work()
        times_s.append(time.perf_counter() - start)
    return statistics.median(times_s)
