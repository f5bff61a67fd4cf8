"""Search for cheap diameters where the flows depend on them: in rings, with pumps, or for fires.

It is an iterated local search. Pipes are narrowed one step at a time while every case still holds;
then a few are widened at random, and the narrowing starts again. The random numbers are seeded and
the trials counted, so the same project gives the same answer. That is not proved to be the
cheapest.
"""

import random

from app.calculation.hydraulics.bill import Length, bill_of
from app.calculation.hydraulics.design import Design
from app.calculation.hydraulics.least_cost import LeastCost, explain_no_sizes
from app.calculation.waterworks.moments import Moment
from app.calculation.waterworks.solving import cases_of, moments_of
from app.calculation.waterworks.widening import Widener
from app.common import progress
from app.common.errors import InputError, Problem
from app.common.i18n import Text

_WORK = 4_000_000  # solutions × (pipes + 30), which takes about ten seconds
_SHEVELEV_ROUNDS = 4  # solutions that one takes with Shevelev's formulas
_IDLE_ROUNDS_A_PIPE = 15
_SHAKEN_SHARES = (0.08, 0.15, 0.3)
_ACCEPTED_EXCESS = 1.015  # a slightly dearer design is searched on, to leave a hollow

Steps = list[int]  # for each pipe that may change, the number of its size among its choices


def search_least_cost(design: Design) -> LeastCost:
    """Return cheap sizes that serve every design case, with the sources and towers as they are.

    Raise `InputError` if input is missing, or if even the widest pipes will not do.
    """
    cases_of(design)
    search = _Search(design)
    search.run()
    pipes = design.project.pipes
    lengths = {i: [Length(c.size, pipes[i].length_m)] for i, c in search.moments.conduits.items()}
    return LeastCost(
        design, lengths, bill_of((pipes[i], laid) for i, laid in lengths.items()), None
    )


class _Search:
    def __init__(self, design: Design) -> None:
        self.moments, pipes = moments_of(design), design.project.pipes
        self._pipes = [index for index in self.moments.conduits if not pipes[index].existing]
        self._choices = [
            [size for size in design.sizer.choices(pipes[i]) if size.price_per_m is not None]
            for i in self._pipes
        ]
        if unpriced := [
            i for i, sizes in zip(self._pipes, self._choices, strict=True) if not sizes
        ]:
            raise InputError(explain_no_sizes(design, unpriced))
        self._costs = [
            [(size.price_per_m or 0.0) * pipes[index].length_m for size in sizes]
            for index, sizes in zip(self._pipes, self._choices, strict=True)
        ]
        by_pipe = dict(zip(self._pipes, self._choices, strict=True))
        self._widener = Widener(design, self.moments, lambda pipe: by_pipe.get(pipe, []))
        self._laid = [-1] * len(self._pipes)
        # Most fires never decide anything, so only those that have are tried at every step.
        self._deciding = [self.moments.peak]
        settings = design.project.hydraulics
        self._has_limits = bool(settings.most_velocity_m_s or settings.most_gradient_m_km)
        rounds = _SHEVELEV_ROUNDS if settings.formula == "shevelev" else 1
        self._budget, self._solved = _WORK // rounds // (len(pipes) + 30), 0
        self._random = random.Random(0)

    def run(self) -> None:
        """Search, and leave the best sizes laid."""
        best = current = start = self._start()
        idle_rounds, shaken = 0, start
        while self._solved < self._budget and idle_rounds < _IDLE_ROUNDS_A_PIPE * len(best):
            progress.report(self._solved / self._budget)
            found, idle_rounds = self._narrowed(shaken), idle_rounds + 1
            if self._cost(found) < self._cost(best) and self._passes_all(found):
                best, idle_rounds = found, 0
            if self._cost(found) < _ACCEPTED_EXCESS * self._cost(best):
                current = found
            shaken = self._shaken(current if self._passes(current) else (current := best))
            shaken = shaken if self._passes(shaken) else current
        self._lay(best)

    def _start(self) -> Steps:
        self._lay([0] * len(self._pipes))
        self._widener.serve_all()
        laid = [self.moments.conduits[pipe].size for pipe in self._pipes]
        self._laid = [sizes.index(size) for sizes, size in zip(self._choices, laid, strict=True)]
        for steps in ([*self._laid], [len(sizes) - 1 for sizes in self._choices]):
            if self._passes_all(steps):
                return steps
        message = Text(
            "Even the widest priced pipes do not serve every design case. Raise the source's or the"
            " tower's head, or ease the limits."
        )
        raise InputError(Problem(message, ("pipes",)))

    def _narrowed(self, start: Steps) -> Steps:
        """Narrow pipes until none can be, roughly in the order of what a step saves."""
        steps, costs = [*start], self._costs
        free = [pipe for pipe, step in enumerate(steps) if step]
        while free and self._solved < 2 * self._budget:
            free.sort(
                key=lambda p: (costs[p][steps[p] - 1] - costs[p][steps[p]]) * self._random.random()
            )
            tried, free = free, []
            for pipe in tried:
                steps[pipe] -= 1
                if not self._passes(steps):
                    steps[pipe] += 1
                elif steps[pipe]:
                    free.append(pipe)
        return steps

    def _shaken(self, start: Steps) -> Steps:
        steps, count = [*start], round(self._random.choice(_SHAKEN_SHARES) * len(start))
        for pipe in self._random.sample(range(len(steps)), min(max(count, 2), len(steps))):
            steps[pipe] = min(
                steps[pipe] + self._random.choice((1, 1, 2)), len(self._costs[pipe]) - 1
            )
        return steps

    def _cost(self, steps: Steps) -> float:
        return sum(costs[step] for costs, step in zip(self._costs, steps, strict=True))

    def _lay(self, steps: Steps) -> None:
        for number, (step, laid) in enumerate(zip(steps, self._laid, strict=True)):
            if step != laid:
                self._widener.lay(self._pipes[number], self._choices[number][step])
        self._laid = [*steps]

    def _passes(self, steps: Steps) -> bool:
        """Whether these sizes serve the moments that have decided something so far."""
        self._lay(steps)
        return all(map(self._serves, self._deciding))

    def _passes_all(self, steps: Steps) -> bool:
        """Whether these sizes serve every moment. One that fails is tried first from now on."""
        self._lay(steps)
        failed = next(
            (moment for moment in self.moments.demanding if not self._serves(moment)), None
        )
        if failed and failed not in self._deciding:
            self._deciding.insert(0, failed)
        return failed is None

    def _serves(self, moment: Moment) -> bool:
        self._solved += 1
        try:
            solution = self.moments.solve(moment)
        except InputError:
            return False
        if self.moments.spare_m(moment, solution).min() < -1e-3:
            return False
        is_limited = self._has_limits and moment is self.moments.peak
        conduits, flows_l_s = self.moments.conduits, solution.flows_l_s
        return not is_limited or all(conduits[p].carries(flows_l_s.item(p)) for p in self._pipes)
