"""Check every request, and add the security headers to every response."""

import ipaddress
import logging
import re
from urllib.parse import urlsplit

from fastapi import Request
from starlette.datastructures import MutableHeaders
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from app.common.i18n import Text
from app.documents.imports.bundles import MAX_FILE_MB
from app.web import csrf, refusals
from app.web.context import is_htmx, is_https, language_of, services_of, session_secret

MAX_BODY_BYTES = MAX_FILE_MB * 2**20

_HEADERS = {
    # Plotly needs inline styles, and blob: to turn a chart into a PNG.
    "Content-Security-Policy": (
        "default-src 'self'; script-src 'self'; style-src 'self' 'unsafe-inline';"
        " img-src 'self' data: blob:; object-src 'none'; base-uri 'none'; form-action 'self';"
        " frame-ancestors 'none'"
    ),
    "Cross-Origin-Opener-Policy": "same-origin",
    "Referrer-Policy": "no-referrer",
    "X-Content-Type-Options": "nosniff",
}
_A_YEAR_S = 365 * 24 * 3600
_CACHE_FOREVER = f"public, max-age={_A_YEAR_S}, immutable"


class Guard:
    """ASGI middleware that refuses foreign hosts, NULs and oversized bodies, and sets headers."""

    def __init__(self, app: ASGIApp) -> None:
        self.app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            await self.app(scope, receive, send)
            return
        request = Request(scope)
        if reason := _rejection_reason(request):
            reply = PlainTextResponse(language_of(request).plain(reason), 400, _HEADERS)
            await reply(scope, receive, send)
            return
        path = scope["path"]

        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                is_static = path.startswith("/static/") and message["status"] < 400
                headers = MutableHeaders(scope=message)
                headers.update(_headers(request))
                headers.setdefault("Cache-Control", _CACHE_FOREVER if is_static else "no-store")
            await send(message)

        # Starlette would refuse it too, but without saying what the limit is.
        length = request.headers.get("content-length", "")
        is_too_large = length.isdecimal() and float(length) > MAX_BODY_BYTES
        app = refusals.too_large(request) if is_too_large else self.app
        await app(scope, receive, send_with_headers)


def _rejection_reason(request: Request) -> Text | None:
    if not _is_our_host(request):
        return Text("This server does not answer to that name. Set VODOHIN_PUBLIC_URL to it.")
    # PostgreSQL cannot even compare text with a NUL in it.
    if "\0" in request.scope["path"] or b"%00" in request.scope["query_string"]:
        return Text("The address holds a character that is not allowed.")
    return None


def _is_our_host(request: Request) -> bool:
    """Whether the Host header names this server.

    Under a foreign name, another site could pose as this one (DNS rebinding).
    """
    settings = services_of(request).settings
    try:
        host = urlsplit(f"//{request.headers.get('host', '')}").hostname or ""
        if host not in ("localhost", settings.host.lower(), urlsplit(settings.base_url).hostname):
            ipaddress.ip_address(host)  # a bare address cannot be rebound
    except ValueError:
        return False
    return True


def _headers(request: Request) -> dict[str, str]:
    headers = dict(_HEADERS)
    tiles = services_of(request).settings.tile_origin
    if tiles and request.scope["path"].endswith("/plan"):
        policy = headers["Content-Security-Policy"]
        headers["Content-Security-Policy"] = policy.replace("img-src", f"img-src {tiles}")
    if is_https(request):
        headers["Strict-Transport-Security"] = f"max-age={_A_YEAR_S}"
    # A page that stayed open while its user signed in again gets the token of the new session.
    if is_htmx(request) and (secret := session_secret(request)):
        headers[csrf.HEADER] = csrf.token_for(secret)
    return headers


class HideSecrets(logging.Filter):
    """A logging filter that keeps link secrets and all query strings out of the access log."""

    def filter(self, record: logging.LogRecord) -> bool:
        if isinstance(record.args, tuple):
            record.args = tuple(_hidden(a) if isinstance(a, str) else a for a in record.args)
        return True


def _hidden(path: str) -> str:
    return re.sub(r"(?i)/(link|shared)/.*", r"/\1/…", path.partition("?")[0])
