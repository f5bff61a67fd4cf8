"""The pages of organisations: their members and invitations."""

from typing import Annotated, Literal

from fastapi import APIRouter, Form, Request, Response

from app.common.i18n import Text
from app.services.accounts import links, organisations
from app.services.accounts.names import valid_name
from app.services.accounts.tables import Membership, OneTimeLink, Role
from app.services.projects import access, listing
from app.web.context import Db, site_url
from app.web.replies import done, redirect, render, show_secret
from app.web.rules import Member, OrganisationOwner, SignedIn

router = APIRouter(prefix="/organisations")

ChosenRole = Annotated[Literal["VIEWER", "EDITOR", "OWNER"], Form()]
INVITATION = Text("Send this link to the person you invite. It works once, within 7 days.")


@router.get("")
def organisations_page(request: Request, db: Db, user: SignedIn) -> Response:
    return render(
        request,
        "account/organisations.html",
        memberships=organisations.memberships_of(db, user),
        role_names=organisations.ROLE_NAMES,
    )


@router.post("")
def create_organisation(
    request: Request, db: Db, user: SignedIn, name: Annotated[str, Form()] = ""
) -> Response:
    return redirect(request, f"/organisations/{organisations.create(db, user, name).id}")


@router.get("/{organisation_id}")
def organisation_page(request: Request, db: Db, member: Member) -> Response:
    is_owner = member.role == Role.OWNER
    invited = OneTimeLink.organisation_id == member.organisation_id
    return render(
        request,
        "account/organisation.html",
        me=member,
        url=_url(member),
        is_owner=is_owner,
        members=organisations.members(db, member.organisation),
        invitations=links.open_where(db, invited) if is_owner else (),
        role_names=organisations.ROLE_NAMES,
    )


@router.post("/{organisation_id}/name")
def rename_organisation(
    request: Request, owner: OrganisationOwner, name: Annotated[str, Form()] = ""
) -> Response:
    owner.organisation.name = valid_name(name)
    return done(request, _url(owner))


@router.post("/{organisation_id}/invitations")
def invite(request: Request, db: Db, owner: OrganisationOwner, role: ChosenRole) -> Response:
    secret = links.invite(db, owner.user, owner.organisation, Role[role])
    return show_secret(request, site_url(request) + links.path_of(secret), INVITATION)


@router.post("/{organisation_id}/invitations/{link_id}/revoke")
def revoke_invitation(request: Request, db: Db, owner: OrganisationOwner, link_id: str) -> Response:
    links.revoke(db, link_id, OneTimeLink.organisation_id == owner.organisation_id)
    return done(request, _url(owner))


@router.post("/{organisation_id}/members/{user_id}/role")
def set_role(
    request: Request, db: Db, owner: OrganisationOwner, user_id: str, role: ChosenRole
) -> Response:
    access.set_role(db, owner.organisation, user_id, Role[role])
    return done(request, _url(owner))


@router.post("/{organisation_id}/members/{user_id}/remove")
def remove_member(request: Request, db: Db, owner: OrganisationOwner, user_id: str) -> Response:
    url = _url(owner)
    access.set_role(db, owner.organisation, user_id, None)
    return done(request, url)


@router.post("/{organisation_id}/leave")
def leave(request: Request, db: Db, member: Member) -> Response:
    access.set_role(db, member.organisation, member.user_id, None)
    return redirect(request, "/organisations")


@router.post("/{organisation_id}/delete")
def dissolve(request: Request, db: Db, owner: OrganisationOwner) -> Response:
    """Delete the organisation."""
    listing.dissolve(db, owner.organisation)
    return redirect(request, "/organisations")


def _url(member: Membership) -> str:
    return f"/organisations/{member.organisation_id}"
