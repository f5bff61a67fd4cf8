"""Turn errors into responses: JSON for the API, a fragment for htmx, and otherwise a page."""

import errno
import logging
from collections.abc import Sequence
from urllib.parse import urlencode

from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from fastapi.responses import JSONResponse, RedirectResponse
from sqlalchemy.exc import DatabaseError, DataError, OperationalError
from starlette.exceptions import HTTPException

from app.common import errors
from app.common.errors import Problem
from app.common.i18n import Text
from app.documents.imports.bundles import TOO_LARGE
from app.model.editing.operations import StaleEditError
from app.model.field_errors import fault_of
from app.services.storage.database import is_full
from app.services.storage.health import is_damage
from app.services.workers.worker import logged_fault
from app.web.context import is_api, is_htmx, language_of, only_reads
from app.web.replies import render

_STATUS = {
    errors.NotSignedInError: 401,
    errors.ForbiddenError: 403,
    errors.NotFoundError: 404,
    errors.ConflictError: 409,
    errors.InputError: 422,
    errors.ThrottledError: 429,
    errors.FaultError: 500,
    errors.StoppedError: 422,
}
_HTTP_MESSAGES = {
    404: errors.NOT_FOUND,
    413: TOO_LARGE,
}
_DISK_FULL = Text(
    "The server's disk is full, so this was not saved. All earlier work is safe. Free some space,"
    " or tell the administrator, and try again."
)
_log = logging.getLogger("vodohin")


def install(app: FastAPI) -> None:
    """Register the exception handlers on the application."""
    app.exception_handler(errors.RefusalError)(_refused)
    app.exception_handler(RequestValidationError)(_malformed)
    app.exception_handler(HTTPException)(_http_error)
    app.exception_handler(OperationalError)(_database_down)
    app.exception_handler(DatabaseError)(_database_damaged)
    app.exception_handler(DataError)(_unstorable_text)
    app.exception_handler(UnicodeEncodeError)(_unstorable_text)
    app.exception_handler(OSError)(_system_failed)
    app.exception_handler(Exception)(_internal_error)


def too_large(request: Request) -> Response:
    """Return the 413 response, which states the size limit."""
    return _reply(request, 413, [Problem(TOO_LARGE)])


def _refused(request: Request, error: errors.RefusalError) -> Response:
    status = next(code for kind, code in _STATUS.items() if isinstance(error, kind))
    if status == 401 and only_reads(request) and not (is_api(request) or is_htmx(request)):
        wanted = f"{request.url.path}?{request.url.query}".rstrip("?")
        return RedirectResponse(f"/sign-in?{urlencode({'next': wanted})}", 303)
    if isinstance(error, StaleEditError) and is_htmx(request):
        return render(request, "parts/conflict.html", status, conflict=error)
    return _reply(request, status, error.problems)


def _malformed(request: Request, error: RequestValidationError) -> Response:
    problems = [
        Problem(
            Text("{subject}: {fault}.", subject=_last_name(found["loc"]), fault=fault_of(found)),
            tuple(found["loc"][1:]),
        )
        for found in error.errors()
    ]
    return _reply(request, 422, problems)


def _last_name(location: errors.Location) -> str:
    """Return the location's last field name. An index in a list or in bad JSON says nothing."""
    return next(key for key in reversed(location) if isinstance(key, str))


def _http_error(request: Request, error: HTTPException) -> Response:
    if isinstance(error.__cause__, OSError):  # an upload waits in a temporary file
        return _system_failed(request, error.__cause__)
    message = _HTTP_MESSAGES.get(error.status_code, Text("The request cannot be understood."))
    response = _reply(request, error.status_code, [Problem(message)])
    response.headers.update(error.headers or {})
    return response


def _database_down(request: Request, error: OperationalError) -> Response:
    _log.error("The database failed: %s", error.orig)
    if is_full(error):
        return _reply(request, 507, [Problem(_DISK_FULL)])
    message = Text("The database is not available at the moment. Try again shortly.")
    return _reply(request, 503, [Problem(message)])


def _database_damaged(request: Request, error: DatabaseError) -> Response:
    if not is_damage(error.orig):
        raise error
    _log.error("The database is damaged: %s", error.orig)
    message = Text(
        "The database is damaged. Stop Vodohin and start it again: it will say how to restore a"
        " backup."
    )
    return _reply(request, 503, [Problem(message)])


def _unstorable_text(request: Request, error: DataError | UnicodeEncodeError) -> Response:
    """Answer 404 for text that the database cannot hold, and re-raise any other error.

    Stored values have been validated, but a key that is only looked up can contain anything.
    """
    if not any(words in str(error) for words in ("NUL (0x00)", "surrogates not allowed")):
        raise error
    return _reply(request, 404, [Problem(errors.NOT_FOUND)])


def _system_failed(request: Request, error: OSError) -> Response:
    if error.errno not in (errno.ENOSPC, errno.EDQUOT):
        raise error
    _log.error("The disk is full: %s", error)
    return _reply(request, 507, [Problem(_DISK_FULL)])


def _internal_error(request: Request, error: Exception) -> Response:
    fault = logged_fault(f"{type(error).__name__}; its traceback follows")
    return _reply(request, 500, fault.problems)


def _reply(request: Request, status: int, problems: Sequence[Problem]) -> Response:
    if is_api(request):
        language = language_of(request)
        detail = [{"loc": p.location, "msg": language.plain(p.message)} for p in problems]
        challenge = {"WWW-Authenticate": "Bearer"} if status == 401 else None
        return JSONResponse({"detail": detail}, status, challenge)
    template = "parts/problems.html" if is_htmx(request) else "refusal.html"
    return render(request, template, status, problems=problems, status=status)
