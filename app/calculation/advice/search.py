"""Find the best set of measures by a beam search.

While the recalculations of `Trials.allowance` last, the search tries every combination.
"""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from app.calculation.advice.candidates import candidates_of
from app.calculation.advice.measures import Measure
from app.calculation.advice.trials import Trials
from app.common.i18n.units import HOURS_A_YEAR

MAX_STEPS = 12
_WORTHWHILE = 1e-4  # a last step must save this share of the present hours
_RESURVEYED_FROM = 40  # with this many candidates, each step finds them afresh; fewer are all tried


class Variant(NamedTuple):
    """A set of measures that was tried, with its total cost and its gain as `Search` defines it."""

    measures: tuple[Measure, ...]
    cost: float
    gain: float


class Search:
    """A beam search for the measures that gain most within a budget.

    A set that does harm, as `Trials.does_no_harm` defines it, may be added to but is never the
    best. The gain is the fall in `Score.hours` or, with `for_norm`, in `Score.shortfall`. After
    `run`, `is_exhaustive` tells whether every combination was tried.
    """

    def __init__(
        self,
        trials: Trials,
        prices: Mapping[Measure, float],
        budget: float,
        *,
        for_norm: bool,
        is_priced: bool,
    ) -> None:
        self.trials, self.prices, self.budget, self.for_norm = (
            trials,
            dict(prices),
            budget,
            for_norm,
        )
        self.is_priced = is_priced  # without prices, each measure counts as 1
        self.at_start = self._objective(())
        self.best = Variant((), 0.0, 0.0)
        self.is_exhaustive = len(trials.candidates) < _RESURVEYED_FROM
        # What each measure really saved, divided by its guess.
        self._guess_factors: dict[Measure, float] = {}

    def run(self) -> tuple[Measure, ...]:
        """Return the best set of measures found, in the order in which they were added."""
        beam = [self.best]
        steps = int(
            min(MAX_STEPS, len(self.prices), self.budget // min(self.prices.values(), default=1))
        )
        for steps_left in range(steps, 0, -1):
            if not beam:
                break
            beam = self._extended(
                beam, (self.trials.allowance - self.trials.count) // min(steps_left, 8)
            )
            better = (v for v in beam if self._merit(v) > self._merit(self.best))
            ranked = sorted(better, key=self._merit, reverse=True)
            self.best = next((v for v in ranked if self.trials.does_no_harm(v.measures)), self.best)
            # To add to a plan that meets the norm, or to a dearer one, cannot make it cheaper.
            if self._meets_norm(self.best):
                beam = [variant for variant in beam if variant.cost < self.best.cost]
        if steps == MAX_STEPS and beam:
            self.is_exhaustive = False
        fewer = self._without_idle_steps(self.best.measures)
        return fewer if self.trials.does_no_harm(fewer) else self.best.measures

    def _objective(self, measures: Sequence[Measure]) -> float:
        """Return what is to be minimised: the shortfall from the norm, or else the hours."""
        score = self.trials.score(measures)
        return score.shortfall if self.for_norm else score.hours

    def _meets_norm(self, variant: Variant) -> bool:
        return self.for_norm and not self._objective(variant.measures)

    def _merit(self, variant: Variant) -> tuple[float, float]:
        return variant.gain, -variant.cost

    def _extended(self, beam: Sequence[Variant], trials: int) -> list[Variant]:
        """Return the likeliest variants with one more measure each, in about `trials` trials."""
        trials = max(trials, 3)
        found: dict[frozenset[Measure], Variant] = {}
        by_gain = sorted(beam, key=self._merit, reverse=True)
        by_yield = sorted(beam, key=lambda v: v.gain / (v.cost or 1), reverse=True)
        ordered = [*dict.fromkeys(v for pair in zip(by_yield, by_gain, strict=True) for v in pair)]
        breadth = trials if len(beam) == 1 else max(round(1.5 * math.sqrt(trials)), min(trials, 6))
        last_trial = self.trials.count + trials
        for variant in ordered:
            if self.trials.count >= last_trial:
                self.is_exhaustive = False
                break
            options, first_trial = self._options(variant), self.trials.count
            for measure, guess in options.items():
                measures = (*variant.measures, measure)
                has_room = self.trials.count < first_trial + breadth
                if not (
                    self.trials.is_known(measures)
                    or (has_room and self.trials.can_afford(measures))
                ):
                    self.is_exhaustive = False
                    continue
                gain = self.at_start - self._objective(measures)
                saved_h = (
                    self.trials.score(variant.measures).hours - self.trials.score(measures).hours
                )
                self._guess_factors[measure] = saved_h / HOURS_A_YEAR / guess if guess > 0 else 1.0
                found.setdefault(
                    frozenset(measures),
                    Variant(measures, variant.cost + self.prices[measure], gain),
                )
        return [*found.values()]

    def _options(self, variant: Variant) -> dict[Measure, float]:
        """Return the measures that may be added, with their guesses, the likeliest first.

        On a large network the candidates are found afresh, since each step opens new ones.
        """
        guesses = self.trials.candidates
        if variant.measures and len(guesses) >= _RESURVEYED_FROM:
            guesses = candidates_of(
                self.trials.result(variant.measures), self.trials.basis(variant.measures)
            )
            changed = self.trials.result(variant.measures).project
            named = {pipe.id for pipe in self.trials.project.pipes}
            guesses = {
                m: guess
                for m, guess in guesses.items()
                if all(name in named for section, name in m.places(changed) if section == "pipes")
            }
            for measure in guesses.keys() - self.prices.keys():
                if price := measure.cost(self.trials.project) if self.is_priced else 1.0:
                    self.prices[measure] = price
        has_moved = any(measure.kind == "move" for measure in variant.measures)
        allowed = [
            measure
            for measure in guesses
            if variant.cost + self.prices.get(measure, math.nan) <= self.budget
            and measure not in variant.measures
            and not (has_moved and measure.kind == "move")
        ]
        allowed.sort(
            key=lambda m: guesses[m] * self._guess_factors.get(m, 1.0) / self.prices[m],
            reverse=True,
        )
        return {measure: guesses[measure] for measure in allowed}

    def _without_idle_steps(self, measures: tuple[Measure, ...]) -> tuple[Measure, ...]:
        """Drop the last steps that save next to nothing, and any that the norm can spare."""
        if not self.for_norm:
            while (
                measures
                and self._objective(measures[:-1]) - self._objective(measures)
                < _WORTHWHILE * self.at_start
            ):
                measures = measures[:-1]
            return measures
        score = self.trials.score
        for measure in sorted(measures, key=self.prices.__getitem__, reverse=True):
            fewer = tuple(other for other in measures if other != measure)
            if score(fewer).failing <= score(measures).failing and self.trials.does_no_harm(fewer):
                measures = fewer
        # Short of the norm, a plan must bring some consumers within it, at no loss to the rest.
        now, then = score(()), score(measures)
        is_of_use = not then.failing or (
            len(then.failing) < len(now.failing) and then.hours <= now.hours
        )
        return measures if is_of_use else ()
