"""Set pumps against what a source's pump has to do: the system's curve and the duty point."""

import itertools
import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

from app.calculation.epanet.network import Points
from app.calculation.hydraulics.design import Design, SourceDuty
from app.calculation.hydraulics.pumps import end_of_curve_l_s, is_pump_curve
from app.calculation.waterworks.solving import cases_of, duties_of, moments_of
from app.common.i18n import Text

_SAMPLES, _SPAN = 16, 4.0  # the system's curve goes up to this many times the flow needed
_LOSS_EXPONENT = 1.8

Fit = Literal["fits", "overdraws", "beyond_curve", "too_weak"]
FITS: dict[Fit, Text] = {
    "fits": Text("fits"),
    "overdraws": Text("overdraws the well"),
    "beyond_curve": Text("runs beyond its curve"),
    "too_weak": Text("gives too little"),
}


class DutyPoint(NamedTuple):
    """Where a pump's curve meets the system's, and whether that will do."""

    flow_l_s: float
    head_m: float
    fit: Fit


@dataclass(frozen=True)
class SystemCurve:
    """The head that a source's pump must give at each flow, with the source's duty and yield."""

    duty: SourceDuty
    points: Points
    yield_l_s: float

    def head_m(self, flow_l_s: float) -> float:
        return _along(self.points, flow_l_s)

    def duty_point(self, curve: Points) -> DutyPoint:
        """Return where a pump with this curve would work, by bisection."""
        low_l_s, high_l_s = 0.0, 2 * end_of_curve_l_s(curve)
        for _ in range(40):
            flow_l_s = (low_l_s + high_l_s) / 2
            lifts = pump_head_m(curve, flow_l_s) > self.head_m(flow_l_s)
            low_l_s, high_l_s = (flow_l_s, high_l_s) if lifts else (low_l_s, flow_l_s)
        fit: Fit = "fits"
        if low_l_s < 0.999 * self.duty.needed_l_s:
            fit = "too_weak"
        elif low_l_s > end_of_curve_l_s(curve):
            fit = "beyond_curve"
        elif low_l_s > self.yield_l_s:
            fit = "overdraws"
        return DutyPoint(low_l_s, self.head_m(low_l_s), fit)

    def ranked(self, curves: Mapping[str, Points]) -> list[tuple[str, DutyPoint]]:
        """Return pumps with their duty points: first those that fit, the least oversized first."""
        points = {key: self.duty_point(c) for key, c in curves.items() if is_pump_curve(c)}
        order = [*FITS]
        return sorted(
            points.items(),
            key=lambda item: (
                order.index(item[1].fit),
                abs(item[1].flow_l_s - self.duty.needed_l_s),
            ),
        )


def pump_head_m(curve: Points, flow_l_s: float) -> float:
    """Return a pump's head at a flow, on the curve that EPANET draws through its points.

    One point is taken as a parabola with a third more head at no flow, and none at twice the flow.

    >>> pump_head_m([(2.0, 90.0)], 0), pump_head_m([(2.0, 90.0)], 3)
    (120.0, 52.5)
    """
    if len(curve) == 1:
        [(nominal_l_s, nominal_m)] = curve
        return nominal_m * (4 - (flow_l_s / nominal_l_s) ** 2) / 3
    if len(curve) == 3 and curve[0][0] == 0:
        (_, shut_off_m), (low_l_s, high_m), (high_l_s, low_m) = curve
        drop_m = shut_off_m - high_m
        exponent = math.log((shut_off_m - low_m) / drop_m) / math.log(high_l_s / low_l_s)
        return shut_off_m - drop_m * math.pow(flow_l_s / low_l_s, exponent)
    return _along(curve, flow_l_s)


def system_curves(design: Design) -> list[SystemCurve]:
    """Return the system's curve for each source whose level is known, or raise `InputError`.

    With a tower it is for the full tank, at the quietest hour and with the other pumps running.
    With none it rises from the dictating node's needs to the design's own head.
    """
    project, cases = design.project, cases_of(design)
    moments, curves = moments_of(design), []
    for duty in duties_of(design, cases):
        source, at = project.sources[duty.position], ("sources", duty.position)
        if duty.pump_head_m is None or duty.head_m is None or duty.needed_l_s <= 0:
            continue
        node, dictating = moments.compiled.position[source.node], cases.shown["peak"].least_spare
        working = [("sources", i) for i, s in enumerate(project.sources) if not s.is_standby]
        points = []
        for step in range(_SAMPLES + 1):
            flow_l_s = _SPAN * duty.needed_l_s * step / _SAMPLES
            if moments.towers:
                draws_l_s = moments.least_draw.draws_l_s.copy()
                draws_l_s[node] -= flow_l_s
                stopped = [at, *working[-1:]] if source.is_standby else [at]
                solution = moments.solve(replace(moments.least_draw, draws_l_s=draws_l_s), stopped)
                head_m = solution.heads_m.item(node)
            else:
                still_m = moments.peak.needed_m.item(dictating.node) if dictating else duty.head_m
                share = flow_l_s / (duty.flow_l_s or duty.needed_l_s)
                head_m = still_m + max(duty.head_m - still_m, 0.0) * share**_LOSS_EXPONENT
            level_m = source.pumping_level_m(flow_l_s)
            points.append(
                (flow_l_s, head_m - (moments.ground_m.item(node) if level_m is None else level_m))
            )
        curves.append(SystemCurve(duty, points, source.yield_l_s))
    return curves


def _along(points: Points, x: float) -> float:
    """Interpolate between points, and carry the end segments on beyond them."""
    pairs = [*itertools.pairwise(points)]
    (x0, y0), (x1, y1) = next((pair for pair in pairs if x <= pair[1][0]), pairs[-1])
    return y0 + (y1 - y0) * (x - x0) / (x1 - x0)
