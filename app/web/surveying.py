"""Make the edits of a survey's data that both the pages and the API offer."""

import operator
from collections.abc import Callable

from fastapi import Request
from sqlalchemy.orm import Session

from app.calculation.elevations import with_interpolated
from app.model.project import Project
from app.services.accounts.tables import User
from app.services.projects import history, store
from app.services.projects.access import Access
from app.services.projects.analyses import lane_for
from app.web.waiting import in_worker, once


def reshape_in_worker(
    request: Request, db: Session, access: Access, user: User, change: Callable[[Project], Project]
) -> None:
    """Store a change of the whole project as one edit, keeping what others have done meanwhile."""
    stored = access.stored
    base = once(request, "base", lambda: stored.revision)
    project = store.load(db, stored).project
    changed = in_worker(request, lane_for(len(project.edges) / 5), operator.call, change, project)
    history.replace(db, stored, user, changed, base)


def interpolated(project: Project) -> Project:
    """Return the project with elevations for the nodes that lie between known ones."""
    return with_interpolated(project).project
