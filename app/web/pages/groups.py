"""The pages of a teacher's groups: their students and their join links."""

from fastapi import APIRouter, Request, Response

from app.common.i18n import Text
from app.services.accounts import groups, links, organisations
from app.services.accounts.names import valid_name
from app.services.accounts.tables import OneTimeLink, Organisation
from app.services.coursework import assignments
from app.web.context import Db, Lang, site_url
from app.web.editing import FormText, read_numbers
from app.web.replies import done, redirect, render, show_secret
from app.web.rules import SignedIn, TaughtGroup

router = APIRouter(prefix="/groups")


@router.get("")
def groups_page(request: Request, db: Db, user: SignedIn) -> Response:
    taught = groups.of(db, user, groups.TEACHER)
    return render(
        request,
        "coursework/groups.html",
        groups=taught,
        assignments=assignments.of_groups(db, taught),
    )


@router.post("")
def create_group(request: Request, db: Db, user: SignedIn, name: FormText = "") -> Response:
    return redirect(request, _url(groups.create(db, user, name)))


@router.get("/{group_id}")
def group_page(request: Request, db: Db, group: TaughtGroup) -> Response:
    return render(
        request,
        "coursework/group.html",
        group=group,
        url=_url(group),
        teachers=groups.people(db, group, groups.TEACHER),
        students=groups.people(db, group, groups.STUDENT),
        links=links.open_where(db, OneTimeLink.organisation_id == group.id),
        assignments=assignments.of_groups(db, [group]),
    )


@router.post("/{group_id}/name")
def rename_group(request: Request, group: TaughtGroup, name: FormText = "") -> Response:
    group.name = valid_name(name)
    return done(request, _url(group))


@router.post("/{group_id}/links")
def make_link(
    request: Request,
    db: Db,
    group: TaughtGroup,
    user: SignedIn,
    language: Lang,
    days: FormText = "",
) -> Response:
    secret = groups.new_link(db, user, group, read_numbers(language, days=days).get("days", 0))
    explanation = Text(
        "Send this link to the whole group. Students register through it, or sign in."
    )
    return show_secret(request, site_url(request) + links.path_of(secret), explanation)


@router.post("/{group_id}/links/{link_id}/revoke")
def revoke_link(request: Request, db: Db, group: TaughtGroup, link_id: str) -> Response:
    groups.revoke_link(db, group, link_id)
    return done(request, _url(group))


@router.post("/{group_id}/members/{user_id}/teacher")
def add_teacher(request: Request, db: Db, group: TaughtGroup, user_id: str) -> Response:
    groups.add_teacher(db, group, user_id)
    return done(request, _url(group))


@router.post("/{group_id}/members/{user_id}/remove")
def remove_member(
    request: Request, db: Db, group: TaughtGroup, user: SignedIn, user_id: str
) -> Response:
    organisations.set_role(db, group, user_id, None)
    return redirect(request, "/groups") if user_id == user.id else done(request, _url(group))


@router.post("/{group_id}/delete")
def delete_group(request: Request, db: Db, group: TaughtGroup) -> Response:
    assignments.remove_group(db, group)
    return redirect(request, "/groups")


def _url(group: Organisation) -> str:
    return f"/groups/{group.id}"
