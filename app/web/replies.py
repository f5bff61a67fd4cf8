"""Build the responses of page routes. Forms work both with and without htmx."""

from datetime import timedelta
from typing import Any
from urllib.parse import urlencode, urlsplit

from fastapi import Request, Response
from fastapi.responses import HTMLResponse, RedirectResponse

from app.common.i18n import Text
from app.services.accounts.secret import new_secret
from app.services.accounts.sessions import MAX_LIFETIME
from app.web import csrf
from app.web.context import (
    LANGUAGE_COOKIE,
    is_htmx,
    is_https,
    language_of,
    only_reads,
    session_cookie_name,
    session_secret,
)
from app.web.templating import environment

_CHANGED = {"HX-Trigger": "changed"}  # makes the page fetch itself again


def render(request: Request, template: str, status_code: int = 200, **context: Any) -> Response:
    """Render a template in the request's language, and set the session and language cookies."""
    language = language_of(request)
    secret = session_secret(request) or new_secret()
    given = {key: request.query_params.getlist(key) for key in request.query_params}

    def here(**changes: object) -> str:
        """Return this page's query string with some parameters changed. None removes one."""
        query = {**given, "lang": None, **changes}
        kept = {key: value for key, value in query.items() if value is not None}
        return "?" + urlencode(kept, doseq=True)

    page = environment(language).get_template(template)
    viewer = getattr(request.state, "viewer", None)
    token = csrf.token_for(secret, is_steady="x-page" in request.headers)
    body = page.render(csrf_token=token, viewer=viewer, here=here, **context)
    response = HTMLResponse(body, status_code)
    if only_reads(request) and secret != session_secret(request):
        set_session_cookie(request, response, secret)
    if "lang" in request.query_params:
        set_cookie(request, response, LANGUAGE_COOKIE, language.code, timedelta(days=365))
    return response


def redirect(request: Request, url: str) -> Response:
    """Send the browser to a URL, whether or not the request came from htmx."""
    if is_htmx(request):
        return Response(status_code=204, headers={"HX-Redirect": url})
    return RedirectResponse(url, 303)


def done(request: Request, fallback_url: str) -> Response:
    """Acknowledge a change: htmx refreshes the page, and a plain form goes to `fallback_url`."""
    if is_htmx(request):
        return Response(status_code=204, headers=_CHANGED)
    return RedirectResponse(fallback_url, 303)


def show_secret(request: Request, secret: str, explanation: Text) -> Response:
    """Show a link or token that was just issued. This is the only time it can be shown."""
    template = "parts/secret.html" if is_htmx(request) else "secret.html"
    response = render(request, template, secret=secret, explanation=explanation)
    response.headers.update(_CHANGED)
    return response


def local_url(url: str) -> str:
    """Return the URL if it is on this site, and otherwise "/"."""
    is_local = url.startswith("/") and url.isprintable() and not url.startswith(("//", "/\\"))
    return url if is_local and not urlsplit(url).netloc else "/"


def set_session_cookie(request: Request, response: Response, secret: str) -> None:
    set_cookie(request, response, session_cookie_name(request), secret, MAX_LIFETIME)


def set_cookie(
    request: Request, response: Response, name: str, value: str, life: timedelta, path: str = "/"
) -> None:
    """Set an HttpOnly, SameSite=Lax cookie, which is also Secure if the site uses HTTPS."""
    response.set_cookie(
        name,
        value,
        max_age=int(life.total_seconds()),
        path=path,
        secure=is_https(request),
        httponly=True,
        samesite="lax",
    )
