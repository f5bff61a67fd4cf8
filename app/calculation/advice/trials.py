"""Recalculate a project with sets of measures, and count these trials against an allowance."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

from app.calculation.advice.candidates import candidates_of
from app.calculation.advice.measures import Measure, with_measures
from app.calculation.reliability.detailed.result import DetailedResult, assess_in_detail
from app.model.project import Project

Progress = Callable[[float], None]

# Work is counted in edges: a recalculation costs the project's edges, plus this fixed overhead.
_OVERHEAD_EDGES = 20
_WORK_EDGES = 70_000
_MIN_TRIALS = 30


class Score(NamedTuple):
    """The outcome of a trial: the system's hours a year without water, and how it misses the norm.

    `failing` counts the supplied consumers that miss the norm, and `shortfall` sums by how much, as
    ratios: each adds (minimum MTBF / its MTBF − 1) and (its MTTR / maximum MTTR − 1), where
    positive.
    """

    hours: float
    shortfall: float
    failing: int


class Trials:
    """A project's candidate measures, and a cache of its recalculations with sets of them.

    The `allowance` of trials is counted and not timed, so that a project always gets the same
    advice. This class does not enforce it: `score` always calculates, and callers ration their
    trials by `count`.
    """

    def __init__(self, project: Project, progress: Progress) -> None:
        self.project, self._progress = project, progress
        self.present = assess_in_detail(project)
        self.allowance = max(_WORK_EDGES // (len(project.edges) + _OVERHEAD_EDGES), _MIN_TRIALS)
        self._scores: dict[frozenset[Measure], Score] = {}
        self._cached_results: dict[frozenset[Measure], DetailedResult] = {}
        self.candidates = candidates_of(self.present)
        self.costs = {measure: measure.cost(project) for measure in self.candidates}

    @property
    def count(self) -> int:
        """The number of sets of measures scored so far."""
        return len(self._scores)

    def is_known(self, measures: Sequence[Measure]) -> bool:
        """Whether this set of measures is already scored, and so takes no new trial."""
        return frozenset(measures) in self._scores

    def score(self, measures: Sequence[Measure]) -> Score:
        """Return the project's score with these measures. A new set counts as one trial."""
        if (key := frozenset(measures)) not in self._scores:
            self._scores[key] = _score_of(self.result(measures))
            self._progress(min(self.count / self.allowance, 1.0))
        return self._scores[key]

    def result(self, measures: Sequence[Measure]) -> DetailedResult:
        """Return `assess_in_detail`'s quick result with these measures. The latest are cached."""
        if (key := frozenset(measures)) not in self._cached_results:
            if len(self._cached_results) > 12:
                del self._cached_results[next(iter(self._cached_results))]
            self._cached_results[key] = assess_in_detail(
                with_measures(self.project, measures), quick=True
            )
        return self._cached_results[key]


def _score_of(result: DetailedResult) -> Score:
    norm, consumers = result.norm, (result.indicators[node] for node in result.loads.consumers)
    shortfalls = [
        max(norm.least_mtbf_h / i.mtbf_h - 1, 0) + max(i.mttr_h / norm.most_mttr_h - 1, 0)
        for i in consumers
        if i.is_supplied and not norm.is_met(i)
    ]
    return Score(result.totals.hours, math.fsum(shortfalls), len(shortfalls))
