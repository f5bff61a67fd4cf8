"""Find the greatest flow that each hydrant can give."""

from app.calculation.waterworks.cases import DesignCases
from app.calculation.waterworks.moments import Moments
from app.calculation.waterworks.solving import moments_of

_MAX_AVAILABLE_L_S, _AVAILABLE_TOLERANCE_M = 500.0, 0.01
_LOSS_EXPONENT = 1.8


def available_flows_l_s(cases: DesignCases) -> dict[int, float]:
    """Return for each hydrant the greatest flow that leaves it and every consumer their head."""
    if not cases.hydrants:
        return {}
    moments = moments_of(cases.design)
    assert moments.need
    at_rest = moments.solve(moments.peak)
    flows_l_s = {}
    for node, _, least_spare in cases.hydrants:
        spare_m = float(moments.spare_m(moments.fire_at(node, 0.0), at_rest).min())
        if least_spare is None or spare_m <= 0 or at_rest.is_cut_off[node]:
            flows_l_s[node] = 0.0
            continue
        tried = [(0.0, spare_m), (moments.need.flow_l_s, least_spare.metres)]
        flows_l_s[node] = _flow_with_no_spare_l_s(moments, node, tried)
    return flows_l_s


def _flow_with_no_spare_l_s(moments: Moments, node: int, tried: list[tuple[float, float]]) -> float:
    """Search by secants, in the power of the flow that losses go by, keeping within a bracket."""
    low_l_s, high_l_s = 0.0, _MAX_AVAILABLE_L_S
    for _ in range(30):
        (one_l_s, one_m), (last_l_s, last_m) = tried[-2:]
        if abs(last_m) < _AVAILABLE_TOLERANCE_M:
            return last_l_s
        low_l_s, high_l_s = (last_l_s, high_l_s) if last_m > 0 else (low_l_s, last_l_s)
        if high_l_s - low_l_s < 0.005:
            break
        one, last = one_l_s**_LOSS_EXPONENT, last_l_s**_LOSS_EXPONENT
        power = last + last_m * (last - one) / (one_m - last_m) if one_m != last_m else 0.0
        flow_l_s = max(power, 0.0) ** (1 / _LOSS_EXPONENT)
        if not low_l_s < flow_l_s < high_l_s:
            flow_l_s = min((low_l_s + high_l_s) / 2, 3 * last_l_s)
        tried.append((flow_l_s, float(moments.spare_m(moments.fire_at(node, flow_l_s)).min())))
    return low_l_s
