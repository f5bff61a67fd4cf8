"""Timing, and the figures that come of it."""

import statistics
import time
from collections.abc import Callable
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
        measured, target = f"{self.value:.3g} {self.unit}", f"{self.most:.3g} {self.unit}"
        return f"{self.name:<58}{measured:>12}  of {target:<10}{'' if self.is_met else 'MISSED'}"


def median_s(work: Callable[[], object], runs: int = RUNS) -> float:
    """Unlike `timeit`, this leaves the garbage collector on, as users have it."""
    times_s = []
    for _ in range(runs):
        start = time.perf_counter()
        work()
        times_s.append(time.perf_counter() - start)
    return statistics.median(times_s)
