"""Estimate failure rates from a log: by material, diameter and year, and by kind of equipment."""

import bisect
import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple, get_args

from app.calculation.estimation.exposure import Period, PipeInventory, label_key, years_in_service
from app.calculation.estimation.rates import Rate, Repair
from app.calculation.estimation.slopes import Slope, fit_slope
from app.model.failures import Equipment, Failure, Kind, PipeGroup, material_key

# The upper limits of the diameter bands. A band includes both a nominal size and the outer
# diameter that goes with it: 100 and 110, 150 and 160.
BAND_TOPS_MM = (75.0, 110.0, 160.0, 250.0, 400.0, math.inf)


class Band(NamedTuple):
    """The failure rate and repair time of one material's pipes in a range of diameters."""

    over_mm: float
    up_to_mm: float
    mean_mm: float  # weighted by length in service
    rate: Rate
    repair: Repair | None


class Law(NamedTuple):
    """A fitted law of a·D^b failures per km and year, with the diameters it was fitted on."""

    per_km_year: float
    exponent: Slope
    min_mm: float
    max_mm: float


@dataclass(frozen=True)
class Estimate:
    """The failure rate and repair time of one pipe material or one kind of equipment.

    `amount` is what was in service: km of a material, or units of equipment.
    """

    kind: Kind
    material: str | None
    amount: float
    rate: Rate
    repair: Repair | None
    by_year: Mapping[int, Rate]
    trend: Slope | None
    bands: Sequence[Band] = ()
    law: Law | None = None

    @property
    def outside_bands(self) -> int:
        """The number of failures whose diameter is unknown or in no band that is in service."""
        return self.rate.failures - sum(band.rate.failures for band in self.bands)

    @property
    def key(self) -> str:
        """The key by which a user chooses this estimate, such as `pipe:steel` or `pump`."""
        return f"pipe:{self.material}" if self.kind == "pipe" else self.kind


@dataclass(frozen=True)
class Estimates:
    """All the estimates that a log gives for a period.

    `uncounted` holds the number of failures, by kind and material, of things that are not known to
    be in service.
    """

    period: Period
    found: Sequence[Estimate]
    uncounted: Mapping[tuple[Kind, str | None], int]

    def by_key(self, key: str) -> Estimate | None:
        return next((estimate for estimate in self.found if estimate.key == key), None)


def estimate(
    failures: Iterable[Failure], inventory: PipeInventory, period: Period, *, by_age: bool = False
) -> Estimates:
    """Estimate rates and repair times for the inventory from the failures within the period.

    Materials come first, the longest first, and then equipment. With `by_age`, a pipe counts only
    from the year in which it was laid.
    """
    failed: defaultdict[tuple[Kind, str], list[Failure]] = defaultdict(list)
    for failure in failures:
        if period.since <= failure.failed_at.date() <= period.until:
            known = _completed_from_pipe(failure, inventory)
            material = material_key(known.material) if known.kind == "pipe" else ""
            failed[known.kind, material].append(known)
    laid: defaultdict[str, list[PipeGroup]] = defaultdict(list)
    for mains in inventory.mains:
        laid[material_key(mains.material)].append(mains)

    found, years = [], period.years
    for key, own in laid.items():
        if of_material := _estimate_material(own, failed["pipe", key], years, by_age):
            found.append(of_material)
            served = of_material.by_year
            failed["pipe", key] = [f for f in failed["pipe", key] if f.failed_at.year not in served]
    found.sort(key=lambda each: -each.amount)
    for kind in get_args(Equipment):
        if count := inventory.units.get(kind):
            exposure = {year: count * share for year, share in years.items()}
            found.append(_build_estimate(kind, None, count, failed.pop((kind, ""), []), exposure))
    uncounted = {
        (kind, own[0].material if kind == "pipe" else None): len(own)
        for (kind, _), own in failed.items()
        if own
    }
    return Estimates(period, found, uncounted)


def _completed_from_pipe(failure: Failure, inventory: PipeInventory) -> Failure:
    """Fill in a failure's missing material and diameter from the pipe that it names."""
    pipe = (
        inventory.pipes.get(label_key(failure.place)) if inventory.pipes and failure.place else None
    )
    if pipe is None or failure.kind != "pipe":
        return failure
    return failure._replace(
        material=failure.material or pipe.material,
        diameter_mm=failure.diameter_mm or pipe.diameter_mm,
    )


