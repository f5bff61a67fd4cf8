"""Allow for the water in towers, which carries consumers through short outages.

A vertex that stays joined to a tower feels an outage only if it outlasts the reserve τ. Repair
times are exponential, so a cause with the mean duration r counts with the factor e^(−τ/r), and what
is left of the outage lasts as long on average. `felt.py` allows for a tank that is not refilled.
"""

import itertools
import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from app.calculation.reliability.detailed.felt import (
    Table,
    outlasting,
    refill_load,
    tallies_of,
    times,
)
from app.calculation.reliability.detailed.mesh import CutSet
from app.calculation.reliability.detailed.reach import as_flags, reach
from app.calculation.reliability.detailed.system import ROOT, Cause, System, Tank, reached_from
from app.calculation.reliability.detailed.tally import Tally
from app.calculation.reliability.detailed.weights import chance_down, indicators_of

_MAX_MULTIPLE_OUTAGES = 4000
_CELLS_AT_ONCE = 4_000_000


class Outage(NamedTuple):
    """One cause, or several at once, with that event's weight (see `weights.py`) and MTTR."""

    causes: tuple[Cause, ...]
    weight: complex
    duration_h: float


class Reserves:
    """The outages that cut off a tower, as the vertices on the ways to the towers feel them.

    `draws_m3_h` and `shares` are those of each such vertex, with all that hangs on it. The shares
    are sums of `Loads.shares`, and `affected_share` is as in `solve.Solution`. `surplus_m3_h` is
    what the sources can give beyond the draw.
    """

    def __init__(
        self,
        system: System,
        tanks: Sequence[Tank],
        draws_m3_h: Mapping[int, float],
        shares: Mapping[int, float],
        limit_h: float,
        surplus_m3_h: float,
    ) -> None:
        self.vertices, self._limit_h, self._surplus_m3_h = [*draws_m3_h], limit_h, surplus_m3_h
        self._row = {vertex: row for row, vertex in enumerate(self.vertices)}
        self._arcs = {
            v: [o for o in system.arcs[v] if o in self._row and o != ROOT] for v in self.vertices
        }
        self._draws_m3_h = {vertex: draw for vertex, draw in draws_m3_h.items() if draw}
        self._shares = np.array([shares[vertex] for vertex in self.vertices])
        # Towers behind pumps come first, since the towers above them feed all that they feed.
        self._tanks = sorted(tanks, key=lambda tank: len(reached_from(self._arcs, [tank.vertex])))
        self.tallies = dict.fromkeys(self.vertices, Tally())
        self.affected_share: dict[Cause, float] = {}
        # The weight of multiple failures at each vertex: what the towers spare, and what is left.
        self.multiple = np.zeros((len(self.vertices), 2), complex)

    def follow(self, alone: Sequence[Cause], cut_sets: Sequence[CutSet]) -> None:
        """Count what the reserves leave of the outages from single causes and from cut sets.

        The single causes go to `tallies` and `affected_share`, and the cut sets to `multiple`.
        """
        for outages in self._batches([Outage((c,), c.weight, c.repair_h) for c in alone]):
            self._add_single(outages, self._factors(outages, self._dry(outages)))
        for outages in self._batches([*_multiple_outages(cut_sets)]):
            dry = self._dry(outages)
            felt = {vertex: bits for vertex, bits in dry.items() if bits}
            for spared in range(max(len(outage.causes) for outage in outages)):
                fewer = [
                    o._replace(
                        causes=o.causes[:spared] + o.causes[spared + 1 :]
                        if spared < len(o.causes)
                        else ()
                    )
                    for o in outages
                ]
                still_dry = self._dry(fewer)
                felt = {vertex: bits & ~still_dry[vertex] for vertex, bits in felt.items()}
            is_cause = as_flags([felt.get(vertex, 0) for vertex in self.vertices], len(outages))
            left = self._factors(outages, dry) * is_cause
            weights = np.array([outage.weight for outage in outages])
            self.multiple += np.column_stack(
                [times(is_cause - left, weights), times(left, weights)]
            )

    def _batches(self, outages: Sequence[Outage]) -> Iterator[Sequence[Outage]]:
        size = max(_CELLS_AT_ONCE // len(self.vertices), 64)
        return (outages[start : start + size] for start in range(0, len(outages), size))

    def _shut(self, outages: Sequence[Outage]) -> dict[int, int]:
        """Return for each vertex, as bits, the outages that shut it."""
        shut: defaultdict[int, int] = defaultdict(int)
        for bit, outage in enumerate(outages):
            for cause in outage.causes:
                for vertex in cause.vertices:
                    shut[vertex] |= 1 << bit
        return shut

    def _dry(self, outages: Sequence[Outage]) -> dict[int, int]:
        """Return for each vertex, as bits, the outages that cut it off from the sources."""
        everything = (1 << len(outages)) - 1
        reached = reach(self._arcs, ROOT, everything, self._shut(outages))
        return {vertex: everything ^ reached.get(vertex, 0) for vertex in self.vertices}

    def _factors(self, outages: Sequence[Outage], dry: Mapping[int, int]) -> Table:
        """Return, for each vertex and outage, the fraction of such outages that it feels."""
        count, shut = len(outages), self._shut(outages)
        everything = (1 << count) - 1
        closed = {vertex: shut.get(vertex, 0) | (everything ^ bits) for vertex, bits in dry.items()}
        fed = [reach(self._arcs, tank.vertex, dry[tank.vertex], closed) for tank in self._tanks]
        draws_m3_h = np.array([self._drawn_m3_h(by_tank, count) for by_tank in fed])
        entered_h, volumes_m3 = np.array([tank[1:] for tank in self._tanks]).T
        durations_h = np.array([outage.duration_h for outage in outages])
        factors = as_flags([dry[vertex] for vertex in self.vertices], count).astype(float)
        loads = np.zeros(count)
        for column, outage in enumerate(outages):
            if len(outage.causes) == 1 and outage.causes[0].kind == "power":
                drawn = (draw for v, draw in self._draws_m3_h.items() if dry[v] >> column & 1)
                loads[column] = refill_load(outage.causes[0], sum(drawn), self._surplus_m3_h)
        taken: defaultdict[int, int] = defaultdict(int)
        for tank, own in zip(self._tanks, fed, strict=True):
            joined = as_flags([other.get(tank.vertex, 0) for other in fed], count)
            draw_m3_h = (draws_m3_h * joined).max(0)
            reserve_h = (entered_h[:, None] * joined).max(0)
            volume_m3 = volumes_m3 @ joined
            undrawn_h = np.where(volume_m3 > 0, np.inf, 0.0)
            reserve_h += np.divide(volume_m3, draw_m3_h, undrawn_h, where=draw_m3_h > 0)
            fresh = {vertex: new for vertex, bits in own.items() if (new := bits & ~taken[vertex])}
            rows, columns = np.nonzero(as_flags([*fresh.values()], count))
            at = np.array([self._row[vertex] for vertex in fresh], np.intp)
            factors[at[rows], columns] = outlasting(reserve_h, durations_h, loads)[columns]
            for vertex, bits in fresh.items():
                taken[vertex] |= bits
        return factors

    def _drawn_m3_h(self, fed: Mapping[int, int], count: int) -> Table:
        """Return, for each outage, the total draw of the vertices that a tower feeds in it."""
        by_states: defaultdict[int, float] = defaultdict(float)
        for vertex in self._draws_m3_h.keys() & fed.keys():
            by_states[fed[vertex]] += self._draws_m3_h[vertex]
        drawn: Table = np.array([*by_states.values()]) @ as_flags([*by_states], count)
        return drawn

    def _add_single(self, outages: Sequence[Outage], factors: Table) -> None:
        """Add outages of one cause each to the tallies, scaled by the `factors`."""
        causes = [outage.causes[0] for outage in outages]
        self.affected_share |= zip(causes, (self._shares @ factors).tolist(), strict=True)
        tallies = tallies_of(factors, causes, self._limit_h)
        for vertex, tally in zip(self.vertices, tallies, strict=True):
            self.tallies[vertex] = self.tallies[vertex].plus(tally)


def _multiple_outages(cut_sets: Sequence[CutSet]) -> Iterator[Outage]:
    """Yield an outage for each way to take one cause from every unit of a cut set.

    Where the combinations are too many, one cause stands for a run of its neighbours.
    """
    for cut_set in cut_sets:
        max_count = max(int((_MAX_MULTIPLE_OUTAGES / len(cut_sets)) ** (1 / len(cut_set))), 2)
        for runs in itertools.product(*(_runs(causes, max_count) for causes in cut_set)):
            weight = math.prod(
                (chance_down(sum(c.weight for c in run)) for run in runs), start=1 + 0j
            )
            if duration_h := indicators_of(weight).mttr_h:
                yield Outage(tuple(run[len(run) // 2] for run in runs), weight, duration_h)


def _runs(causes: Sequence[Cause], max_count: int) -> list[Sequence[Cause]]:
    """Split the causes into at most `max_count` runs of neighbours."""
    size = math.ceil(len(causes) / max_count)
    return [causes[start : start + size] for start in range(0, len(causes), size)]
