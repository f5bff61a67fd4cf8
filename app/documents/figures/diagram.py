"""Calculate the points of a T-diagram (епюра), for any renderer (textbook, section 2.7).

The diagram shows the mean time between failures T and the mean time to repair T_B along the path
from a source.
"""

import heapq
import itertools
import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from app.calculation.reliability.chains import Chain, Group, Stage
from app.calculation.reliability.directions import Directions
from app.calculation.reliability.indicators import NEVER_FAILS, Indicators
from app.calculation.reliability.verdict import CENTURY_H
from app.common.i18n import Text
from app.model.glossary import element_name

# Between neighbouring points T falls by no more than this factor, so the curve looks smooth.
_MAX_FALL_RATIO = 1.04
_MAX_POINTS_PER_PIPE = 150
_MAX_LINEAR_RATIO = 25  # beyond this ratio of T, most of a diagram would lie flat on its axis
_MAX_OVER_THE_CONSUMER = 20
_MAX_LABELLED = 10
_MIN_STEP = 0.03


class DiagramPoint(NamedTuple):
    """T and T_B at a distance from the source. Two points at one distance make a step."""

    distance_m: float
    indicators: Indicators
    label: str | None = None
    stage: Stage | None = None  # the stage that ends here


@dataclass(frozen=True)
class Diagram:
    """The points of one T-diagram, in order of distance from the source."""

    title: str
    points: tuple[DiagramPoint, ...]
    ceiling_h: float = math.inf  # above which T need not be drawn to scale

    @property
    def ordinates(self) -> list[DiagramPoint]:
        """The points that are labelled: one at each node."""
        return [point for point in self.points if point.label is not None]

    def mtbf_before_h(self, distance_m: float) -> float:
        """Return T at the last point up to `distance_m`, or at the first point if none is."""
        earlier = (point for point in reversed(self.points) if point.distance_m <= distance_m)
        return next(earlier, self.points[0]).indicators.mtbf_h


def needs_logarithms(points: Sequence[DiagramPoint], ceiling_h: float = math.inf) -> bool:
    """Whether T varies so widely that the diagram needs a logarithmic axis."""
    times_h = [t for point in points if math.isfinite(t := min(point.indicators.mtbf_h, ceiling_h))]
    return bool(times_h) and max(times_h) > _MAX_LINEAR_RATIO * min(times_h)


def diagram_of(title: str, chain: Chain) -> Diagram:
    """Build the T-diagram of a chain of stages.

    T falls along a pipe as 1/(ω + ω₀x), and steps down at each stage that has no length.
    """
    points = []
    distance_m, reached = 0.0, NEVER_FAILS
    if chain[0].length_m:
        points.append(DiagramPoint(0.0, Indicators(0.0, chain[0].indicators.mttr_h)))
    for stage in chain:
        rate, repair_h = stage.indicators.failure_rate_per_h, stage.indicators.mttr_h
        if stage.length_m:
            points += [
                DiagramPoint(
                    distance_m + share * stage.length_m, reached.then(share * rate, repair_h)
                )
                for share in _shares_of_length(reached.failure_rate_per_h, rate)
            ]
        distance_m, reached = distance_m + stage.length_m, reached.then(rate, repair_h)
        points.append(DiagramPoint(distance_m, reached, stage.label, stage))
    return Diagram(title, tuple(points))


def diagram_along(title: str, result: Directions, node: str) -> Diagram:
    """Build a T-diagram of the nodes on the path to `node`, from either model's result.

    On a long path a line's pieces count as one, and only the greatest steps of T are labelled.
    """
    path = result.path_to(node)
    start = result.nodes[path[0][0].other_end(path[0][1]) if path else node]
    passed = result.inner_nodes - {node} if len(path) >= _MAX_LABELLED else ()
    shown = ((edge, to) for edge, to in path if to not in passed)
    stops = [
        (start, Text("Source")),
        *((result.nodes[to], element_name(e.section, e.id)) for e, to in shown),
    ]
    ceiling_h = min(_MAX_OVER_THE_CONSUMER * stops[-1][0].indicators.mtbf_h, CENTURY_H)
    ceiling_h = max(ceiling_h, 2 * result.norm.least_mtbf_h)
    labelled = _telling([min(at.indicators.mtbf_h, ceiling_h) for at, _ in stops])
    points = (
        DiagramPoint(
            at.distance_m,
            at.indicators,
            at.id if number in labelled else None,
            Stage(Group.NETWORK, name, at.indicators),
        )
        for number, (at, name) in enumerate(stops)
    )
    return Diagram(title, tuple(points), ceiling_h)


def ceiling_of(diagrams: Iterable[Diagram]) -> float:
    """Return the T above which none of the diagrams need be drawn to scale."""
    return max((diagram.ceiling_h for diagram in diagrams), default=math.inf)


def _telling(mtbfs_h: Sequence[float]) -> set[int]:
    """Return the numbers of the points to label: all of a few, or the ends and the great steps."""
    if len(mtbfs_h) <= _MAX_LABELLED:
        return set(range(len(mtbfs_h)))
    steps = {n: abs(math.log(a / b)) for n, (a, b) in enumerate(itertools.pairwise(mtbfs_h), 1)}
    greatest = heapq.nlargest(_MAX_LABELLED - 2, steps, steps.__getitem__)
    return {0, len(mtbfs_h) - 1, *(number for number in greatest if steps[number] > _MIN_STEP)}


def _shares_of_length(rate_before: float, rate_added: float) -> list[float]:
    """Return where to put points inside a pipe, as shares of its length.

    They lie closest together where the curve is steepest.
    """
    if not rate_added:
        return []
    # After a source that never fails T starts from infinity; any high start draws the same.
    growth = 1 + rate_added / max(rate_before, rate_added * 1e-4)
    count = min(math.ceil(math.log(growth, _MAX_FALL_RATIO)), _MAX_POINTS_PER_PIPE)
    return [(growth ** (step / count) - 1) / (growth - 1) for step in range(1, count)]
