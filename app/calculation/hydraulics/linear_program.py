"""Choose the pipe sizes of a branched network with a linear program, solved by HiGHS.

The unknowns are the share of each pipe that has each size, and the head at each node. A pipe gives
two equations: its shares add up to 1, and its losses to the fall of head along it. With heads as
unknowns the program is as sparse as the tree, however deep that is. At a vertex no pipe has more
sizes than it has equations, so a split pipe has two.
"""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from app.common.errors import InputError, Problem
from app.common.i18n import Text
from app.model.network import NONE, Forest

TIME_LIMIT_S = 10.0
_MAX_RELATIVE_GAP = 1e-5


class Option(NamedTuple):
    """The head loss and the cost of a whole pipe laid in one size."""

    loss_m: float
    cost: float


class Solution(NamedTuple):
    """The share of each pipe's length in each size, and the resulting heads by node."""

    shares: dict[int, list[float]]  # by pipe and option
    heads_m: dict[int, float]
    gap: float  # the relative optimality gap if time ran out, otherwise 0


def cheapest_shares(
    forest: Forest,
    options: Mapping[int, Sequence[Option]],
    min_heads_m: Mapping[int, float],
    max_heads_m: Mapping[int, float],
    *,
    whole: bool,
) -> Solution:
    """Find the cheapest share of each size in each pipe that keeps the heads within their bounds.

    With `whole`, each pipe takes a single size. Every root must be in `max_heads_m`.
    """
    import numpy as np  # SciPy is slow to load
    from scipy import optimize, sparse

    head_count = len(forest.order)
    lows = [min_heads_m.get(node, -math.inf) for node in forest.order]
    highs = [max_heads_m.get(node, math.inf) for node in forest.order]
    costs = [0.0] * head_count
    entries: list[tuple[float, int, int]] = []
    first_share: dict[int, int] = {}
    for rank, (upper, pipe) in enumerate(zip(forest.upstream, forest.feeder, strict=True)):
        if upper == NONE:
            continue
        shares_row, fall_row = 2 * len(first_share), 2 * len(first_share) + 1
        first_share[pipe] = len(costs)
        entries += [(-1.0, fall_row, upper), (1.0, fall_row, rank)]
        for option in options[pipe]:
            entries += [(1.0, shares_row, len(costs)), (option.loss_m, fall_row, len(costs))]
            costs.append(option.cost)
    if not entries:
        return Solution({}, {}, 0.0)

    share_count = len(costs) - head_count
    values, rows, columns = (np.array(part) for part in zip(*entries, strict=True))
    sums = np.tile([1.0, 0.0], len(first_share))
    matrix = sparse.csc_array((values, (rows, columns)), shape=(len(sums), len(costs)))
    found = optimize.milp(
        costs,
        constraints=optimize.LinearConstraint(matrix, sums, sums),
        bounds=optimize.Bounds(lows + [0.0] * share_count, highs + [1.0] * share_count),
        integrality=np.repeat([0, int(whole)], [head_count, share_count]),
        options={"time_limit": TIME_LIMIT_S, "mip_rel_gap": _MAX_RELATIVE_GAP},
    )
    if found.x is None or not (found.success or whole):
        message = Text(
            "No diameters were found within {seconds} s. Try split pipes, which are quicker, or"
            " fewer sizes.",
            seconds=TIME_LIMIT_S,
        )
        raise InputError(Problem(message, ("pipes",)))
    heads_m = dict(zip(forest.order, found.x[:head_count].tolist(), strict=True))
    solution = (found.x.round() if whole else found.x).tolist()
    shares = {pipe: solution[at : at + len(options[pipe])] for pipe, at in first_share.items()}
    return Solution(shares, heads_m, 0.0 if found.success else float(found.mip_gap or 0.0))
