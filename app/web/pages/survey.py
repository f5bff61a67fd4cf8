"""Routes for a project's coordinate system, its elevations and the pieces of its pipes."""

from functools import partial
from typing import Annotated

from fastapi import APIRouter, Form, Request, Response

from app.documents.formats.reprojection import with_coordinate_system
from app.model.joining import with_joined_lines
from app.web.context import Db
from app.web.editing import FormText
from app.web.replies import done
from app.web.rules import AsEditor, SignedIn
from app.web.surveying import interpolated, reshape_in_worker
from app.web.workspace import project_url

router = APIRouter(prefix="/projects/{project_id}/survey")


@router.post("/system")
def set_coordinate_system(
    request: Request,
    db: Db,
    access: AsEditor,
    user: SignedIn,
    system: FormText = "",
    code: FormText = "",
    convert: Annotated[bool, Form()] = False,
) -> Response:
    """Give the project the coordinate system that is chosen, or else the one with a typed code."""
    typed = code.strip().upper().removeprefix("EPSG:")
    change = partial(
        with_coordinate_system, system=f"EPSG:{typed}" if typed else system or None, convert=convert
    )
    reshape_in_worker(request, db, access, user, change)
    return done(request, project_url(access.stored))


@router.post("/interpolate")
def interpolate_elevations(request: Request, db: Db, access: AsEditor, user: SignedIn) -> Response:
    reshape_in_worker(request, db, access, user, interpolated)
    return done(request, project_url(access.stored))


@router.post("/join")
def join_lines(request: Request, db: Db, access: AsEditor, user: SignedIn) -> Response:
    reshape_in_worker(request, db, access, user, with_joined_lines)
    return done(request, project_url(access.stored))
