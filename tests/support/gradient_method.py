"""Solve steady flow in a network with loops or several fixed heads (Todini and Pilati's method).

It shares nothing with EPANET, and takes any friction formula as it is, so it checks the engine.

Newton's method on two sets of equations: each pipe loses the difference of the heads at its ends,
and each node without a fixed head balances. Eliminating the flows leaves one sparse symmetric
system for the heads. It is solved for corrections, so rounding errors do not build up.
"""

from collections.abc import Callable, Mapping, Sequence

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse.linalg import spsolve

Loss = Callable[[float], float]  # metres lost by a flow in l/s, whichever its sign
_Vector = NDArray[np.float64]

MAX_ITERATIONS = 200
_HEAD_TOLERANCE_M = 1e-8
_FLOW_TOLERANCE_L_S = 1e-8
# A flow too small to lose any head may still circle a loop. These extra iterations let it die away.
_SETTLING_ROUNDS = 20
# A still pipe has no slope, and would leave the system singular. These floors change no solution.
_MIN_FLOW_L_S = 1e-5
_MIN_SLOPE_M_PER_L_S = 1e-8


def balance(
    ends: Sequence[tuple[int, int]],
    losses: Sequence[Loss],
    draws_l_s: Mapping[int, float],
    fixed_heads_m: Mapping[int, float],
    guess_l_s: Sequence[float],
) -> tuple[list[float], dict[int, float]]:
    """Return each pipe's flow from its first end, and each node's head.

    `draws_l_s` has every node whose head is not fixed, and each must be joined to one that is.
    """
    column = {node: index for index, node in enumerate((*draws_l_s, *fixed_heads_m))}
    rows = np.repeat(np.arange(len(ends)), 2)
    columns = np.array([column[node] for pair in ends for node in pair])
    signs = np.tile([1.0, -1.0], len(ends))
    incidence = sparse.csc_array((signs, (rows, columns)), shape=(len(ends), len(column)))
    free_count = len(draws_l_s)
    free = incidence[:, :free_count]
    draws = np.array([*draws_l_s.values()], dtype=float)
    highest_m = max(fixed_heads_m.values())
    heads = np.array([highest_m] * free_count + [*fixed_heads_m.values()]) - highest_m
    flows = np.array(guess_l_s, dtype=float)

    step, spare_rounds = np.ones_like(flows), _SETTLING_ROUNDS
    for _ in range(MAX_ITERATIONS):
        lost, slopes = _linearised(losses, flows)
        head_residuals = incidence @ heads - lost
        flow_residuals = free.T @ flows + draws
        heads_converged = _is_small(head_residuals, heads, _HEAD_TOLERANCE_M)
        if heads_converged and _is_small(flow_residuals, flows, _FLOW_TOLERANCE_L_S):
            if not spare_rounds or _is_small(step, flows, _MIN_FLOW_L_S / 100):
                return flows.tolist(), dict(zip(column, (heads + highest_m).tolist(), strict=True))
            spare_rounds -= 1
        if free_count:
            matrix = sparse.csc_array(free.T @ sparse.diags_array(1 / slopes) @ free)
            rise = spsolve(matrix, -flow_residuals - free.T @ (head_residuals / slopes))
            heads[:free_count] += rise
            head_residuals += free @ rise
        step = head_residuals / slopes
        flows += step
        if not np.abs(flows).max() < 1e30:
            break
    raise ArithmeticError("The flows did not converge.")


def _linearised(losses: Sequence[Loss], flows: _Vector) -> tuple[_Vector, _Vector]:
    """Return each pipe's signed head loss and its derivative with respect to flow.

    The derivative is a finite difference, which works for any friction formula.
    """
    at = np.maximum(np.abs(flows), _MIN_FLOW_L_S)
    here, ahead = (
        np.array([loss(flow) for loss, flow in zip(losses, points.tolist(), strict=True)])
        for points in (at, at * (1 + 1e-6))
    )
    # Shevelev's two formulas for steel do not quite meet, so the difference can be negative there.
    # No loss grows slower than its flow, which gives the slope a lower bound.
    slopes = np.maximum((ahead - here) / 1e-6, here) / at
    return here * flows / at, np.maximum(slopes, _MIN_SLOPE_M_PER_L_S)


def _is_small(residuals: _Vector, values: _Vector, tolerance: float) -> bool:
    return bool(np.all(np.abs(residuals) <= tolerance + 1e-12 * np.abs(values).max()))
