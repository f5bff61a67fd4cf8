"""Protect every route against cross-site request forgery (CSRF).

A form carries a token derived from the browser's cookie. Visitors who have not signed in have the
cookie too, with a value that opens no session.
"""

import hmac
import secrets
from contextlib import suppress

from fastapi import Request

from app.common.errors import SIGN_IN, ForbiddenError, NotSignedInError
from app.common.i18n import Text
from app.web.context import is_api, is_htmx, only_reads, session_secret, site_url

HEADER = "X-CSRF-Token"
FIELD = "csrf_token"


def token_for(secret: str, *, is_steady: bool = False) -> str:
    """Return a CSRF token for a session secret.

    Each token has a fresh salt, so that the size of a compressed page gives nothing away. A
    steady one is for the updates that only our scripts can ask for, which must not differ by it.
    """
    return _signed(secret, "update" if is_steady else secrets.token_hex(8))


async def protect(request: Request) -> None:
    """Refuse a page's write request unless it has a valid token and comes from this site.

    The API takes no cookies, so it needs no token. This also reads the body, so that a slow
    sender never holds the database.
    """
    if only_reads(request):
        return
    if is_api(request):
        with suppress(RuntimeError):  # the body has already been read as a form
            await request.body()
        return
    offered = request.headers.get(HEADER) or str((await request.form()).get(FIELD, ""))
    secret = session_secret(request)
    if not secret and is_htmx(request):  # the cookie expired while the page was open
        raise NotSignedInError(SIGN_IN)
    expected = _signed(secret, offered.partition(".")[0]) if secret else None
    is_valid = expected and hmac.compare_digest(_bytes(offered), _bytes(expected))
    if not is_valid or _is_cross_origin(request):
        raise ForbiddenError(Text("The page is out of date. Try again, or reload it."))


def _is_cross_origin(request: Request) -> bool:
    if site := request.headers.get("sec-fetch-site"):
        return site not in ("same-origin", "none")
    # Under our referrer policy a browser may withhold even our own origin, and say "null".
    own = ("null", site_url(request), str(request.base_url).rstrip("/"))
    return request.headers.get("origin", "null") not in own


def _signed(secret: str, salt: str) -> str:
    return f"{salt}.{hmac.new(_bytes(secret), _bytes(salt), 'sha256').hexdigest()}"


def _bytes(text: str) -> bytes:
    return text.encode(errors="replace")
