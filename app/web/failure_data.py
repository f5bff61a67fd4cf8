"""Helpers that the pages and the API of failure data share."""

from collections.abc import Sequence
from functools import partial
from typing import Any

from fastapi import Request, Response
from sqlalchemy.orm import Session

from app.calculation.estimation.applying import Choice, with_estimates
from app.common.i18n import Language
from app.model.editing import operations
from app.model.editing.draft import Operation
from app.services.accounts.tables import Role, User
from app.services.failures import library
from app.services.failures.access import Log, logs_of, open_log
from app.services.failures.estimating import Basis, estimates_of
from app.web.replies import render


def render_log(
    request: Request, db: Session, user: User, log: Log, tab: str, **context: Any
) -> Response:
    """Render one tab of a failure log's page."""
    return render(
        request,
        f"failures/{tab}.html",
        log=log,
        logs=logs_of(db, user),
        tab=tab,
        editable=log.role >= Role.EDITOR,
        **context,
    )


def apply_estimates_operation(
    db: Session,
    user: User,
    owner_id: str,
    basis: Basis,
    choices: Sequence[Choice],
    *,
    repairs: bool,
) -> Operation:
    """Return the operation that puts the chosen estimates from a log into a project."""
    log = open_log(db, owner_id, user, Role.VIEWER)
    found = estimates_of(db, log, user, basis)
    change = partial(with_estimates, found=found, choices=choices, log=log.name, repairs=repairs)
    return partial(operations.reshape, change=change)


def copy_entry_operation(
    db: Session, user: User, owner_id: str, key: str, language: Language
) -> Operation:
    """Return the operation that copies a library entry into a project."""
    entry = library.entry(db, open_log(db, owner_id, user, Role.VIEWER), key, language)
    return partial(operations.reshape, change=entry.copied_into)
