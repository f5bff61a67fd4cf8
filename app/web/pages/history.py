"""The History tab, undo and redo, versions, and comparisons."""

from dataclasses import dataclass
from typing import Annotated

from fastapi import APIRouter, Form, Query, Request, Response

from app.calculation.analysis import Analysis, WithheldAnalysis
from app.calculation.reliability.indicators import Indicators
from app.common.i18n import Listing, Text
from app.model.editing.wording import compare
from app.services.accounts.tables import Role
from app.services.projects import history, listing
from app.services.projects.access import HELD, Access, open_project
from app.services.projects.analyses import analysis_at
from app.services.projects.variants import Variant
from app.web.context import Db, OptionalId
from app.web.pages.variants import side_by_side
from app.web.replies import done
from app.web.rules import AsEditor, AsGuest, AsViewer, SignedIn
from app.web.workspace import OpenWorkspace, needs_results, project_url

router = APIRouter(prefix="/projects/{project_id}")

MAX_COMPARED_ROWS = 300


@router.get("/revision")
def present_revision(access: AsGuest) -> dict[str, int]:
    """Return the current revision. Open pages poll it to notice a colleague's change."""
    return {"revision": access.stored.revision}


@router.get("/history")
def history_tab(
    access: AsViewer,
    workspace: OpenWorkspace,
    db: Db,
    user: SignedIn,
    before: Annotated[int | None, Query(ge=2)] = None,
) -> Response:
    edits = history.page(db, access.stored, before)
    others, _ = listing.listed(db, user)
    return workspace.render(
        "history",
        edits=[(edit, history.heading(edit), history.in_words(edit)) for edit in edits],
        is_latest=before is None,
        versions=history.versions(db, access.stored),
        others=[other for other in others if other.id != access.stored.id],
    )


@router.post("/undo")
def undo(request: Request, db: Db, access: AsEditor, user: SignedIn) -> Response:
    history.undo(db, access.stored, user)
    return done(request, project_url(access.stored))


@router.post("/redo")
def redo(request: Request, db: Db, access: AsEditor, user: SignedIn) -> Response:
    history.redo(db, access.stored, user)
    return done(request, project_url(access.stored))


@router.post("/restore")
def restore(
    request: Request, db: Db, access: AsEditor, user: SignedIn, revision: Annotated[int, Form()]
) -> Response:
    """Make an earlier revision the current state."""
    history.restore(db, access.stored, user, revision)
    return done(request, project_url(access.stored, "history"))


@router.post("/versions")
def name_version(
    request: Request, db: Db, access: AsEditor, user: SignedIn, name: Annotated[str, Form()] = ""
) -> Response:
    history.name_version(db, access.stored, user, name)
    return done(request, project_url(access.stored, "history"))


@router.post("/versions/{version_id}/delete")
def forget_version(request: Request, db: Db, access: AsEditor, version_id: str) -> Response:
    """Remove a version's name. Its revision stays in the history."""
    history.forget_version(db, access.stored, version_id)
    return done(request, project_url(access.stored, "history"))


@dataclass(frozen=True)
class Side:
    """One of the two revisions in a comparison."""

    title: Listing
    revision: int
    analysis: Analysis

    @property
    def consumers(self) -> dict[str | Text, Indicators]:
        """The indicators of each supplied consumer and each cooling circuit."""
        result = self.analysis.reliability
        directions = result.directions if result else ()
        figures: dict[str | Text, Indicators] = {
            d.id: d.indicators for d in directions if d.indicators.is_supplied
        }
        return figures | {circuit.name: circuit.indicators for circuit in self.analysis.circuits}


@router.get("/compare")
@needs_results("history")
def compare_page(
    access: AsViewer,
    workspace: OpenWorkspace,
    db: Db,
    user: SignedIn,
    left: int | None = None,
    right: int | None = None,
    other: OptionalId = "",
) -> Response:
    """Compare two revisions of this project, or one of it with one of the project `other`.

    Each revision defaults to the latest.
    """
    second = open_project(db, other, user, Role.VIEWER) if other else access
    sides = _side(db, access, left), _side(db, second, right)
    figures = [side.consumers for side in sides]
    is_withheld = access.are_results_withheld or second.are_results_withheld
    columns = [
        Variant(letter, each.stored, side.revision, side.analysis)
        for letter, each, side in zip("AB", (access, second), sides, strict=True)
    ]
    return workspace.render(
        "history",
        "compare",
        sides=sides,
        **side_by_side([] if is_withheld else columns),
        differences=compare(sides[0].analysis.project, sides[1].analysis.project),
        consumers=[(c, figures[0].get(c), figures[1].get(c)) for c in figures[0] | figures[1]],
        most=MAX_COMPARED_ROWS,
    )


def _side(db: Db, access: Access, revision: int | None) -> Side:
    stored = access.stored
    revision = revision or stored.revision
    whole = analysis_at(db, stored, revision)
    project = whole.project
    names = [v.name for v in history.versions(db, stored) if v.revision == revision]
    title = [project.name or Text("Untitled"), *names, Text("revision {number}", number=revision)]
    analysis = WithheldAnalysis(project, HELD) if access.are_results_withheld else whole
    return Side(Listing(title, " · "), revision, analysis)
