"""Recalculating a project with sets of measures, within an allowance of work."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

from app.calculation.advice.candidates import candidates_of
from app.calculation.advice.measures import Measure, with_measures
from app.calculation.reliability.detailed.result import DetailedResult, assess_in_detail
from app.model.project import Project

Progress = Callable[[float], None]

# A recalculation takes about as long as its edges, and as many more as this, would alone.
_OVERHEAD_EDGES = 20
_WORK_EDGES = 70_000
_MIN_TRIALS = 30


class Score(NamedTuple):
    """`shortfall` sums by how much the `failing` of the supplied consumers miss the norm."""

    hours: float
    shortfall: float
    failing: int


class Trials:
    """The allowance is counted and not timed, so that a project always gets the same advice."""

    def __init__(self, project: Project, progress: Progress) -> None:
        self.project, self._progress = project, progress
        self.present = assess_in_detail(project)
        self.allowance = max(_WORK_EDGES // (len(project.edges) + _OVERHEAD_EDGES), _MIN_TRIALS)
        self._scores: dict[frozenset[Measure], Score] = {}
        self._latest: dict[frozenset[Measure], DetailedResult] = {}
        self.candidates = candidates_of(self.present)
        self.costs = {measure: measure.cost(project) for measure in self.candidates}

    @property
    def count(self) -> int:
        return len(self._scores)

    def is_known(self, measures: Sequence[Measure]) -> bool:
        return frozenset(measures) in self._scores

    def score(self, measures: Sequence[Measure]) -> Score:
        if (key := frozenset(measures)) not in self._scores:
            self._scores[key] = _score_of(self.result(measures))
            self._progress(min(self.count / self.allowance, 1.0))
        return self._scores[key]

    def result(self, measures: Sequence[Measure]) -> DetailedResult:
        if (key := frozenset(measures)) not in self._latest:
            if len(self._latest) > 12:
                del self._latest[next(iter(self._latest))]
            self._latest[key] = assess_in_detail(with_measures(self.project, measures), quick=True)
        return self._latest[key]


def _score_of(result: DetailedResult) -> Score:
    norm, consumers = result.norm, (result.indicators[node] for node in result.loads.consumers)
    shortfalls = [
        max(norm.least_mtbf_h / i.mtbf_h - 1, 0) + max(i.mttr_h / norm.most_mttr_h - 1, 0)
        for i in consumers
        if i.is_supplied and not norm.is_met(i)
    ]
    return Score(result.totals.hours, math.fsum(shortfalls), len(shortfalls))
