"""The home page, and routes that create, copy, delete and restore whole projects."""

from functools import cache
from typing import Annotated

from fastapi import APIRouter, Form, Query, Request, Response

from app.common.errors import NOT_FOUND, NotFoundError
from app.common.i18n import ENGLISH, Text
from app.documents.figures.thumbnail import Thumbnail, thumbnail_of
from app.model.editing.starters import new_project
from app.model.examples import EXAMPLES
from app.model.project import Project
from app.services.accounts import groups, organisations, users
from app.services.accounts.names import valid_name
from app.services.accounts.tables import Role
from app.services.coursework import works
from app.services.projects import listing, store
from app.web.context import Db, Lang, OptionalId
from app.web.replies import done, redirect, render
from app.web.rules import AsEditor, AsEditorInBin, AsGuest, AsOwnerInBin, AsViewer, SignedIn
from app.web.workspace import OpenWorkspace, project_url

router = APIRouter()

Page = Annotated[int, Query(ge=1, le=100_000)]


@router.get("/")
def first_page(
    request: Request, db: Db, user: SignedIn, search: str = "", page: Page = 1
) -> Response:
    """Show the user's projects and assignments, and the examples."""
    projects, has_more = listing.listed(db, user, search=search, page=page)
    memberships = organisations.memberships_of(db, user)
    return render(
        request,
        "home.html",
        resets=users.recent_resets_of(db, user),
        examples=EXAMPLES.values(),
        pictures=_example_thumbnails(),
        projects=projects,
        has_more=has_more,
        search=search,
        page=page,
        tasks=works.tasks_of(db, user),
        studies_in=groups.of(db, user, groups.STUDENT),
        status_names=works.STATUS_NAMES,
        may_edit_in=[m.organisation for m in memberships if m.role >= Role.EDITOR],
    )


@router.post("/projects")
def create_project(
    request: Request,
    db: Db,
    user: SignedIn,
    language: Lang,
    name: Annotated[str, Form()] = "",
    organisation_id: Annotated[OptionalId, Form()] = "",
) -> Response:
    name = valid_name(name.strip() or language.plain(Text("New project")))
    stored = store.create(db, new_project(name, language), user, organisation_id)
    return redirect(request, project_url(stored, "plan"))


@router.post("/examples/{key}")
def open_example(request: Request, db: Db, user: SignedIn, language: Lang, key: str) -> Response:
    """Create a project from an example, and open it."""
    if key not in EXAMPLES:
        raise NotFoundError(NOT_FOUND)
    project = EXAMPLES[key].project(language)
    stored = store.create(db, project, user)
    return redirect(request, project_url(stored, _first_tab(project)))


@router.get("/projects/{project_id}")
def open_project(request: Request, db: Db, access: AsGuest) -> Response:
    """Redirect to the tab on which the project opens."""
    stored = access.stored
    tab = "assignment" if stored.group_id else _first_tab(store.load(db, stored).project)
    return redirect(request, project_url(stored, tab))


def _first_tab(project: Project) -> str:
    return "cooling" if project.is_cooling_only else "plan"


@router.get("/projects/{project_id}/card")
def project_card(workspace: OpenWorkspace) -> Response:
    """Return a project's picture and verdict, which its row in the list fetches when it is seen."""
    return workspace.render("card", picture=thumbnail_of(workspace.project))


@cache
def _example_thumbnails() -> dict[str, Thumbnail]:
    return {key: thumbnail_of(example.project(ENGLISH)) for key, example in EXAMPLES.items()}


@router.post("/projects/{project_id}/copy")
def copy_project(
    request: Request, db: Db, access: AsViewer, user: SignedIn, language: Lang
) -> Response:
    return redirect(request, project_url(listing.copy(db, access, user, language)))


@router.post("/projects/{project_id}/delete")
def delete_project(request: Request, access: AsEditor) -> Response:
    """Put the project in the bin."""
    listing.put_in_bin(access.stored)
    return redirect(request, "/")


@router.get("/bin")
def bin_page(request: Request, db: Db, user: SignedIn, page: Page = 1) -> Response:
    projects, has_more = listing.listed(db, user, page=page, binned=True)
    memberships = organisations.memberships_of(db, user)
    owned = [m.organisation_id for m in memberships if m.role == Role.OWNER]
    return render(request, "bin.html", projects=projects, has_more=has_more, page=page, owned=owned)


@router.post("/bin/{project_id}/restore")
def restore_project(request: Request, access: AsEditorInBin) -> Response:
    listing.take_from_bin(access.stored)
    return done(request, "/bin")


@router.post("/bin/{project_id}/erase")
def erase_project(request: Request, db: Db, access: AsOwnerInBin) -> Response:
    """Permanently delete a project that is in the bin."""
    db.delete(access.stored)
    return done(request, "/bin")
