"""Calculate the friction gradient i, in metres of head lost per metre of pipe.

Here a velocity is in m/s, a flow in m³/s, and a bore and a roughness in metres. Hazen-Williams and
Darcy-Weisbach have EPANET's constants, so that the two programs agree.
"""

from app.common.working import Expression, Number, log10
from app.model.materials import MaterialKind

GRAVITY_M_S2 = 32.2 * 0.3048
LAMINAR_BELOW, TURBULENT_FROM = 2000.0, 4000.0
FULLY_ROUGH_FROM_M_S = 1.2
HAZEN_WILLIAMS_EXPONENT = 1.852


def shevelev(kind: MaterialKind, velocity: Number, bore: Number) -> Number:
    """Return the gradient by Shevelev's formulas. Steel and cast iron count as used pipes.

    >>> round(1000 * shevelev("plastic", 0.78377, 0.057), 2)
    14.9
    """
    is_fast = float(velocity) >= FULLY_ROUGH_FROM_M_S
    return shevelev_in_regime(kind, velocity, bore, is_fast=is_fast)


def shevelev_in_regime(
    kind: MaterialKind, velocity: Number, bore: Number, *, is_fast: bool
) -> Number:
    """Return Shevelev's gradient on one side of 1.2 m/s, where his formula for metal changes.

    It also takes arrays.
    """
    if kind == "plastic":
        gradient: Number = 0.000685 * velocity**1.774 / bore**1.226
    elif kind == "asbestos_cement":
        gradient = 0.000561 * (1 + 3.51 / velocity) ** 0.19 * velocity**2 / bore**1.19
    elif is_fast:
        gradient = 0.00107 * velocity**2 / bore**1.3
    else:
        gradient = 0.000912 * (1 + 0.867 / velocity) ** 0.3 * velocity**2 / bore**1.3
    return gradient


def hazen_williams(flow: Number, bore: Number, coefficient: Number) -> Number:
    """Return the gradient by the Hazen-Williams formula, whose C is `coefficient`."""
    gradient: Number = 10.667 * (flow / coefficient) ** HAZEN_WILLIAMS_EXPONENT / bore**4.871
    return gradient


def equivalent_c(gradient: float, flow: float, bore: float) -> float:
    """Return the Hazen-Williams C with which a flow loses this gradient. It also takes arrays.

    >>> round(equivalent_c(hazen_williams(0.002, 0.057, 140.0), 0.002, 0.057), 6)
    140.0
    """
    coefficient: float = (hazen_williams(flow, bore, 1.0) / gradient) ** (
        1 / HAZEN_WILLIAMS_EXPONENT
    )
    return coefficient


def chezy_manning(velocity: Number, bore: Number, manning_n: Number) -> Number:
    """Return the gradient by the Chezy-Manning formula. The 0.995 is EPANET's rounding of feet."""
    gradient: Number = 0.995 * (manning_n * velocity) ** 2 / (bore / 4) ** 1.333
    return gradient


def darcy_weisbach(factor: Number, velocity: Number, bore: Number, gravity: Number) -> Number:
    """Return the gradient by the Darcy-Weisbach formula, given the friction factor."""
    gradient: Number = factor * velocity**2 / (2 * gravity * bore)
    return gradient


def friction_factor(reynolds: Number, relative_roughness: Number) -> Number:
    """Return the Darcy friction factor λ.

    It is Hagen-Poiseuille's in laminar flow and Swamee-Jain's in turbulent, with a smooth join.
    """
    if float(reynolds) <= LAMINAR_BELOW:
        return 64 / reynolds
    if float(reynolds) >= TURBULENT_FROM:
        return _swamee_jain(reynolds, relative_roughness)
    factor = _transitional(float(reynolds), float(relative_roughness))
    return Expression(factor) if isinstance(reynolds, Expression) else factor


def _swamee_jain(reynolds: Number, relative_roughness: Number) -> Number:
    factor: Number = 0.25 / log10(relative_roughness / 3.7 + 5.74 / reynolds**0.9) ** 2
    return factor


def _transitional(reynolds: float, relative_roughness: float) -> float:
    """Interpolate λ with the cubic that matches the laminar and turbulent values and slopes."""
    width = TURBULENT_FROM - LAMINAR_BELOW
    low, high = 64 / LAMINAR_BELOW, _swamee_jain(TURBULENT_FROM, relative_roughness)
    low_slope = -low / LAMINAR_BELOW * width
    high_slope = (_swamee_jain(TURBULENT_FROM + 1, relative_roughness) - high) * width
    t = (reynolds - LAMINAR_BELOW) / width
    from_low = (1 - t) ** 2 * ((1 + 2 * t) * low + t * low_slope)
    return from_low + t**2 * ((3 - 2 * t) * high - (1 - t) * high_slope)
