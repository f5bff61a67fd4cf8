"""Carry both how long and how often something is out in one complex number.

A *weight* is ln(1/K_Г) + iεω, where K_Г is the availability and ω the failure rate, so weights in
series add up. The frequency of a system's outages is the derivative of its unavailability along the
failure rates, and with a tiny ε any formula of probabilities yields that derivative in its
imaginary part (Squire and Trapp's complex step).
"""

import math

from app.calculation.reliability.indicators import NEVER_FAILS, Indicators

_STEP = 1e-30
_NEARLY_ALWAYS = 1 - 1e-15


def weight_of(failure_rate_per_h: float, repair_h: float) -> complex:
    """Return the weight of an element with this failure rate and mean repair time."""
    return complex(math.log1p(failure_rate_per_h * repair_h), _STEP * failure_rate_per_h)


def chance_down(weight: complex) -> complex:
    """Turn a weight into the chance of being down, U + iεf, with f the frequency of outages."""
    return complex(-math.expm1(-weight.real), weight.imag * math.exp(-weight.real))


def weight_if_down(chance: complex) -> complex:
    """Turn a chance of being down into a weight: the inverse of `chance_down`.

    The chance is clamped, since a series that was cut short may stray out of 0…1.
    """
    share = min(max(chance.real, 0.0), _NEARLY_ALWAYS)
    return complex(-math.log1p(-share), max(chance.imag, 0.0) / (1 - share))


def rate_per_h(weight: complex) -> float:
    """Return the failure rate ω that a weight carries."""
    return weight.imag / _STEP


def indicators_of(weight: complex) -> Indicators:
    """Return the indicators for a weight, with MTBF = (1 − U)/f and MTTR = U/f.

    >>> both = weight_if_down(chance_down(weight_of(1e-3, 10)) ** 2)
    >>> round(indicators_of(both).mtbf_h), round(indicators_of(both).mttr_h, 6)
    (51000, 5.0)
    """
    if weight.imag <= 0 or weight.real <= 0:
        return NEVER_FAILS
    return Indicators(rate_per_h(weight), math.expm1(min(weight.real, 300)) / rate_per_h(weight))
