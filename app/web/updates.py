"""Answer an edit with the changes that it makes to its page, and say 304 of what is unchanged.

A script sends `X-Page` with the address of the page that it shows, and `X-Has` with the entity tags
of the page and of the plan that it holds. The reply is JSON: the route's own `reply`, and a patch
for each. With a GET, the route is that page itself. `static/js/updates.js` is the other half.
"""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

from fastapi import Request, Response
from pydantic_core import to_json
from starlette.datastructures import Headers, MutableHeaders
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from app.web import patches
from app.web.context import only_reads, session_secret
from app.web.replies import local_url

_ABOUT_A_BODY = (b"content-length", b"content-type", b"if-none-match")


class HeldTags(NamedTuple):
    """The entity tags of the page and the plan that a script holds."""

    page: str
    plan: str


def held_tags(request: Request) -> HeldTags | None:
    """Return what the browser holds, or None if the request does not ask for updates."""
    page, _, plan = request.headers.get("x-has", "").partition(" ")
    return HeldTags(page, plan) if "x-page" in request.headers else None


@dataclass
class _Reply:
    """A response that is held back, and an ASGI sender that fills it."""

    status: int = 500
    headers: MutableHeaders = field(default_factory=MutableHeaders)
    body: bytes = b""

    async def take(self, message: Message) -> None:
        if message["type"] == "http.response.start":
            self.status, self.headers = message["status"], MutableHeaders(raw=[*message["headers"]])
        else:
            self.body += message.get("body", b"")

    async def send(self, send: Send) -> None:
        start = {"type": "http.response.start", "status": self.status, "headers": self.headers.raw}
        await send(start)
        await send({"type": "http.response.body", "body": self.body})


class Updates:
    """ASGI middleware that adds patches to replies, and gives JSON replies entity tags."""

    def __init__(self, app: ASGIApp) -> None:
        self.app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http" or scope["path"].startswith("/static/"):
            await self.app(scope, receive, send)
        elif "x-page" in Headers(scope=scope):
            await self._with_patches(Request(scope), receive, send)
        elif scope["method"] == "GET":
            await self.app(scope, receive, _conditional(Request(scope), send))
        else:
            await self.app(scope, receive, send)

    async def _with_patches(self, request: Request, receive: Receive, send: Send) -> None:
        reply, page = _Reply(), None
        state: dict[str, Any] = request.scope.setdefault("state", {})
        await self.app(request.scope, receive, reply.take)
        if reply.status >= 300 or "hx-redirect" in reply.headers:
            await reply.send(send)
            return
        page_tag, plan_tag = held_tags(request) or ("", "")
        url = local_url(request.headers["x-page"])
        page = reply if only_reads(request) else await self._get(request, url, state := {})
        updates: dict[str, Any] = {"page": _update(request, url, page, page_tag)}
        if "plan" in state:  # a page with a plan leaves it there
            plan_url, plan = state["plan"]
            drawn = _Reply(plan.status_code, plan.headers, plan.body)
            updates["plan"] = _update(request, plan_url, drawn, plan_tag)
        if page is reply and not any(each and each["patch"] for each in updates.values()):
            await Response(status_code=304)(request.scope, receive, send)
            return
        own = None if page is reply else {"status": reply.status, "body": reply.body.decode()}
        reply.status, reply.body = 200, to_json(updates | {"reply": own})
        reply.headers.update(
            {
                "Content-Type": "application/json",
                "Content-Length": str(len(reply.body)),
                "X-Updates": "1",
            }
        )
        await reply.send(send)

    async def _get(self, request: Request, url: str, state: dict[str, Any]) -> _Reply:
        """Make a GET request of this application, as the same user and under the same rules."""
        path, _, query = url.partition("?")
        headers = [pair for pair in request.scope["headers"] if pair[0] not in _ABOUT_A_BODY]
        scope = {
            **request.scope,
            **{"method": "GET", "path": path, "raw_path": path.encode(), "state": state},
            "query_string": query.encode(),
            "headers": headers,
        }

        async def no_body() -> Message:
            return {"type": "http.request"}

        reply = _Reply()
        try:
            await self.app(scope, no_body, reply.take)
        except Exception:  # the edit is stored, and the script's own request will meet the fault
            return _Reply()
        return reply


def _update(request: Request, url: str, reply: _Reply, held_tag: str) -> dict[str, Any] | None:
    """Return a reply as a patch, which is None if nothing has changed. A refusal gives None."""
    if reply.status not in (200, 304) or "content-disposition" in reply.headers:
        return None
    tag, key = reply.headers.get("etag") or patches.tag_of(reply.body), _key(request, url)
    if tag == held_tag:
        return {"url": url, "tag": tag, "patch": None}
    patch = patches.patch_on((key, held_tag), reply.body)
    patches.remember((key, tag), reply.body)
    return {"url": url, "tag": tag, "patch": patch}


def _conditional(request: Request, send: Send) -> Send:
    """Return a sender that tags a JSON reply, and replaces a known one with 304."""
    held = _Reply()

    async def conditional(message: Message) -> None:
        if message["type"] == "http.response.start":
            await held.take(message)
            if held.status != 200 or not _is_json(held.headers):
                held.status = 0
        if held.status == 0:
            await send(message)
        elif message["type"] == "http.response.body":
            await held.take(message)
            if message.get("more_body"):
                return
            tag = held.headers.get("etag") or patches.tag_of(held.body)
            held.headers["ETag"] = tag
            if request.scope["path"].endswith("/plan/network"):
                patches.remember((_key(request, request.scope["path"]), tag), held.body)
            if tag in request.headers.get("if-none-match", ""):
                held.status, held.body = 304, b""
                del held.headers["content-length"]
            await held.send(send)

    return conditional


def _is_json(headers: Headers) -> bool:
    """Whether a reply is JSON, and not a file to download."""
    return (
        headers.get("content-type") == "application/json" and "content-disposition" not in headers
    )


def _key(request: Request, url: str) -> tuple[str | None, str]:
    """Return what keeps one user's texts apart from another's."""
    return session_secret(request), url.partition("?")[0]
