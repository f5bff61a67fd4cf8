"""Routes for signing in and out, registration and one-time links."""

from typing import Annotated

from fastapi import APIRouter, Form, Query, Request, Response

from app.common.errors import NOT_FOUND, InputError, NotFoundError
from app.common.i18n import Text
from app.services.accounts import groups, links, organisations, passwords, sessions, throttle, users
from app.services.accounts.secret import new_secret
from app.services.accounts.tables import Purpose, Role, User
from app.web.context import Db, Visitor, client_address, services_of, session_secret
from app.web.editing import FormText
from app.web.replies import local_url, redirect, render, set_session_cookie
from app.web.rules import PUBLIC

router = APIRouter(dependencies=PUBLIC)


@router.get("/sign-in")
def sign_in_page(
    request: Request, _: Visitor, next_url: Annotated[str, Query(alias="next")] = "/"
) -> Response:
    settings = services_of(request).settings
    return render(request, "account/sign_in.html", next=local_url(next_url), settings=settings)


@router.post("/sign-in")
def sign_in(
    request: Request,
    db: Db,
    email: FormText = "",
    password: FormText = "",
    next_url: Annotated[str, Form(alias="next")] = "/",
) -> Response:
    user = _authenticated(request, db, email, password)
    return start_session(request, db, user, local_url(next_url))


@router.post("/sign-out")
def sign_out(request: Request, db: Db) -> Response:
    sessions.end(db, session_secret(request) or "")
    response = redirect(request, "/sign-in")
    set_session_cookie(request, response, new_secret())
    return response


@router.get("/register")
def registration_page(request: Request) -> Response:
    _require_open_registration(request)
    return render(request, "account/register.html", shortest=passwords.MIN_LENGTH)


@router.post("/register")
def register(
    request: Request, db: Db, email: FormText = "", name: FormText = "", password: FormText = ""
) -> Response:
    _require_open_registration(request)
    throttle.count_attempt(db, client_address(request))
    return start_session(request, db, users.create(db, email, name=name, password=password), "/")


@router.get("/link/{secret}")
def link_page(request: Request, db: Db, _: Visitor, secret: str) -> Response:
    """Show the form for a one-time link, without using the link up."""
    link = links.find(db, secret)
    return render(
        request,
        f"account/link_{link.purpose}.html",
        link=link,
        action=links.path_of(secret),
        shortest=passwords.MIN_LENGTH,
        role_names=organisations.ROLE_NAMES,
    )


@router.post("/link/{secret}")
def redeem_link(
    request: Request,
    db: Db,
    visitor: Visitor,
    secret: str,
    email: FormText = "",
    name: FormText = "",
    password: FormText = "",
    has_account: Annotated[bool, Form()] = False,
) -> Response:
    """Use a one-time link to sign in, register, reset a password or accept an invitation.

    A refusal rolls the transaction back, and so leaves the link unspent.
    """
    link = links.find(db, secret)
    if link.user:
        user = link.user
    elif has_account:
        user = _authenticated(request, db, email, password)
    elif visitor and not email:
        user = visitor
    else:
        # The reply tells whether an address is taken, so asking is limited like guessing.
        throttle.count_attempt(db, client_address(request))
        user = users.create(db, email, name=name, password=password)
    links.redeem(db, secret)
    if link.purpose == Purpose.RESET:
        users.reset_password(db, user, password, link.issuer_id)
    if link.organisation and link.organisation.is_group:
        groups.join(db, link.organisation, user)
    elif link.organisation and link.role:
        organisations.join(db, link.organisation, user, Role(link.role))
    can_return = user.password_hash or (
        user.is_local_owner and services_of(request).settings.is_personal
    )
    return start_session(request, db, user, "/" if can_return else "/account")


def start_session(request: Request, db: Db, user: User, url: str) -> Response:
    """Sign the user in and redirect to `url`.

    The session always gets a fresh secret, so that one planted or seen earlier is worthless.
    """
    sessions.end(db, session_secret(request) or "")
    response = redirect(request, url)
    set_session_cookie(request, response, sessions.start(db, user))
    return response


def _authenticated(request: Request, db: Db, email: str, password: str) -> User:
    user = users.authenticate(db, email, password, client_address(request))
    if user is None:
        raise InputError(Text("The address or the password is wrong."))
    return user


def _require_open_registration(request: Request) -> None:
    if not services_of(request).settings.open_registration:
        raise NotFoundError(NOT_FOUND)
