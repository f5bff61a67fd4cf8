"""Let a request wait for a worker without holding a thread, a transaction or a lock.

A route that needs a task's outcome gets `PendingError`, which rolls its transaction back. The
request then waits here, and is run again from its start, access rules and all.
"""

import asyncio
import time
from collections.abc import Callable, Hashable
from contextlib import suppress
from typing import Any, TypeVar, TypeVarTuple

from fastapi import Request, Response
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from app.services.workers.pool import Lane
from app.services.workers.task import PendingError, Task
from app.web.context import services_of

Value = TypeVar("Value")
Arguments = TypeVarTuple("Arguments")


def once(request: Request, key: Hashable, make: Callable[[], Value]) -> Value:
    """Return a value that is made at a request's first run, and kept for its later ones."""
    kept: dict[Hashable, Value] = request.state.kept
    if key not in kept:
        kept[key] = make()
    return kept[key]


def forget(request: Request, key: Hashable) -> None:
    """Drop what a request has kept under a key or for a function, so that it is made again."""
    del request.state.kept[key]


def in_worker(
    request: Request, lane: Lane, function: Callable[[*Arguments], Value], *arguments: *Arguments
) -> Value:
    """Return what a worker gets from a function. A request may call each function so once."""
    return once(request, function, lambda: lane.start(function, *arguments)).outcome()


class Waiting:
    """ASGI middleware that runs a request again whenever a task that it needs has ended."""

    def __init__(self, app: ASGIApp) -> None:
        self.app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            await self.app(scope, receive, send)
            return
        scope.setdefault("state", {})["kept"] = {}
        body: list[Message] = []
        deadline_s = time.monotonic() + services_of(Request(scope)).patience_s
        while True:
            try:
                await self.app(dict(scope), _replaying(body, receive), send)
                return
            except PendingError as error:
                task, stand_in = error.task, error.stand_in
            if not isinstance(stand_in, Response):
                await _has_ended(task, None)
            elif task.is_long or not await _has_ended(task, deadline_s - time.monotonic()):
                await stand_in(scope, receive, send)
                return


def _replaying(body: list[Message], receive: Receive) -> Receive:
    """Return a receiver that gives the body from its start, and keeps what is new of it."""
    unread = body[::-1]

    async def replay() -> Message:
        if unread:
            return unread.pop()
        body.append(await receive())
        return body[-1]

    return replay


async def _has_ended(task: Task[Any], timeout_s: float | None) -> bool:
    with task.awaited(), suppress(TimeoutError):
        await asyncio.wait_for(asyncio.wrap_future(task.ended), timeout_s)
        return True
    return False
