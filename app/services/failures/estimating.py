"""Estimate failure rates from a log, for a chosen period and the pipes that were in service."""

from collections.abc import Mapping
from dataclasses import replace
from datetime import date
from typing import Annotated, get_args

from pydantic import BaseModel, BeforeValidator
from sqlalchemy.orm import Session

from app.calculation.estimation.estimates import Estimates, estimate
from app.calculation.estimation.exposure import Period, PipeInventory, inventory_of
from app.calculation.estimation.logged_period import logged_period
from app.common.errors import InputError, Problem
from app.common.i18n import Text
from app.model.failures import Equipment
from app.services.accounts.tables import Role, User
from app.services.failures import imports
from app.services.failures import log as failures
from app.services.failures.access import Log, locked
from app.services.failures.tables import StoredLog
from app.services.projects import store
from app.services.projects.access import open_project
from app.services.storage.base import now

REGISTER = "register"

Day = Annotated[date | None, BeforeValidator(lambda typed: typed or None)]


class Basis(BaseModel):
    """The period and the pipes in service on which an estimate is based.

    `exposure` is "register" or a project's id. The period is by default the log's own.
    """

    since: Day = None
    until: Day = None
    exposure: str = REGISTER
    by_age: bool = False


def units_of(db: Session, log: Log) -> dict[Equipment, float]:
    """Return the log's counts of equipment in service, by kind."""
    stored = db.get(StoredLog, log.id)
    return {
        kind: stored.units[kind] for kind in get_args(Equipment) if stored and kind in stored.units
    }


def set_units(db: Session, log: Log, counts: Mapping[str, float]) -> None:
    """Validate and store the log's counts of equipment in service, by kind."""
    for kind, count in counts.items():
        if not (0 <= count <= 1_000_000 and count == int(count)):
            raise InputError(Problem(Text("A count is a whole number, up to a million."), (kind,)))
    locked(db, log).units = {kind: int(count) for kind, count in counts.items()}


def period_of(db: Session, log: Log, basis: Basis) -> Period:
    """Return the period of observation, taking the ends that `basis` omits from the log.

    Raise `InputError` if it would end before it begins, or last over 150 years.
    """
    if basis.since and basis.until:
        return Period(basis.since, basis.until)
    since, until = logged_period(failures.days(db, log), now().date())
    return Period(basis.since or since, basis.until or until)


def estimates_of(db: Session, log: Log, user: User, basis: Basis) -> Estimates:
    """Estimate failure rates from the log, over the period and the pipes that `basis` names.

    The log's own counts of equipment override those of a project. Raise `InputError` if nothing is
    known to be in service, if the period ends in the future, or if `period_of` refuses it.
    """
    if basis.exposure == REGISTER:
        inventory = PipeInventory(imports.register(db, log), {})
    else:
        access = open_project(db, basis.exposure, user, Role.VIEWER)
        inventory = inventory_of(store.load(db, access.stored).project)
    inventory = replace(inventory, units={**inventory.units, **units_of(db, log)})
    if not (inventory.mains or inventory.units):
        message = Text(
            "A rate needs to know what was in service. Import a register of mains, or choose a"
            " project whose pipes to take."
        )
        raise InputError(Problem(message, ("exposure",)))
    period = period_of(db, log, basis)
    if period.until > failures.latest_possible().date():
        raise InputError(Problem(Text("The period cannot end in the future."), ("until",)))
    logged = failures.counted(db, log, period.since, period.until)
    return estimate(logged, inventory, period, by_age=basis.by_age)
