"""Routes about the service itself: its health check and its API description."""

from typing import Any

from fastapi import APIRouter, Request, Response
from sqlalchemy import text

from app.web.context import Db
from app.web.replies import render
from app.web.rules import PUBLIC

router = APIRouter(dependencies=PUBLIC, tags=["service"])


@router.get("/healthz", responses={503: {"description": "The database does not answer"}})
def health(db: Db) -> dict[str, str]:
    """200 when the database answers."""
    db.execute(text("SELECT 1"))
    return {"status": "ok"}


@router.get("/openapi.json", include_in_schema=False)
def schema(request: Request) -> Any:
    return request.app.openapi()


@router.get("/docs", include_in_schema=False)
def api_docs(request: Request) -> Response:
    return render(request, "api_docs.html")
