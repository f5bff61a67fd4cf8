"""Recalculating a project with sets of measures, within an allowance of work."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

from app.advice.candidates import candidates_of
from app.advice.measures import Measure, MoveSource, with_measures
from app.model.project import Project
from app.reliability.detailed.result import DetailedResult, assess_in_detail

Progress = Callable[[float], None]

# A recalculation takes about as long as its edges, and as many more as this, would alone.
_OVERHEAD_EDGES = 20
_WORK_EDGES = 70_000
_LEAST_TRIALS = 30


class Score(NamedTuple):
    """`shortfall` sums by how much each supplied consumer misses the norm's two limits."""

    hours: float
    shortfall: float


class Trials:
    """The allowance is counted and not timed, so that a project always gets the same advice."""

    def __init__(self, project: Project, progress: Progress) -> None:
        self.project, self._progress = project, progress
        self.present = assess_in_detail(project)
        self._shares_by_site = {project.sources[0].node: _shares_of(self.present)}
        self.allowance = max(_WORK_EDGES // (len(project.edges) + _OVERHEAD_EDGES), _LEAST_TRIALS)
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
            self._scores[key] = self.score_of(self.result(measures))
            self._progress(min(self.count / self.allowance, 1.0))
        return self._scores[key]

    def result(self, measures: Sequence[Measure]) -> DetailedResult:
        if (key := frozenset(measures)) not in self._latest:
            if len(self._latest) > 12:
                del self._latest[next(iter(self._latest))]
            self._latest[key] = assess_in_detail(with_measures(self.project, measures), quick=True)
        return self._latest[key]

    def score_of(self, result: DetailedResult) -> Score:
        norm, position, indicators = result.norm, result.position, result.indicators
        shares = self._shares_with_source_at(result.project.sources[0].node)
        hours = (share * indicators[position[node]].hours_a_year for node, share in shares.items())
        shortfalls = (
            max(norm.least_mtbf_h / i.mtbf_h - 1, 0) + max(i.mttr_h / norm.most_mttr_h - 1, 0)
            for i in map(indicators.__getitem__, result.loads.consumers)
            if i.is_supplied and not norm.is_met(i)
        )
        return Score(math.fsum(hours), math.fsum(shortfalls))

    def _shares_with_source_at(self, node: str) -> dict[str, float]:
        """Only a move changes who counts: a ring must not gain by making every node a consumer."""
        if node not in self._shares_by_site:
            self._shares_by_site[node] = _shares_of(self.result([MoveSource(node=node)]))
        return self._shares_by_site[node]


def _shares_of(result: DetailedResult) -> dict[str, float]:
    nodes = zip(result.project.nodes, result.loads.shares, strict=True)
    return {node.id: share for node, share in nodes if share}
