"""API routes for a project's coordinate system, its elevations and the pieces of its pipes."""

from functools import partial
from typing import Annotated

from fastapi import APIRouter, Body, Request

from app.documents.formats.reprojection import with_coordinate_system
from app.model.joining import with_joined_lines
from app.web.api.common import REFUSALS, Revision
from app.web.context import Db
from app.web.rules import ApiEditor, TokenHolder
from app.web.surveying import interpolated, reshape_in_worker

router = APIRouter(prefix="/api/v1/projects/{project_id}", tags=["survey"], responses=REFUSALS)


@router.post("/coordinate-system")
def set_coordinate_system(
    request: Request,
    db: Db,
    access: ApiEditor,
    user: TokenHolder,
    system: Annotated[
        str | None, Body(description="A code like EPSG:5564, or null for none")
    ] = None,
    convert: Annotated[bool, Body()] = False,
) -> Revision:
    """Name the system that the coordinates are in. With `convert`, convert them into it."""
    change = partial(with_coordinate_system, system=system, convert=convert)
    reshape_in_worker(request, db, access, user, change)
    return Revision(revision=access.stored.revision)


@router.post("/interpolated-elevations")
def interpolate_elevations(
    request: Request, db: Db, access: ApiEditor, user: TokenHolder
) -> Revision:
    """Give an elevation to each node that lacks one and lies between nodes that have one."""
    reshape_in_worker(request, db, access, user, interpolated)
    return Revision(revision=access.stored.revision)


@router.post("/joined-lines")
def join_lines(request: Request, db: Db, access: ApiEditor, user: TokenHolder) -> Revision:
    """Join the pieces of each pipe, as one edit that keeps the shape, length and results."""
    reshape_in_worker(request, db, access, user, with_joined_lines)
    return Revision(revision=access.stored.revision)
