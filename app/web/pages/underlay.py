"""Routes for the underlay, the scanned plan shown under the network."""

from typing import Annotated

from fastapi import APIRouter, Body, Form, Request, Response, UploadFile

from app.documents.figures.layout import plan_points
from app.documents.formats.pictures import read_scan
from app.model.editing import underlay
from app.model.editing.draft import Draft
from app.services.projects import images
from app.services.workers import pool
from app.web.context import Db, Lang
from app.web.editing import Apply, read_numbers
from app.web.pages.drawing import Draw, Point
from app.web.rules import AsEditor, AsGuest
from app.web.waiting import in_worker

router = APIRouter(prefix="/projects/{project_id}/underlay")


@router.get("/{digest}")
def picture(request: Request, db: Db, access: AsGuest, digest: str) -> Response:
    """Return the underlay's image. A browser may cache it, but must recheck access each time."""
    headers = {"ETag": f'"{digest[:64]}"', "Cache-Control": "private, no-cache"}
    if request.headers.get("if-none-match") == headers["ETag"]:
        return Response(status_code=304, headers=headers)
    image = images.find(db, access.stored, digest)
    return Response(image.content, media_type=image.media_type, headers=headers)


@router.post("")
def upload(
    request: Request,
    db: Db,
    access: AsEditor,
    apply: Apply,
    file: UploadFile,
    page: Annotated[int, Form()] = 1,
) -> Response:
    """Store an uploaded scan, and make it the project's underlay."""
    scan = in_worker(request, pool.REPORTS, read_scan, file.file.read(), page)
    images.keep(db, access.stored, scan)
    size = {"image": scan.digest, "width_px": scan.width_px, "height_px": scan.height_px}

    def lay(draft: Draft) -> None:
        underlay.lay(draft, size, plan_points(draft.original.project).values())

    return apply(lay)


@router.post("/scale")
def scale(
    apply: Apply,
    draw: Draw,
    language: Lang,
    one: Point,
    other: Point,
    distance_m: Annotated[str, Body()],
    with_network: Annotated[bool, Body()] = False,
) -> Response:
    """Scale the underlay so that two points on it are `distance_m` apart."""
    known_m = read_numbers(language, distance_m=distance_m).get("distance_m", 0)
    return (draw if with_network else apply)(
        lambda draft: underlay.scale(draft, one, other, known_m, with_network=with_network)
    )


@router.post("/shift")
def shift(apply: Apply, shift_m: Annotated[Point, Body(embed=True)]) -> Response:
    """Move the underlay by an offset."""
    return apply(lambda draft: underlay.shift(draft, shift_m))
