"""Widen pipes until a design passes every case, and show how wider pipes buy a lower tower."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from app.calculation.hydraulics.bill import Bill, Length, bill_of
from app.calculation.hydraulics.design import Design
from app.calculation.hydraulics.engine.solver import Solution
from app.calculation.waterworks.moments import Moment, Moments
from app.calculation.waterworks.solving import cases_of, moments_of
from app.model.materials import Size
from app.model.reshaping import Segment, Sizing

STANDARD_HEIGHTS_M = (8, 10, 12, 15, 18, 20, 25, 30, 35, 40, 50, 60)  # beyond 20 m, our own steps
_MAX_CHOICES = 4
_MARGIN_M = 0.01
_BORE_EXPONENT = 4.8


@dataclass(frozen=True)
class Proposal:
    """A size for every pipe. `sizings` are those that change, and `sizes` all of them by index."""

    sizes: dict[int, Size]
    sizings: list[Sizing]
    bill: Bill


class Widener:
    """A network whose pipes are widened one step at a time, where that gains most for its cost."""

    def __init__(
        self, design: Design, moments: Moments, choices: Callable[[int], Sequence[Size]]
    ) -> None:
        self._design, self._moments, self._choices = design, moments, choices
        self._ends = [(link.start, link.end) for link in moments.compiled.network.links]
        self._links_at: list[list[int]] = [[] for _ in moments.compiled.network.nodes]
        for link, ends in enumerate(self._ends):
            for node in ends:
                self._links_at[node].append(link)

    def lay(self, pipe: int, size: Size) -> None:
        conduit = self._design.sizer.conduit(self._design.project.pipes[pipe], size)
        assert conduit
        self._moments.resize(pipe, conduit)

    def serve_all(self) -> bool:
        """Widen until every moment is served, and return whether that could be done."""
        moments = self._moments
        while True:
            spares_m = {moment: moments.spare_m(moment).min() for moment in moments.demanding}
            short = sorted((m for m in spares_m if spares_m[m] < -1e-3), key=spares_m.__getitem__)
            if not short:
                return True
            if not all(map(self._serve, short)):
                return False

    def _serve(self, moment: Moment) -> bool:
        while True:
            solution = self._moments.solve(moment)
            spares_m = self._moments.spare_m(moment, solution)
            if spares_m.min() >= 0:
                return True
            steps = [*self._steps_towards(int(spares_m.argmin()), solution)]
            if sum(loss_m for _, loss_m, _, _ in steps) < -spares_m.min():
                return False  # not even pipes with no loss would do
            _, _, pipe, size = max(steps, key=lambda step: step[0])
            self.lay(pipe, size)

    def _steps_towards(
        self, node: int, solution: Solution
    ) -> Iterator[tuple[float, float, int, Size]]:
        """Yield the merit, the loss, the pipe and its next size, along the water's main way."""
        seen = set()
        while node not in seen:
            seen.add(node)
            inflows_l_s = {
                link: solution.flows_l_s[link] * (1 if self._ends[link][1] == node else -1)
                for link in self._links_at[node]
            }
            if not inflows_l_s:
                return
            link = max(inflows_l_s, key=inflows_l_s.__getitem__)
            if inflows_l_s[link] < -1e-6:
                return
            node = sum(self._ends[link]) - node
            if conduit := self._moments.conduits.get(link):
                now = conduit.size
                if wider := next((s for s in self._choices(link) if s.bore_mm > now.bore_mm), None):
                    loss_m = conduit.loss_m(inflows_l_s[link])
                    gain_m = loss_m * (1 - (now.bore_mm / wider.bore_mm) ** _BORE_EXPONENT)
                    # A pipe's weight, and so roughly its price, grows with its diameter squared.
                    cost = conduit.length_m * (wider.bore_mm**2 - now.bore_mm**2)
                    yield gain_m / cost, loss_m, link, wider


def proposals_for(design: Design) -> list[Proposal]:
    """Return diameters that serve every case; then, for a tower to be found, some for lower ones.

    No pipe becomes narrower than it is or than its limiting flow asks, and existing ones stay. If
    no sizes will do, the first proposal has just those. Raise `InputError` if the heads are
    unknown.
    """
    cases_of(design)
    assert design.flows
    pipes, moments = design.project.pipes, moments_of(design)

    def choices(pipe: int) -> list[Size]:
        return [] if pipes[pipe].existing else [*design.sizer.choices(pipes[pipe])]

    widener = Widener(design, moments, choices)
    for index, flow in design.flows.pipes.items():
        if flow.suggested and flow.conduit and flow.suggested.bore_mm > flow.conduit.size.bore_mm:
            widener.lay(index, flow.suggested)
    proposals = [_proposal(design, moments)]
    levelled = design.found.levelled if design.found else []
    if levelled:
        spare_m = min(moments.spare_m(moment).min() for moment in moments.demanding)
        moments.raised_m = dict.fromkeys(levelled, min(-spare_m, _headroom_m(moments)))
    if not widener.serve_all():
        return proposals
    proposals = [_proposal(design, moments)]
    for at in (at for at in levelled[:1] if at[0] == "facilities"):
        tower = moments.project.element_at(at)
        built_m = tower.head_m - moments.ground_m[moments.compiled.position[tower.node]]
        lower = [m for m in STANDARD_HEIGHTS_M if m < built_m + moments.raised_m[at] - _MARGIN_M]
        for height_m in lower[::-1][:_MAX_CHOICES]:
            moments.raised_m = dict.fromkeys(levelled, height_m - _MARGIN_M - built_m)
            if not widener.serve_all():
                break
            proposals += [p for p in [_proposal(design, moments)] if p.sizes != proposals[-1].sizes]
    return proposals


def _headroom_m(moments: Moments) -> float:
    """Return how far the feeds may rise, or must fall, for no consumer to have too much head."""
    heads_m = moments.solve(moments.least_draw).heads_m[: len(moments.ground_m)]
    free_m = (heads_m - moments.ground_m)[moments.is_consumer]
    highest_m = float(np.nanmax(free_m, initial=-math.inf))
    return moments.project.hydraulics.most_free_head_m - highest_m - _MARGIN_M


def _proposal(design: Design, moments: Moments) -> Proposal:
    pipes = design.project.pipes
    sizes = {index: conduit.size for index, conduit in moments.conduits.items()}
    sizings = [
        Sizing(
            id=pipe.id, segments=(Segment(diameter_mm=size.diameter_mm, length_m=pipe.length_m),)
        )
        for index, size in sizes.items()
        if not (pipe := pipes[index]).existing and size.diameter_mm != pipe.diameter_mm
    ]
    laid = ((pipes[index], [Length(size, pipes[index].length_m)]) for index, size in sizes.items())
    return Proposal(sizes, sizings, bill_of(laid))
