"""The server administrator's page. It manages accounts, and gives out backups."""

import tempfile
from pathlib import Path
from typing import Annotated

from fastapi import APIRouter, Form, Request, Response
from fastapi.responses import FileResponse
from starlette.background import BackgroundTask

from app.common.errors import NOT_FOUND, InputError, NotFoundError
from app.common.i18n import Text
from app.services.accounts import links, organisations, users
from app.services.accounts.tables import Purpose, User
from app.services.storage import backup, daily_backups
from app.services.storage.base import now
from app.services.workers import pool
from app.web.context import Db, services_of, site_url
from app.web.pages.organisations import INVITATION
from app.web.replies import done, render, show_secret
from app.web.rules import Administrator
from app.web.waiting import in_worker, once

router = APIRouter(prefix="/admin")


@router.get("")
def administration_page(request: Request, db: Db, admin: Administrator) -> Response:
    return render(
        request,
        "account/administration.html",
        me=admin,
        users=users.everyone(db),
        links=links.open_where(db),
        daily=daily_backups.existing(services_of(request).settings.data_dir),
        role_names=organisations.ROLE_NAMES,
    )


@router.get("/backup")
def download_backup(request: Request, _: Administrator) -> Response:
    """Download a backup of everything, which a worker writes to a temporary file."""
    folder = once(request, "folder", tempfile.TemporaryDirectory)
    path, url = Path(folder.name, "backup.zip"), services_of(request).database.engine.url
    in_worker(request, pool.LARGE, backup.write_backup_of, url, path)
    name = f"vodohin-{now():%Y-%m-%d}.zip"
    return FileResponse(path, filename=name, background=BackgroundTask(folder.cleanup))


@router.post("/invitations")
def invite(request: Request, db: Db, admin: Administrator) -> Response:
    return show_secret(
        request, site_url(request) + links.path_of(links.invite(db, admin)), INVITATION
    )


@router.post("/links/{link_id}/revoke")
def revoke_link(request: Request, db: Db, _: Administrator, link_id: str) -> Response:
    links.revoke(db, link_id)
    return done(request, "/admin")


@router.post("/users/{user_id}/reset")
def issue_reset_link(request: Request, db: Db, admin: Administrator, user_id: str) -> Response:
    user = _user(db, user_id)
    link = site_url(request) + links.path_of(links.issue_for_user(db, Purpose.RESET, user, admin))
    explanation = Text(
        "This link sets a new password for {email}. It works once, within a day. Make sure that"
        " you give it to the right person.",
        email=user.email,
    )
    return show_secret(request, link, explanation)


@router.post("/users/{user_id}/standing")
def set_standing(
    request: Request,
    db: Db,
    admin: Administrator,
    user_id: str,
    is_admin: Annotated[bool | None, Form()] = None,
    is_teacher: Annotated[bool | None, Form()] = None,
    is_blocked: Annotated[bool | None, Form()] = None,
) -> Response:
    """Change whether a user is an administrator, is a teacher, or is blocked."""
    user = _user(db, user_id)
    if user is admin and (is_admin, is_blocked) != (None, None):
        raise InputError(Text("Ask another administrator to change your own account."))
    if is_admin is not None:
        users.set_admin(db, user, is_admin)
    if is_teacher is not None:
        users.set_teacher(db, user, is_teacher)
    if is_blocked is not None:
        users.set_blocked(db, user, is_blocked)
    return done(request, "/admin")


def _user(db: Db, user_id: str) -> User:
    if (user := db.get(User, user_id)) is None:
        raise NotFoundError(NOT_FOUND)
    return user
