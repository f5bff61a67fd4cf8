"""API routes for estimates from a failure log, the library, and applying either to a project."""

import math
from datetime import date
from typing import Annotated

from fastapi import APIRouter, Body, Query
from pydantic import BaseModel

from app.calculation.estimation.applying import Choice
from app.calculation.estimation.estimates import Estimate
from app.calculation.estimation.rates import Rate, Repair
from app.calculation.estimation.slopes import Slope
from app.model.failures import Kind
from app.model.library import Entry, LibraryPump
from app.services.failures import library
from app.services.failures.estimating import Basis, estimates_of
from app.services.projects import store
from app.web.api.common import REFUSALS, Revision
from app.web.context import Db, Lang
from app.web.failure_data import apply_estimates_operation, copy_entry_operation
from app.web.rules import ApiEditor, ApiLogEditor, ApiLogViewer, TokenHolder

router = APIRouter(prefix="/api/v1", tags=["failures"], responses=REFUSALS)


class Ranged(BaseModel):
    """A figure and its 95 % interval."""

    value: float
    low: float
    high: float


class Observed(BaseModel):
    """An observed failure rate and repair time.

    `per_year` is for a km of pipe or for one unit (a piece of equipment), and `exposure` is in
    km·years or unit·years. `is_thin` means that there are too few failures to trust the rate.
    """

    failures: int
    exposure: float
    per_year: Ranged
    is_thin: bool
    repairs: int = 0
    repair_h: Ranged | None = None


class ObservedBand(Observed):
    """The observed failure rate and repair time of a material's pipes in one band of diameters."""

    over_mm: float
    up_to_mm: float | None


class FittedLaw(BaseModel):
    """A fitted failure law: `per_km_year` · D^`exponent` failures per km a year, with D in mm."""

    per_km_year: float
    exponent: Ranged


class Estimated(Observed):
    """The estimate for one pipe material or kind of equipment.

    `amount` is the km of pipe or the pieces of equipment in service. The rate changes by a factor
    of e^`trend` each year.
    """

    key: str
    kind: Kind
    material: str | None
    amount: float
    by_year: dict[int, Observed]
    trend: Ranged | None
    bands: list[ObservedBand]
    law: FittedLaw | None


class AllEstimates(BaseModel):
    """All the estimates that a failure log gives for a period.

    `uncounted` is the number of failures of things that are not known to be in service.
    """

    since: date
    until: date
    estimates: list[Estimated]
    uncounted: int


class Application(Basis):
    """A request to apply chosen estimates from the failure log of `owner_id` to a project."""

    owner_id: str
    choices: list[Choice]
    repairs: bool = True


@router.get("/failures/{owner_id}/estimates")
def get_estimates(
    db: Db, log: ApiLogViewer, user: TokenHolder, basis: Annotated[Basis, Query()]
) -> AllEstimates:
    found = estimates_of(db, log, user, basis)
    return AllEstimates(
        **vars(found.period),
        estimates=[*map(_estimated, found.found)],
        uncounted=sum(found.uncounted.values()),
    )


@router.post("/projects/{project_id}/estimates")
def apply_estimates(db: Db, access: ApiEditor, user: TokenHolder, asked: Application) -> Revision:
    """Apply estimates to a project as one edit, which records where they came from."""
    edit = apply_estimates_operation(
        db, user, asked.owner_id, asked, asked.choices, repairs=asked.repairs
    )
    store.edit(db, access.stored, user, edit)
    return Revision(revision=access.stored.revision)


@router.get("/failures/{owner_id}/library", response_model_exclude_defaults=True)
def get_library(db: Db, log: ApiLogViewer, language: Lang) -> dict[str, Entry]:
    """Get the library's entries, by key."""
    entries = library.entries_of(db, log, language)
    return {key: found.entry for key, found in entries.items() if not found.is_deleted}


@router.post("/failures/{owner_id}/library", status_code=201)
def add_entry(db: Db, log: ApiLogEditor, entry: Entry) -> dict[str, str]:
    return {"key": library.add(db, log, entry)}


@router.put("/failures/{owner_id}/library/{key}", status_code=204)
def change_entry(db: Db, log: ApiLogEditor, key: str, entry: Entry, language: Lang) -> None:
    library.entry(db, log, key, language)
    library.change(db, log, key, entry)


@router.delete("/failures/{owner_id}/library/{key}", status_code=204)
def delete_entry(db: Db, log: ApiLogEditor, key: str, language: Lang) -> None:
    """Delete an entry. A published entry is reset to the publication's figures instead."""
    library.entry(db, log, key, language)
    library.change(db, log, key, None)


@router.post("/projects/{project_id}/library")
def copy_entry(
    db: Db,
    access: ApiEditor,
    user: TokenHolder,
    language: Lang,
    owner_id: Annotated[str, Body()],
    key: Annotated[str, Body()],
) -> Revision:
    """Copy an entry into the project, as one edit."""
    store.edit(db, access.stored, user, copy_entry_operation(db, user, owner_id, key, language))
    return Revision(revision=access.stored.revision)


def _ranged(value: float, interval: tuple[float, float]) -> Ranged:
    return Ranged(value=value, low=interval[0], high=interval[1])


def _slope(slope: Slope) -> Ranged:
    return _ranged(slope.value, slope.interval)


def _observed(rate: Rate, repair: Repair | None = None) -> Observed:
    return Observed(
        failures=rate.failures,
        exposure=rate.exposure,
        per_year=_ranged(rate.value, rate.interval),
        is_thin=rate.is_thin,
        repairs=repair.count if repair else 0,
        repair_h=_ranged(repair.mean_h, repair.interval_h) if repair else None,
    )


def _estimated(own: Estimate) -> Estimated:
    bands = [
        ObservedBand(
            **dict(_observed(band.rate, band.repair)),
            over_mm=band.over_mm,
            up_to_mm=band.up_to_mm if math.isfinite(band.up_to_mm) else None,
        )
        for band in own.bands
    ]
    law = own.law
    return Estimated(
        **dict(_observed(own.rate, own.repair)),
        key=own.key,
        kind=own.kind,
        material=own.material,
        amount=own.amount,
        by_year={year: _observed(rate) for year, rate in own.by_year.items()},
        trend=_slope(own.trend) if own.trend else None,
        bands=bands,
        law=FittedLaw(per_km_year=law.per_km_year, exponent=_slope(law.exponent)) if law else None,
    )


@router.get("/failures/{owner_id}/pumps")
def list_pumps(db: Db, log: ApiLogViewer) -> dict[str, LibraryPump]:
    """The library's pumps, by key."""
    return library.pumps_of(db, log)


@router.post("/failures/{owner_id}/pumps", status_code=201)
def add_pump(db: Db, log: ApiLogEditor, pump: LibraryPump) -> str:
    """Add a pump to the library, and get its key."""
    return library.add(db, log, pump)


@router.delete("/failures/{owner_id}/pumps/{key}", status_code=204)
def delete_pump(db: Db, log: ApiLogEditor, key: str) -> None:
    library.delete_pump(db, log, key)
