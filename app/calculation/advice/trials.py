"""Recalculate a project with sets of measures, and count these trials against an allowance."""

import math
from collections.abc import Callable, Collection, Sequence
from typing import NamedTuple

from cachetools import LRUCache

from app.calculation.advice.candidates import candidates_of
from app.calculation.advice.measures import Measure, with_measures
from app.calculation.analysis import Analysis
from app.calculation.blackouts.outcome import check_blackouts
from app.calculation.reliability.detailed.assessment import assess_in_detail
from app.calculation.reliability.detailed.result import DetailedResult
from app.calculation.reliability.pressure.basis import Basis
from app.common import progress as reports
from app.common.lazy import cached_property
from app.model.project import Project

Progress = Callable[[float], None]

# Work is counted in edges: a recalculation costs the project's edges, plus this fixed overhead.
_OVERHEAD_EDGES = 20
_WORK_EDGES = 70_000
_MIN_TRIALS = 30
# Other hydraulics need a design, and every failure solved again, as `Failures.work` counts that.
_PRESSURE_WORK, _DESIGN_WORK_AN_EDGE, _DESIGN_OVERHEAD = 1_500_000, 100, 30_000
_RESHAPING = ("wider", "move", "ring")
_HYDRAULIC = (*_RESHAPING, "pipe")


class Score(NamedTuple):
    """The outcome of a trial: the system's hours a year without water, and how it misses the norm.

    `failing` are the supplied consumers that miss the norm, and `shortfall` sums by how much, as
    ratios: each adds (minimum MTBF / its MTBF − 1) and (its MTTR / maximum MTTR − 1), where
    positive.
    """

    hours: float
    shortfall: float
    failing: frozenset[str]


class Trials:
    """A project's candidate measures, and a cache of its recalculations with sets of them.

    The `allowance` of trials is counted and not timed, so that a project always gets the same
    advice. This class does not enforce it: `score` always calculates, and callers ration their
    trials by `count` and `can_afford`.
    """

    def __init__(self, project: Project, progress: Progress) -> None:
        self.project, self._progress, self._analysis = project, progress, Analysis(project)
        self._basis = Basis(self._analysis.design)
        with reports.muted():
            self.present = assess_in_detail(project, self._basis)
        self.allowance = max(
            _WORK_EDGES // (len(project.edges) + _OVERHEAD_EDGES) // (2 if self._basis.work else 1),
            _MIN_TRIALS,
        )
        work = self._basis.work + _DESIGN_WORK_AN_EDGE * len(project.edges) + _DESIGN_OVERHEAD
        self._max_bases = math.inf if self._basis.missing else _PRESSURE_WORK // work
        self._reshaped: set[frozenset[Measure]] = {frozenset()}
        self._bases: LRUCache[frozenset[Measure], Basis] = LRUCache(8)
        self._scores: dict[frozenset[Measure], Score] = {}
        self._results: LRUCache[frozenset[Measure], DetailedResult] = LRUCache(12)
        self._keeps_checks: dict[frozenset[Measure], bool] = {frozenset(): True}
        self.candidates = candidates_of(self.present, self._basis)
        self.costs = {measure: measure.cost(project) for measure in self.candidates}

    @property
    def count(self) -> int:
        """The number of sets of measures scored so far."""
        return len(self._scores)

    def is_known(self, measures: Sequence[Measure]) -> bool:
        """Whether this set of measures is already scored, and so takes no new trial."""
        return frozenset(measures) in self._scores

    def can_afford(self, measures: Sequence[Measure], share: float = 1.0) -> bool:
        """Whether a share of the work allowed leaves room for these measures' hydraulics."""
        return (
            _of_kinds(measures, _RESHAPING) in self._reshaped
            or len(self._reshaped) <= share * self._max_bases
        )

    def score(self, measures: Sequence[Measure]) -> Score:
        """Return the project's score with these measures. A new set counts as one trial."""
        if (key := frozenset(measures)) not in self._scores:
            self._scores[key] = _score_of(self.result(measures))
            self._progress(min(self.count / self.allowance, 1.0))
        return self._scores[key]

    def result(self, measures: Sequence[Measure]) -> DetailedResult:
        """Return the quick result, in which a pipe of another material keeps its losses."""
        if (key := frozenset(measures)) not in self._results:
            self._reshaped.add(_of_kinds(measures, _RESHAPING))
            with reports.muted():
                changed = with_measures(self.project, measures)
                self._results[key] = assess_in_detail(changed, self.basis(measures), quick=True)
        return self._results[key]

    def in_full(self, measures: Sequence[Measure]) -> DetailedResult:
        """Return the result that the project would get with these measures."""
        with reports.muted():
            basis = self.basis(measures, _HYDRAULIC if self._max_bases > 5 else _RESHAPING)
            return assess_in_detail(with_measures(self.project, measures), basis)

    def basis(self, measures: Sequence[Measure], kinds: Collection[str] = _RESHAPING) -> Basis:
        """Return the hydraulics of the project with the measures of these kinds."""
        if self._basis.missing or not (key := _of_kinds(measures, kinds)):
            return self._basis
        if key not in self._bases:
            changed = with_measures(self.project, (m for m in measures if m in key))
            self._bases[key] = Basis(Analysis(changed).design)
        return self._bases[key]

    def does_no_harm(self, measures: Sequence[Measure]) -> bool:
        """Whether no consumer leaves the norm, and every other check that was met still is.

        Valves, spares, generators and larger tanks can make no other check fail.
        """
        if not self.score(measures).failing <= self.score(()).failing:
            return False
        if (key := _of_kinds(measures, _HYDRAULIC)) not in self._keeps_checks:
            changed = with_measures(self.project, (m for m in measures if m in key))
            self._keeps_checks[key] = not self._met or self._met <= _met_in(Analysis(changed))
        return self._keeps_checks[key]

    @cached_property
    def _met(self) -> set[str]:
        return _met_in(self._analysis)


def _of_kinds(measures: Sequence[Measure], kinds: Collection[str]) -> frozenset[Measure]:
    return frozenset(measure for measure in measures if measure.kind in kinds)


def _met_in(analysis: Analysis) -> set[str]:
    with reports.muted():
        checks = [*analysis.hydraulic_checks, check_blackouts(analysis.project, analysis.blackouts)]
    return {check.id for check in checks if check.state == "met"}


def _score_of(result: DetailedResult) -> Score:
    norm, nodes = result.norm, result.project.nodes
    shortfalls = {
        nodes[node].id: max(norm.least_mtbf_h / i.mtbf_h - 1, 0)
        + max(i.mttr_h / norm.most_mttr_h - 1, 0)
        for node in result.consumers
        if (i := result.indicators[node]).is_supplied and not norm.is_met(i)
    }
    return Score(result.totals.hours, math.fsum(shortfalls.values()), frozenset(shortfalls))
