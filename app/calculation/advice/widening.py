"""Propose wider pipes where a failure leaves consumers connected, but without head."""

import heapq
from collections import defaultdict
from collections.abc import Iterator

from app.calculation.advice.measures import WidenPipe
from app.calculation.reliability.detailed.assessment import causes_to_judge
from app.calculation.reliability.detailed.result import DetailedResult
from app.calculation.reliability.pressure.basis import Basis
from app.common.errors import InputError
from app.model.lines import Line

_MAX_CAUSES, _MAX_LINES = 12, 8
_WIDER = 1.25  # which leaves about a third of the loss


def widenings(result: DetailedResult, basis: Basis) -> Iterator[tuple[WidenPipe, float]]:
    """Yield the lines that lose most head in the costliest failures, each with a guessed saving."""
    if not result.pressure.lacking:
        return
    judged = causes_to_judge(result.project, result.system, basis)
    lost = {
        cause: cause.weight.real * result.affected_share[cause]
        for cause in judged
        if cause.shown in result.pressure.lacking
    }
    whole: defaultdict[object, float] = defaultdict(float)
    for cause, share in lost.items():
        whole[cause.shown] += share
    one_of_each = {cause.shown: cause for cause in lost}
    failures, guesses = basis.failures(result.loads.draws_m3_h), defaultdict[str, float](float)
    for listed in heapq.nlargest(_MAX_CAUSES, one_of_each, whole.__getitem__):
        try:
            losses_m = failures.losses_m(judged[one_of_each[listed]])[: len(result.project.pipes)]
        except InputError:
            continue
        shares = (losses_m / (losses_m.sum() or 1.0)).tolist()
        for pipe, share in zip(result.project.pipes, shares, strict=True):
            guesses[pipe.id] += whole[listed] * share
    by_line = (
        (line, sum(guesses[pipe.id] for pipe in line.pipes)) for line, _ in result.hours_by_line
    )
    for line, guess in heapq.nlargest(_MAX_LINES, by_line, lambda pair: pair[1]):
        if guess and (diameter_mm := _wider_mm(line, basis)):
            first, *along = (pipe.id for pipe in line.pipes)
            yield WidenPipe(pipe=first, along=tuple(along), diameter_mm=diameter_mm), guess


def _wider_mm(line: Line, basis: Basis) -> float | None:
    """Return a wider size from the catalogue, or a quarter more for a pipe with its own wall."""
    widest = max(line.pipes, key=lambda pipe: pipe.diameter_mm or 0.0)
    if not widest.diameter_mm:
        return None
    if widest.wall_mm is not None:
        return float(round(_WIDER * widest.diameter_mm))
    sizes_mm = (size.diameter_mm for size in basis.design.sizer.choices(widest))
    return next((mm for mm in sizes_mm if mm >= 0.92 * _WIDER * widest.diameter_mm), None)
