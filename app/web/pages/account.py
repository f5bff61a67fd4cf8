"""The page of a user's own account: name, password and API tokens."""

from fastapi import APIRouter, Request, Response

from app.common.i18n import Text
from app.services.accounts import passwords, tokens, users
from app.web.context import Db, client_address, services_of
from app.web.editing import FormText
from app.web.pages.signing_in import start_session
from app.web.replies import done, redirect, render, show_secret
from app.web.rules import SignedIn

router = APIRouter(prefix="/account")


@router.get("")
def account_page(request: Request, db: Db, user: SignedIn, saved: str = "") -> Response:
    return render(
        request,
        "account/account.html",
        user=user,
        tokens=tokens.of_user(db, user),
        needs_password=not (user.is_local_owner and services_of(request).settings.is_personal),
        shortest=passwords.MIN_LENGTH,
        resets=users.resets_of(db, user),
        saved=saved,
    )


@router.post("/name")
def set_name(request: Request, user: SignedIn, name: FormText = "") -> Response:
    users.rename(user, name)
    return redirect(request, "/account?saved=name")


@router.post("/password")
def set_password(
    request: Request, db: Db, user: SignedIn, current: FormText = "", password: FormText = ""
) -> Response:
    users.change_password(db, user, current, password, client_address(request))
    return start_session(request, db, user, "/account?saved=password")


@router.post("/tokens")
def issue_token(request: Request, db: Db, user: SignedIn, name: FormText = "") -> Response:
    explanation = Text("A program with this token can do all that you can with projects.")
    return show_secret(request, tokens.issue(db, user, name), explanation)


@router.post("/tokens/{token_id}/revoke")
def revoke_token(request: Request, db: Db, user: SignedIn, token_id: str) -> Response:
    tokens.revoke(db, user, token_id)
    return done(request, "/account")