def _build_estimate(
    kind: Kind,
    material: str | None,
    amount: float,
    failures: Sequence[Failure],
    exposure: Mapping[int, float],
    bands: Sequence[Band] = (),
    law: Law | None = None,
) -> Estimate:
    """Build an estimate, with its yearly rates and trend, from the exposure in each year."""
    counts = Counter(failure.failed_at.year for failure in failures)
    by_year = {year: Rate(counts[year], exposure[year]) for year in sorted(exposure)}
    trend = fit_slope([*counts.elements()], {float(year): e for year, e in exposure.items()})
    rate = Rate(len(failures), math.fsum(exposure.values()))
    return Estimate(kind, material, amount, rate, _repair(failures), by_year, trend, bands, law)


def _estimate_material(
    laid: Sequence[PipeGroup], failures: Sequence[Failure], years: Mapping[int, float], by_age: bool
) -> Estimate | None:
    """Estimate one pipe material, or return None if none of it had been laid yet."""
    alike: defaultdict[PipeGroup, float] = defaultdict(float)
    for mains in laid:
        alike[mains._replace(length_m=0.0)] += mains.length_m / 1000
    by_year: defaultdict[int, float] = defaultdict(float)
    by_size: defaultdict[float, float] = defaultdict(float)
    for mains, length_km in alike.items():
        for year, share in years_in_service(mains, years, by_age=by_age).items():
            by_year[year] += length_km * share
            if mains.diameter_mm:
                by_size[mains.diameter_mm] += length_km * share
    if not by_year:
        return None
    failures = [failure for failure in failures if failure.failed_at.year in by_year]
    whole = Rate(len(failures), math.fsum(by_year.values()))
    length_km = whole.exposure / math.fsum(years.values())
    bands, law = _bands(failures, by_size), _fit_law(failures, by_size, whole)
    return _build_estimate("pipe", laid[0].material, length_km, failures, by_year, bands, law)


def _bands(failures: Sequence[Failure], by_size: Mapping[float, float]) -> list[Band]:
    """Group failures and exposure into diameter bands. `by_size` is km·years by diameter."""
    failed, sizes = defaultdict(list), defaultdict(list)
    for failure in failures:
        if failure.diameter_mm:
            failed[bisect.bisect_left(BAND_TOPS_MM, failure.diameter_mm)].append(failure)
    for diameter_mm in by_size:
        sizes[bisect.bisect_left(BAND_TOPS_MM, diameter_mm)].append(diameter_mm)
    bands = []
    for band, diameters_mm in sorted(sizes.items()):
        exposure = math.fsum(by_size[mm] for mm in diameters_mm)
        mean_mm = math.fsum(mm * by_size[mm] for mm in diameters_mm) / exposure
        over_mm, up_to_mm = (0.0, *BAND_TOPS_MM)[band : band + 2]
        bands.append(
            Band(
                over_mm, up_to_mm, mean_mm, Rate(len(failed[band]), exposure), _repair(failed[band])
            )
        )
    return bands


def _fit_law(
    failures: Sequence[Failure], by_size: Mapping[float, float], whole: Rate
) -> Law | None:
    """Fit the law a·D^b, or return None if the data is too scarce.

    The coefficient a is chosen so that the law gives the material's mean rate, which includes the
    failures of unknown diameter.
    """
    slope = fit_slope(
        [math.log(failure.diameter_mm) for failure in failures if failure.diameter_mm],
        {math.log(diameter_mm): exposure for diameter_mm, exposure in by_size.items()},
    )
    if slope is None:
        return None
    powers = math.fsum(exposure * mm**slope.value for mm, exposure in by_size.items())
    per_km_year = whole.value * math.fsum(by_size.values()) / powers
    return Law(per_km_year, slope, min(by_size), max(by_size))


def _repair(failures: Sequence[Failure]) -> Repair | None:
    return Repair.of([failure.repair_h for failure in failures if failure.repair_h])
