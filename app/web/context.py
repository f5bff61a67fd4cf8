"""Provide each request's language, database transaction and user."""

import inspect
from collections.abc import AsyncIterator
from contextlib import AsyncExitStack
from dataclasses import dataclass, field
from typing import Annotated, Any, TypeVar
from weakref import WeakValueDictionary

import anyio
from fastapi import Depends, Request
from pydantic import StringConstraints
from sqlalchemy.orm import Session

from app.common.i18n import ENGLISH, LANGUAGES, UKRAINIAN, Language
from app.common.lazy import cached_property
from app.common.settings import Settings
from app.services.accounts import sessions
from app.services.accounts.tables import User
from app.services.storage.database import Database
from app.web.request_limiter import RequestLimiter

LANGUAGE_COOKIE = "vodohin_language"

Parameters = TypeVar("Parameters")
OptionalId = Annotated[str, StringConstraints(pattern="^[0-9a-f]{0,20}$")]


@dataclass(frozen=True)
class Services:
    """The settings, database and concurrency limits that all requests of a process share."""

    settings: Settings
    database: Database
    patience_s: float = 0.3  # how long a page waits for its results, before it opens without them
    request_limiter: RequestLimiter = field(default_factory=RequestLimiter)
    project_turns: WeakValueDictionary[str, anyio.Lock] = field(default_factory=WeakValueDictionary)
    report_limiter: anyio.CapacityLimiter = field(default_factory=lambda: anyio.CapacityLimiter(2))
    report_queue: anyio.Lock = field(default_factory=anyio.Lock)
    sqlite_writer: anyio.Semaphore = field(default_factory=lambda: anyio.Semaphore(1))

    @cached_property
    def transactions(self) -> anyio.Semaphore:
        """The connections for requests. One is left for a request that needs a second."""
        return anyio.Semaphore(self.database.max_connections - 1)


def services_of(request: Request) -> Services:
    services: Services = request.app.state.services
    return services


def is_api(request: Request) -> bool:
    return request.url.path.startswith("/api/")


def is_htmx(request: Request) -> bool:
    return "hx-request" in request.headers


def only_reads(request: Request) -> bool:
    """Whether the request's method is GET or HEAD."""
    return request.method in ("GET", "HEAD")


def stores_nothing(request: Request) -> bool:
    """Whether the request needs no write transaction.

    An import preview is a POST because it carries files, but it must not block writers.
    """
    return only_reads(request) or request.url.path.endswith("/imports/preview")


def is_https(request: Request) -> bool:
    """Whether the site's public URL uses HTTPS."""
    return site_url(request).startswith("https:")


def site_url(request: Request) -> str:
    """Return the site's base URL: the configured public one, or else the request's."""
    return services_of(request).settings.public_url or str(request.base_url).rstrip("/")


def client_address(request: Request) -> str:
    """Return the client's IP address, or "" if it is unknown."""
    return request.client.host if request.client else ""


def session_cookie_name(request: Request) -> str:
    # The prefix keeps a neighbouring subdomain from planting its own cookie.
    return "__Host-vodohin" if is_https(request) else "vodohin"


def session_secret(request: Request) -> str | None:
    """Return the value of the session cookie, if the request has one."""
    return request.cookies.get(session_cookie_name(request))


def language_of(request: Request) -> Language:
    """Return the language that the user chose, or else the browser's.

    The default is English for the API and Ukrainian for pages.
    """
    chosen = [request.query_params.get("lang"), request.cookies.get(LANGUAGE_COOKIE)]
    # Browsers list languages in order of preference.
    accepted = [
        tag.strip()[:2].lower() for tag in request.headers.get("accept-language", "").split(",")
    ]
    known = (LANGUAGES[code] for code in [*chosen, *accepted] if code in LANGUAGES)
    return next(known, ENGLISH if is_api(request) else UKRAINIAN)


async def _transaction(request: Request) -> AsyncIterator[Session]:
    """Yield the request's database session, and commit it if the route succeeds.

    The wait for the database holds no thread. Otherwise waiting requests could take every thread,
    and leave none for the request that has the connection or the lock to finish on.
    """
    services, writes = services_of(request), not stores_nothing(request)
    async with AsyncExitStack() as stack:
        # Requests for one project take turns, so that a large one cannot fill all the threads.
        if project_id := request.path_params.get("project_id"):
            turn = services.project_turns.setdefault(project_id, anyio.Lock(fast_acquire=True))
            await stack.enter_async_context(turn)
        if services.database.sqlite_file and writes:
            await stack.enter_async_context(services.sqlite_writer)
        await stack.enter_async_context(services.transactions)
        await stack.enter_async_context(services.request_limiter.turn())
        db = stack.enter_context(services.database.session(writes=writes))
        try:
            yield db
            if writes:
                await anyio.to_thread.run_sync(db.commit)
        except BaseException:
            with anyio.CancelScope(shield=True):
                await anyio.to_thread.run_sync(db.close)
            raise


# A dependency that never waits is `async`, which spares each request a trip to another thread.
def from_query(parameters: type[Parameters]) -> Any:
    """Return a dependency that fills a dataclass from the query string."""

    async def read(**values: Any) -> Parameters:
        return parameters(**values)

    read.__signature__ = inspect.signature(parameters)  # type: ignore[attr-defined]
    return Depends(read)


async def _language(request: Request) -> Language:
    return language_of(request)


# This scope commits before the response is sent, so whatever was acknowledged is stored.
Db = Annotated[Session, Depends(_transaction, scope="function")]
Lang = Annotated[Language, Depends(_language)]


def visitor_of(request: Request, db: Session) -> User | None:
    """Return the user of the request's session cookie, which is looked up once in a transaction."""
    if "visitor" not in db.info:
        db.info["visitor"] = _find_visitor(request, db)
    visitor: User | None = db.info["visitor"]
    return visitor


async def _visitor(request: Request, db: Db) -> User | None:
    if "visitor" in db.info:
        return visitor_of(request, db)
    return await anyio.to_thread.run_sync(visitor_of, request, db)


def _find_visitor(request: Request, db: Session) -> User | None:
    secret = session_secret(request)
    session = sessions.find(db, secret) if secret else None
    if session is None:
        return None
    if only_reads(request) and sessions.use_is_unrecorded(session):
        with services_of(request).database.transaction() as writer:
            sessions.record_use(writer, session.digest)
    request.state.viewer = Viewer(
        session.user.label, session.user.is_admin, session.user.is_teacher
    )
    return session.user


@dataclass(frozen=True)
class Viewer:
    """The user as a page's header shows them. A plain copy, so it outlives a rollback."""

    label: str
    is_admin: bool
    is_teacher: bool


Visitor = Annotated[User | None, Depends(_visitor)]
