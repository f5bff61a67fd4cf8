"""Towers: an outage that leaves a place joined to one reaches it only by outlasting the reserve τ.

Repair times are exponential, so a cause with the mean duration r counts with the factor e^(−τ/r),
and what is left of the outage lasts as long on average.
"""

import itertools
import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from app.calculation.reliability.detailed.mesh import Cut
from app.calculation.reliability.detailed.reach import as_flags, reach
from app.calculation.reliability.detailed.solve import Tank
from app.calculation.reliability.detailed.system import ROOT, Cause, System, reached_from
from app.calculation.reliability.detailed.tally import MAX_CAUSES, Tally
from app.calculation.reliability.detailed.weights import chance_down, indicators_of, rate_per_h

_MAX_JOINT_OUTAGES = 4000
_CELLS_AT_ONCE = 4_000_000

Table = NDArray[np.float64]


class Outage(NamedTuple):
    causes: tuple[Cause, ...]
    weight: complex
    duration_h: float


class Reserves:
    """Follows the outages that cut off a tower, over the places on the ways to the towers.

    `draws_m3_h` and `shares` are those of each such place, with all that hangs on it.
    """

    def __init__(
        self,
        system: System,
        tanks: Sequence[Tank],
        draws_m3_h: Mapping[int, float],
        shares: Mapping[int, float],
        limit_h: float,
    ) -> None:
        self.places, self._limit_h = [*draws_m3_h], limit_h
        self._row = {place: row for row, place in enumerate(self.places)}
        self._arcs = {
            p: [o for o in system.arcs[p] if o in self._row and o != ROOT] for p in self.places
        }
        self._draws_m3_h = {place: draw for place, draw in draws_m3_h.items() if draw}
        self._shares = np.array([shares[place] for place in self.places])
        # Those behind pumps come first, since the towers above feed all that they feed.
        self._tanks = sorted(tanks, key=lambda tank: len(reached_from(self._arcs, [tank.place])))
        self.tallies = dict.fromkeys(self.places, Tally())
        self.harm: dict[Cause, float] = {}
        self.joint = np.zeros((len(self.places), 2), complex)  # what is spared, and what is left

    def follow(self, alone: Sequence[Cause], joint_cuts: Sequence[Cut]) -> None:
        for outages in self._batches([Outage((c,), c.weight, c.repair_h) for c in alone]):
            self._add_single(outages, self._factors(outages, self._dry(outages)))
        for outages in self._batches([*_joint_outages(joint_cuts)]):
            dry = self._dry(outages)
            felt = {place: bits for place, bits in dry.items() if bits}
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
                felt = {place: bits & ~still_dry[place] for place, bits in felt.items()}
            is_cause = as_flags([felt.get(place, 0) for place in self.places], len(outages))
            left = self._factors(outages, dry) * is_cause
            weights = np.array([outage.weight for outage in outages])
            self.joint += np.column_stack([_times(is_cause - left, weights), _times(left, weights)])

    def _batches(self, outages: Sequence[Outage]) -> Iterator[Sequence[Outage]]:
        size = max(_CELLS_AT_ONCE // len(self.places), 64)
        return (outages[start : start + size] for start in range(0, len(outages), size))

    def _shut(self, outages: Sequence[Outage]) -> dict[int, int]:
        shut: defaultdict[int, int] = defaultdict(int)
        for bit, outage in enumerate(outages):
            for cause in outage.causes:
                for place in cause.places:
                    shut[place] |= 1 << bit
        return shut

    def _dry(self, outages: Sequence[Outage]) -> dict[int, int]:
        everything = (1 << len(outages)) - 1
        reached = reach(self._arcs, ROOT, everything, self._shut(outages))
        return {place: everything ^ reached.get(place, 0) for place in self.places}

    def _factors(self, outages: Sequence[Outage], dry: Mapping[int, int]) -> Table:
        """For each place and outage, the share of such outages that the place feels."""
        count, shut = len(outages), self._shut(outages)
        everything = (1 << count) - 1
        closed = {place: shut.get(place, 0) | (everything ^ bits) for place, bits in dry.items()}
        fed = [reach(self._arcs, tank.place, dry[tank.place], closed) for tank in self._tanks]
        draws_m3_h = np.array([self._drawn_m3_h(by_tank, count) for by_tank in fed])
        entered_h, volumes_m3 = np.array([tank[1:] for tank in self._tanks]).T
        durations_h = np.array([outage.duration_h for outage in outages])
        factors = as_flags([dry[place] for place in self.places], count).astype(float)
        taken: defaultdict[int, int] = defaultdict(int)
        for tank, own in zip(self._tanks, fed, strict=True):
            joined = as_flags([other.get(tank.place, 0) for other in fed], count)
            draw_m3_h = (draws_m3_h * joined).max(0)
            reserve_h = (entered_h[:, None] * joined).max(0)
            volume_m3 = volumes_m3 @ joined
            undrawn_h = np.where(volume_m3 > 0, np.inf, 0.0)
            reserve_h += np.divide(volume_m3, draw_m3_h, undrawn_h, where=draw_m3_h > 0)
            fresh = {place: new for place, bits in own.items() if (new := bits & ~taken[place])}
            rows, columns = np.nonzero(as_flags([*fresh.values()], count))
            at = np.array([self._row[place] for place in fresh], np.intp)
            factors[at[rows], columns] = np.exp(-reserve_h / durations_h)[columns]
            for place, bits in fresh.items():
                taken[place] |= bits
        return factors

    def _drawn_m3_h(self, fed: Mapping[int, int], count: int) -> Table:
        by_states: defaultdict[int, float] = defaultdict(float)
        for place in self._draws_m3_h.keys() & fed.keys():
            by_states[fed[place]] += self._draws_m3_h[place]
        drawn: Table = np.array([*by_states.values()]) @ as_flags([*by_states], count)
        return drawn

    def _add_single(self, outages: Sequence[Outage], factors: Table) -> None:
        causes = [outage.causes[0] for outage in outages]
        self.harm |= zip(causes, (self._shares @ factors).tolist(), strict=True)
        rates_per_h = np.array([rate_per_h(cause.weight) for cause in causes])
        long_per_h = rates_per_h * np.exp([-self._limit_h / cause.repair_h for cause in causes])
        sums = _times(factors, np.array([cause.weight for cause in causes])), factors @ long_per_h
        felt_per_h, most = factors * rates_per_h, min(MAX_CAUSES, len(causes))
        main = np.argpartition(felt_per_h, -most, 1)[:, -most:]
        rows = zip(
            self.places,
            *(column.tolist() for column in (*sums, main, np.take_along_axis(felt_per_h, main, 1))),
            strict=True,
        )
        for place, weight, long, columns, rates in rows:
            shares = tuple(
                (rate, causes[c]) for c, rate in zip(columns, rates, strict=True) if rate
            )
            self.tallies[place] = self.tallies[place].plus(Tally(weight, long, shares))


def _times(factors: Table, weights: NDArray[np.complex128]) -> NDArray[np.complex128]:
    """Without making the whole table complex."""
    return factors @ weights.real + 1j * (factors @ weights.imag)


def _joint_outages(cuts: Sequence[Cut]) -> Iterator[Outage]:
    """Where the combinations are too many, one cause stands for a run of its neighbours."""
    for cut in cuts:
        most = max(int((_MAX_JOINT_OUTAGES / len(cuts)) ** (1 / len(cut))), 2)
        for runs in itertools.product(*(_runs(causes, most) for causes in cut)):
            weight = math.prod(
                (chance_down(sum(c.weight for c in run)) for run in runs), start=1 + 0j
            )
            if duration_h := indicators_of(weight).mttr_h:
                yield Outage(tuple(run[len(run) // 2] for run in runs), weight, duration_h)


def _runs(causes: Sequence[Cause], most: int) -> list[Sequence[Cause]]:
    size = math.ceil(len(causes) / most)
    return [causes[start : start + size] for start in range(0, len(causes), size)]
