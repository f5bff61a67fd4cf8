"""Gather the variants of a design, which are named versions of its project or other projects."""

from collections.abc import Sequence
from typing import NamedTuple

from sqlalchemy.orm import Session

from app.calculation.analysis import Analysis
from app.common.errors import NOT_FOUND, InputError, NotFoundError
from app.common.i18n import Language, Text
from app.services.accounts.tables import Role, User
from app.services.projects import history, store
from app.services.projects.access import Access, open_project
from app.services.projects.analyses import analysis_at, analysis_of
from app.services.projects.tables import StoredProject

MAX_VARIANTS = 4  # beside the present state, which is as many as a page or a sheet has room for


class Variant(NamedTuple):
    """One state of a design: a revision of a stored project, under the name that it goes by."""

    name: str | Text
    stored: StoredProject
    revision: int
    analysis: Analysis


def variants_of(
    db: Session,
    access: Access,
    user: User | None,
    revisions: Sequence[int],
    project_ids: Sequence[str],
) -> list[Variant]:
    """Return these revisions of a project, and then these other projects as they stand.

    Earlier revisions are for those who may read the history. Each project is checked for access.
    """
    if not (revisions or project_ids):
        return []
    if user is None or access.role < Role.VIEWER:
        raise NotFoundError(NOT_FOUND)
    if len(revisions) + len(project_ids) > MAX_VARIANTS:
        raise InputError(Text("Choose at most {count} variants to compare.", count=MAX_VARIANTS))
    access.require_results()
    variants = [variant_at(db, access.stored, revision) for revision in revisions]
    for project_id in project_ids:
        other = open_project(db, project_id, user, Role.VIEWER)
        other.require_results()
        stored = other.stored
        name = stored.name or Text("Untitled")
        variants.append(Variant(name, stored, stored.revision, analysis_of(db, stored)))
    return variants


def variant_at(db: Session, stored: StoredProject, revision: int) -> Variant:
    """Return a revision as a variant, under its latest name or else its number."""
    versions, number = history.versions(db, stored), Text("revision {number}", number=revision)
    name: str | Text = next((each.name for each in versions if each.revision == revision), number)
    if any(each.name == name and each.revision != revision for each in versions):
        name = Text("{name} ({revision})", name=name, revision=number)
    return Variant(name, stored, revision, analysis_at(db, stored, revision))


def switch_to(
    db: Session, stored: StoredProject, user: User, revision: int, language: Language
) -> None:
    """Make a variant the present state. If that state is no variant yet, it is kept as one."""
    present = store.load(db, stored)
    latest = history.versions(db, stored)[: 2 * MAX_VARIANTS]
    if all(present.changes_to(history.document_at(db, stored, v.revision)) for v in latest):
        name = Text("Variant of revision {number}", number=stored.revision)
        history.name_version(db, stored, user, language.plain(name))
    history.restore(db, stored, user, revision)
