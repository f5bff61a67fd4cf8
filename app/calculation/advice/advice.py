"""Build the advice: a ranking of single measures, and a plan of several."""

import itertools
import math
from collections.abc import Sequence
from typing import Literal

from pydantic import BaseModel, ConfigDict

from app.calculation.advice.measures import Measure
from app.calculation.advice.search import Search
from app.calculation.advice.trials import Progress, Trials
from app.calculation.reliability.detailed.result import DetailedResult
from app.common.errors import InputError, Problem
from app.common.i18n import Text
from app.model.base import Model, Positive
from app.model.project import Project

MAX_RANKED = 15
USUAL_STEPS = 5
_MIN_SAVED_H = 1e-3


class Goal(Model):
    """What a plan aims at: the fewest hours without water, or meeting the norm.

    A `budget` is in the currency of the costs. For hours without one, up to five measures are
    planned.
    """

    model_config = ConfigDict(defer_build=False)  # or FastAPI warns when it is a request's body

    aim: Literal["hours", "norm"] = "hours"
    budget: Positive | None = None


class Standing(BaseModel):
    """A summary of a network's reliability, before or after a measure.

    `hours` are without water a year, for the mean resident. The MTBF and MTTR are the worst of any
    supplied consumer. `failing` counts the consumers that miss the norm, and `never_supplied` those
    that no source reaches.
    """

    hours: float
    least_mtbf_h: float | None
    most_mttr_h: float
    failing: int
    never_supplied: int


class Step(BaseModel):
    """A measure with its cost, and the network's reliability (`Standing`) before and after it."""

    measure: Measure
    cost: float | None
    before: Standing
    after: Standing

    @property
    def saved_h(self) -> float:
        """The hours a year without water that the measure saves."""
        return self.before.hours - self.after.hours


class Advice(BaseModel):
    """The measures ranked one by one, and a plan of several that serves the goal.

    The plan `is_best` if all the candidates' combinations within the budget were tried. `unpriced`
    counts the candidates that stayed out of it for lack of a cost.
    """

    goal: Goal
    present: Standing
    ranking: list[Step]
    plan: list[Step]
    is_best: bool
    candidates: int
    unpriced: int
    trials: int


def advise(project: Project, goal: Goal, progress: Progress = lambda _: None) -> Advice:
    """Rank the measures that would help a project, and search for a plan that serves the goal.

    `progress` is called with the fraction done of `Trials.allowance`. Raise `InputError` for a
    budget when no candidate has a cost, or if `assess_in_detail` refuses the project.
    """
    trials = Trials(project, progress)
    prices = {measure: cost for measure, cost in trials.costs.items() if cost is not None}
    if goal.budget is not None and trials.candidates and not prices:
        message = Text("A budget needs the costs of the measures. Enter those that you know.")
        raise InputError(Problem(message, ("budget",)))
    present = _standing(trials.present)
    ranking = [_steps(trials, present, [measure])[0] for measure in _ranked(trials)]
    if goal.budget is None and goal.aim == "hours":
        prices, budget = {}, float(USUAL_STEPS)
    else:
        budget = goal.budget or math.inf
    search = Search(
        trials,
        prices or dict.fromkeys(trials.candidates, 1.0),
        budget,
        for_norm=goal.aim == "norm",
        is_priced=bool(prices),
    )
    plan = _steps(trials, present, search.run())
    while plan and plan[-1].after.failing > present.failing:  # the quick trials can miss a hair
        plan.pop()
    unpriced = len(trials.candidates) - len(prices) if prices else 0
    return Advice(
        goal=goal,
        present=present,
        ranking=sorted(ranking, key=lambda step: _rank(step.saved_h, step.cost)),
        plan=plan,
        is_best=search.is_exhaustive and not unpriced,
        candidates=len(trials.candidates),
        unpriced=unpriced,
        trials=trials.count,
    )


def _ranked(trials: Trials) -> list[Measure]:
    """Return the best single measures, the best first.

    The likeliest of each kind are recalculated in turn, with a third of the allowance.
    """
    by_kind: dict[str, list[Measure]] = {}
    for measure in sorted(
        trials.candidates, key=lambda m: _rank(trials.candidates[m], trials.costs[m])
    ):
        by_kind.setdefault(measure.kind, []).append(measure)
    turns = (m for turn in itertools.zip_longest(*by_kind.values()) for m in turn if m)
    tried = itertools.islice(turns, trials.allowance // 3)
    saved_h = {
        m: trials.score(()).hours - trials.score([m]).hours
        for m in tried
        if trials.can_afford([m], share=0.5)
    }
    useful = [measure for measure, hours in saved_h.items() if hours >= _MIN_SAVED_H]
    useful.sort(key=lambda m: _rank(saved_h[m], trials.costs[m]))
    return [*itertools.islice((m for m in useful if trials.does_no_harm([m])), MAX_RANKED)]


def _rank(saved: float, cost: float | None) -> tuple[bool, float]:
    """Return a sort key: measures with a cost first, by saving for the cost; the rest by saving."""
    return cost is None, -saved / (cost or 1)


def _steps(trials: Trials, present: Standing, measures: Sequence[Measure]) -> list[Step]:
    """Apply the measures one after another, and return a step for each.

    Their figures are shown, so they come from the same full calculation as the project would get.
    """
    steps: list[Step] = []
    for count, measure in enumerate(measures, 1):
        after = _standing(trials.in_full(measures[:count]))
        before = steps[-1].after if steps else present
        steps.append(
            Step(measure=measure, cost=measure.cost(trials.project), before=before, after=after)
        )
    return steps


def _standing(result: DetailedResult) -> Standing:
    consumers = [result.indicators[node] for node in result.consumers]
    supplied = [figures for figures in consumers if figures.is_supplied]
    min_mtbf_h = min((figures.mtbf_h for figures in supplied), default=math.inf)
    return Standing(
        hours=result.totals.hours,
        least_mtbf_h=min_mtbf_h if math.isfinite(min_mtbf_h) else None,
        most_mttr_h=max((figures.mttr_h for figures in supplied), default=0.0),
        failing=sum(not result.norm.is_met(figures) for figures in consumers),
        never_supplied=len(consumers) - len(supplied),
    )
