"""Assemble the FastAPI application from its routers, middleware and error handlers."""

import mimetypes
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

from fastapi import Depends, FastAPI
from fastapi.middleware.gzip import GZipMiddleware
from fastapi.staticfiles import StaticFiles
from starlette.middleware.body_limit import RequestBodyLimitMiddleware

from app import __version__
from app.common import resources
from app.common.settings import Settings
from app.services.storage.database import Database
from app.web import csrf, refusals
from app.web.api import advice as advice_api
from app.web.api import assignments as assignments_api
from app.web.api import calculators as calculators_api
from app.web.api import design as design_api
from app.web.api import estimates as estimates_api
from app.web.api import failures as failures_api
from app.web.api import files as files_api
from app.web.api import groups as groups_api
from app.web.api import history as history_api
from app.web.api import projects as projects_api
from app.web.api import report as report_api
from app.web.api import service
from app.web.api import simulation as simulation_api
from app.web.api import stations as stations_api
from app.web.api import survey as survey_api
from app.web.api import works as works_api
from app.web.context import Services
from app.web.guard import MAX_BODY_BYTES, Guard
from app.web.pages import (
    account,
    administration,
    advice,
    assignments,
    blackouts,
    calculators,
    cooling,
    demand,
    design_edits,
    drawing,
    edits,
    estimates,
    failure_log,
    files,
    groups,
    history,
    home,
    hydraulics,
    library,
    manual,
    operation,
    organisations,
    plan,
    reliability,
    report,
    rows,
    sharing,
    signing_in,
    simulation,
    siting,
    sources,
    stations,
    survey,
    underlay,
    variants,
    waterworks,
    works,
)
from app.web.templating import static_prefix
from app.web.updates import Updates
from app.web.waiting import Waiting

# Routes are matched in order, so the busiest come first.
_PAGES = (
    history,
    plan,
    edits,
    home,
    demand,
    hydraulics,
    waterworks,
    simulation,
    operation,
    siting,
    sources,
    stations,
    reliability,
    blackouts,
    advice,
    cooling,
    report,
    design_edits,
    drawing,
    rows,
    survey,
    underlay,
    variants,
    files,
    sharing,
    signing_in,
    account,
    organisations,
    administration,
    calculators,
    failure_log,
    estimates,
    library,
    groups,
    assignments,
    works,
    manual,
)

# Windows takes these from its registry, where «.js» is often plain text, which no browser runs.
_MEDIA_TYPES = {
    ".css": "text/css",
    ".js": "text/javascript",
    ".pdf": "application/pdf",
    ".png": "image/png",
    ".svg": "image/svg+xml",
}


@asynccontextmanager
async def _lifespan(app: FastAPI) -> AsyncIterator[None]:
    yield
    app.state.services.database.close()  # which folds SQLite's journal into its file


def create_app(settings: Settings, database: Database) -> FastAPI:
    """Build the application that serves the pages, the API and the static files."""
    app = FastAPI(
        title="Vodohin",
        summary="Reliability of rural water supply systems",
        version=__version__,
        dependencies=[Depends(csrf.protect)],
        separate_input_output_schemas=False,
        # The built-in docs load from a CDN; ours are in `service`.
        openapi_url=None,
        lifespan=_lifespan,
    )
    app.state.services = Services(settings, database)
    for pages in _PAGES:
        app.include_router(pages.router, include_in_schema=False)
    for api in (
        service,
        projects_api,
        design_api,
        survey_api,
        simulation_api,
        advice_api,
        files_api,
        report_api,
        history_api,
        stations_api,
        failures_api,
        estimates_api,
        calculators_api,
        groups_api,
        assignments_api,
        works_api,
    ):
        app.include_router(api.router)
    for extension, media_type in _MEDIA_TYPES.items():
        mimetypes.add_type(media_type, extension)
    app.mount(static_prefix(), StaticFiles(directory=resources.STATIC))
    app.add_middleware(Waiting)
    app.add_middleware(Updates)
    app.add_middleware(GZipMiddleware, compresslevel=3)
    app.add_middleware(RequestBodyLimitMiddleware, max_body_size=MAX_BODY_BYTES)
    app.add_middleware(Guard)
    refusals.install(app)
    return app
