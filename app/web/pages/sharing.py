"""The Access tab: who owns a project, and its read-only links."""

from typing import Annotated

from fastapi import APIRouter, Form, Request, Response

from app.common.errors import NotFoundError
from app.common.i18n import Text
from app.services.accounts import organisations
from app.services.accounts.sessions import MAX_LIFETIME
from app.services.accounts.tables import Role
from app.services.projects import access as project_access
from app.services.projects import listing
from app.web.context import Db, OptionalId, site_url
from app.web.replies import done, redirect, set_cookie, show_secret
from app.web.rules import PUBLIC, SHARE_COOKIE, AsEditor, AsOwner, AsViewer, SignedIn
from app.web.workspace import OpenWorkspace, project_url

router = APIRouter()


@router.get("/projects/{project_id}/access")
def access_tab(access: AsViewer, workspace: OpenWorkspace, db: Db, user: SignedIn) -> Response:
    memberships = organisations.memberships_of(db, user)
    return workspace.render(
        "access",
        links=project_access.share_links(db, access.stored),
        may_edit_in=[m.organisation for m in memberships if m.role >= Role.EDITOR],
        role_names=organisations.ROLE_NAMES,
    )


@router.post("/projects/{project_id}/move")
def move_project(
    request: Request,
    db: Db,
    access: AsOwner,
    user: SignedIn,
    organisation_id: Annotated[OptionalId, Form()] = "",
) -> Response:
    """Give the project to an organisation, or else to the user."""
    listing.move(db, access.stored, user, organisation_id)
    return done(request, project_url(access.stored, "access"))


@router.post("/projects/{project_id}/links")
def share_project(request: Request, db: Db, access: AsEditor, user: SignedIn) -> Response:
    """Create a read-only link to the project, and show it."""
    link = f"{site_url(request)}/shared/{project_access.share(db, access.stored, user)}"
    return show_secret(request, link, Text("Anyone who has this link can read the project."))


@router.post("/projects/{project_id}/links/{link_id}/revoke")
def revoke_link(request: Request, db: Db, access: AsEditor, link_id: str) -> Response:
    project_access.revoke_share_link(db, access.stored, link_id)
    return done(request, project_url(access.stored, "access"))


@router.get("/shared/{secret}", dependencies=PUBLIC)
def follow_link(request: Request, db: Db, secret: str) -> Response:
    """Open a shared project, moving the secret from the URL into a cookie for its pages alone."""
    project_id = project_access.shared_project_id(db, secret)
    if project_id is None:
        raise NotFoundError(Text("This link has been revoked. Ask for a new one."))
    url = f"/projects/{project_id}"
    response = redirect(request, url)
    set_cookie(request, response, SHARE_COOKIE, secret, MAX_LIFETIME, path=url)
    return response
