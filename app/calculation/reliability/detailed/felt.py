"""Sum the outages that are felt only in part, because a tower's water covers the short ones.

A table of *factors* has a row for each place and a column for each cause. A factor is the fraction
of that cause's outages which the place feels.
"""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from app.calculation.reliability.detailed.system import Cause
from app.calculation.reliability.detailed.tally import MAX_CAUSES, Tally
from app.calculation.reliability.detailed.weights import chance_down, rate_per_h

Table = NDArray[np.float64]
Weights = NDArray[np.complex128]


def outlasting(reserve_h: Table, duration_h: Table | float, load: Table | float = 0.0) -> Table:
    """Return the fraction of outages in which a tower's reserve runs out.

    With exponential durations and a tank that is always full again, it is e^(−τ/r). `load` is the
    water that a mean outage takes, over what the pumps can put back before the next. The formula
    is that of a fluid buffer between an on-and-off source and a steady draw.

    >>> outlasting(np.array([0, 4, 1e3, np.inf]), 4.0).round(3).tolist()
    [1.0, 0.368, 0.0, 0.0]
    >>> outlasting(np.array([0, 22.2, 1e3, np.inf]), 4.0, load=4.0).round(3).tolist()
    [1.0, 0.75, 0.75, 0.0]
    """
    spare = np.clip(1 - np.asarray(load), -1e12, None)
    spare = np.where(np.abs(spare) < 1e-9, 1e-9, spare)
    growth = np.expm1(np.minimum(spare * reserve_h / duration_h, 700))
    return np.where(np.isinf(reserve_h), 0.0, 1 / (1 + growth / spare))


def refill_load(cause: Cause, drain_m3_h: float, surplus_m3_h: float) -> float:
    """Return the `load` of `outlasting`. Only power cuts come often enough to have one."""
    if cause.kind != "power" or not drain_m3_h:
        return 0.0
    taken_m3_h = drain_m3_h * cause.repair_h * rate_per_h(cause.weight)
    return taken_m3_h / surplus_m3_h if surplus_m3_h > 0 else math.inf


def felt_weights(factors: Table, causes: Sequence[Cause]) -> Weights:
    """Return, for each row, the sum of the causes' weights as far as they are felt."""
    weights = np.array([cause.weight for cause in causes])
    sums = times(factors, weights)
    for column, cause in enumerate(causes):
        if cause.kind == "power":  # it is down so much that a weight is no longer its chance
            down, share = chance_down(cause.weight), factors[:, column]
            up = np.maximum(1 - share * down.real, 1e-15)
            sums += -np.log(up) + 1j * share * down.imag / up - share * cause.weight
    return sums


def tallies_of(factors: Table, causes: Sequence[Cause], limit_h: float) -> list[Tally]:
    """Return a tally for each row. An outage counts as long if it lasts over `limit_h`."""
    rates_per_h = np.array([rate_per_h(cause.weight) for cause in causes])
    long_per_h = rates_per_h * np.exp([-limit_h / cause.repair_h for cause in causes])
    columns: dict[Cause, int] = {}
    listed = [columns.setdefault(cause.shown, len(columns)) for cause in causes]
    shown, felt_per_h = [*columns], factors * rates_per_h
    if len(shown) < len(causes):
        order = np.argsort(listed, kind="stable")
        firsts = np.searchsorted(np.array(listed)[order], np.arange(len(shown)))
        felt_per_h = np.add.reduceat(felt_per_h[:, order], firsts, axis=1)
    count = min(MAX_CAUSES, len(shown))
    main = np.argpartition(felt_per_h, -count, 1)[:, -count:]
    rows = zip(
        felt_weights(factors, causes).tolist(),
        (factors @ long_per_h).tolist(),
        main.tolist(),
        np.take_along_axis(felt_per_h, main, 1).tolist(),
        strict=True,
    )
    return [
        Tally(weight, long, tuple((r, shown[c]) for c, r in zip(which, rates, strict=True) if r))
        for weight, long, which, rates in rows
    ]


def times(factors: Table, weights: Weights) -> Weights:
    """Multiply a real table by a complex vector, without making the whole table complex."""
    return factors @ weights.real + 1j * (factors @ weights.imag)
