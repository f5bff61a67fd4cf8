"""API routes for history, undo and versions."""

from datetime import datetime
from typing import Annotated

from fastapi import APIRouter, Body, Query
from pydantic import BaseModel

from app.calculation.variants import summarise
from app.common.i18n import Text
from app.documents.replies.variants import VariantFigures, variant_data
from app.services.projects import history
from app.services.projects.tables import EditKind, Version
from app.services.projects.variants import variants_of
from app.web.api.common import CONFLICT, REFUSALS, Revision
from app.web.comparing import OtherProjects, Revisions
from app.web.context import Db, Lang
from app.web.results import ApiAnalysed
from app.web.rules import API_RESULTS, ApiEditor, ApiViewer, TokenHolder

router = APIRouter(prefix="/api/v1/projects/{project_id}", tags=["history"], responses=REFUSALS)


class EditSummary(BaseModel):
    """One edit in a project's history: the revision that it made, and its changes in words."""

    revision: int
    kind: EditKind
    author: str
    created_at: datetime
    changes: list[str]


class VersionSummary(BaseModel):
    """A revision that has been given a name, with who named it and when."""

    revision: int
    name: str
    author: str
    created_at: datetime


@router.get("/history")
def get_history(
    db: Db, access: ApiViewer, language: Lang, before: Annotated[int | None, Query(ge=1)] = None
) -> list[EditSummary]:
    """The latest 50 edits, or those before a revision, in the words of `Accept-Language`."""
    return [
        EditSummary(
            revision=edit.revision,
            kind=EditKind(edit.kind),
            author=edit.author.email,
            created_at=edit.created_at,
            changes=[language.plain(sentence) for sentence in history.in_words(edit)],
        )
        for edit in history.page(db, access.stored, before)
    ]


@router.post("/undo", responses=CONFLICT)
def undo(db: Db, access: ApiEditor, user: TokenHolder) -> Revision:
    """Undo your own latest edit."""
    history.undo(db, access.stored, user)
    return Revision(revision=access.stored.revision)


@router.post("/redo", responses=CONFLICT)
def redo(db: Db, access: ApiEditor, user: TokenHolder) -> Revision:
    """Redo the edit that you undid last."""
    history.redo(db, access.stored, user)
    return Revision(revision=access.stored.revision)


@router.post("/restore")
def restore(db: Db, access: ApiEditor, user: TokenHolder, earlier: Revision) -> Revision:
    """Make an earlier revision the present state. This too can be undone."""
    history.restore(db, access.stored, user, earlier.revision)
    return Revision(revision=access.stored.revision)


@router.get("/versions")
def list_versions(db: Db, access: ApiViewer) -> list[VersionSummary]:
    """The revisions that have been given names."""
    return [_summary(version) for version in history.versions(db, access.stored)]


@router.post("/versions", status_code=201)
def name_version(
    db: Db, access: ApiEditor, user: TokenHolder, name: Annotated[str, Body(embed=True)]
) -> VersionSummary:
    """Give the present revision a name."""
    return _summary(history.name_version(db, access.stored, user, name))


@router.get("/variants", dependencies=API_RESULTS)
def compare_variants(
    db: Db,
    access: ApiViewer,
    user: TokenHolder,
    analysis: ApiAnalysed,
    language: Lang,
    revisions: Revisions = (),
    others: OtherProjects = (),
) -> list[VariantFigures]:
    """The checks, reliability and cost of the present state, and then of each variant asked for."""
    present = variant_data(Text("The present state"), summarise(analysis), language)
    compared = variants_of(db, access, user, revisions, others)
    return [present, *(variant_data(v.name, summarise(v.analysis), language) for v in compared)]


def _summary(version: Version) -> VersionSummary:
    return VersionSummary(
        revision=version.revision,
        name=version.name,
        author=version.author.email,
        created_at=version.created_at,
    )
