"""Sum the effects of single failures into each item's outages by pressure."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from app.calculation.epanet.toolkit import Floats
from app.calculation.reliability.detailed.felt import (
    felt_weights,
    outlasting,
    refill_load,
    tallies_of,
)
from app.calculation.reliability.detailed.reach import as_bits
from app.calculation.reliability.detailed.system import Cause
from app.calculation.reliability.detailed.tally import Tally
from app.calculation.reliability.pressure.effects import Failures
from app.calculation.reliability.pressure.layout import Shut
from app.calculation.reliability.pressure.outage import Reserves
from app.common import progress

_CELLS_AT_ONCE = 2_000_000
HORIZON_REPAIRS = 10  # an outage so many times longer than the mean has a chance of 5·10⁻⁵


@dataclass
class Counted:
    """The outages from the causes that were judged by pressure.

    `tallies` go by item. `reduced` has the weight of each node's times with 70 to 100 % of its
    draw, and `lacking` the nodes that a listed cause leaves connected but without head, as bits.
    `short` are the nodes that get under 70 % with nothing broken, and `always_reduced` under 100 %.
    """

    tallies: list[Tally]
    reduced: list[complex]
    short: set[int]
    always_reduced: set[int]
    affected_share: dict[Cause, float] = field(default_factory=dict)
    lacking: defaultdict[Cause, int] = field(default_factory=lambda: defaultdict(int))
    unsolved: list[Cause] = field(default_factory=list)


def count(
    failures: Failures,
    judged: Mapping[Cause, Shut],
    reserves: Reserves,
    shares: Sequence[float],
    limit_h: float,
) -> Counted:
    """Judge each cause by the items that it shuts. `shares` are those of `loads.ByItem`."""
    layout, shares_by_item = failures.layout, np.array(shares)
    nodes, (starts, ends) = layout.node_count, np.array(layout.ends).T
    counted = Counted(
        [Tally()] * nodes,
        [],
        set(np.flatnonzero(failures.is_short).tolist()),
        set(np.flatnonzero(failures.is_always_reduced & ~failures.is_short).tolist()),
    )
    along, reduced = np.zeros(len(starts), complex), np.zeros(nodes, complex)
    horizon_h, done = HORIZON_REPAIRS * max(cause.repair_h for cause in judged), 0
    for causes in _batches([*judged], max(_CELLS_AT_ONCE // len(shares), 16)):
        is_shut = np.zeros((len(layout.arcs), len(causes)), bool)
        effects, loads = [], np.zeros(len(causes))
        for column, cause in enumerate(causes):
            progress.report((done := done + 1) / len(judged))
            effects.append(effect := failures.effect(judged[cause], reserves, horizon_h))
            is_shut[[*judged[cause]], column] = True
            if cause.kind == "power" and effect.lasting_h:
                refill_m3_h = failures.refill_m3_h(effect.lasting_h)
                loads[column] = refill_load(cause, effect.drain_m3_h, refill_m3_h)
            if effect.lacks_head.any():
                counted.lacking[cause.shown] |= as_bits(np.flatnonzero(effect.lacks_head), nodes)
            counted.unsolved += [] if effect.is_solved else [cause]
        repairs_h = np.array([cause.repair_h for cause in causes])
        dry = _factors([effect.dry_after_h for effect in effects], repairs_h, loads)
        less = _factors([effect.reduced_after_h for effect in effects], repairs_h, loads)
        # Residents fare as the ends of their pipe, but for an end that a valve has shut off.
        at_start, at_end = dry[starts], dry[ends]
        on_pipes = np.where(
            is_shut[starts], at_end, np.where(is_shut[ends], at_start, (at_start + at_end) / 2)
        )
        on_pipes[is_shut[nodes : layout.first_source]] = 1.0
        along += felt_weights(on_pipes, causes)
        reduced += felt_weights(np.maximum(less - dry, 0.0), causes)
        felt = shares_by_item[:nodes] @ dry + shares_by_item[nodes:] @ on_pipes
        counted.affected_share |= zip(causes, felt.tolist(), strict=True)
        added = tallies_of(dry, causes, limit_h)
        counted.tallies = [
            a.plus(b) if a.weight else b for a, b in zip(counted.tallies, added, strict=True)
        ]
    counted.tallies += map(Tally, along.tolist())
    counted.reduced = np.where(failures.is_always_reduced, 0, reduced).tolist()
    return counted


def _factors(after_h: Sequence[Floats], repairs_h: Floats, loads: Floats) -> Floats:
    """Return the fraction of outages that last until these times, by node and cause."""
    times_h = np.column_stack(after_h)
    factors: Floats = (times_h == 0).astype(float)
    rows, columns = np.nonzero((times_h > 0) & np.isfinite(times_h))
    factors[rows, columns] = outlasting(times_h[rows, columns], repairs_h[columns], loads[columns])
    return factors


def _batches(causes: Sequence[Cause], size: int) -> Iterator[list[Cause]]:
    """Yield the causes in batches of about this size, with the pieces of a line kept together."""
    by_listed: defaultdict[Cause, list[Cause]] = defaultdict(list)
    for cause in causes:
        by_listed[cause.shown].append(cause)
    batch: list[Cause] = []
    for pieces in by_listed.values():
        batch += pieces
        if len(batch) >= size:
            yield batch
            batch = []
    if batch:
        yield batch
