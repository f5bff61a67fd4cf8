"""Build file downloads, for both the pages and the API."""

from typing import Annotated
from urllib.parse import quote

from fastapi import Query, Request, Response
from sqlalchemy.orm import Session

from app.calculation.analysis import Analysis
from app.calculation.hydraulics.schedule import MAX_HOURS
from app.common.i18n import Language, Listing, Text
from app.documents.exports import FORMATS, Format, FormatName, file_title
from app.documents.tables.simulation_tables import write_simulation
from app.documents.tables.spreadsheets import XLSX
from app.model.project import Project
from app.services.projects import images, store
from app.services.projects.access import Access
from app.services.projects.analyses import lane_for
from app.services.workers.pool import Lane
from app.web.waiting import in_worker

Hours = Annotated[int, Query(ge=0, le=MAX_HOURS, description="How long to simulate.")]


def formats_for(access: Access) -> dict[FormatName, Format]:
    """Return the export formats on offer, without those with results if results are withheld."""
    return {
        name: each
        for name, each in FORMATS.items()
        if not (access.are_results_withheld and each.has_results)
    }


def export_response(
    request: Request, db: Session, access: Access, name: FormatName, language: Language
) -> Response:
    """Return the project as a download in the named format.

    The project's own file needs no worker, so that nothing can keep users from their data.
    """
    stored, wanted = access.stored, FORMATS[name]
    if wanted.has_results:
        access.require_results()
    project = store.load(db, stored).project
    if name == "json":
        content = wanted.write(images.put_into(db, stored, project), language)
    else:
        content = in_worker(request, lane_for(len(project.edges)), wanted.write, project, language)
    return attachment(content, wanted.media_type, stored.name, name)


def simulation_workbook(
    request: Request, analysis: Analysis, hours: int, language: Language
) -> Response:
    """Return a simulation's results as a workbook to download."""
    title = Listing([analysis.project.name or Text("Untitled"), Text("simulation")], " — ")
    lane = simulation_lane(analysis.project, hours)
    content = in_worker(request, lane, write_simulation, analysis.simulation(hours), language)
    return attachment(content, XLSX, language.plain(title), "xlsx")


def simulation_lane(project: Project, hours: int) -> Lane:
    """Return the lane in which to write out every hour of a simulation."""
    return lane_for(hours * len(project.edges) / 30)


def attachment(content: bytes, media_type: str, title: str, extension: str) -> Response:
    """Return a response that the browser saves as `title.extension`."""
    return Response(content, media_type=media_type, headers=attachment_headers(title, extension))


def attachment_headers(title: str, extension: str) -> dict[str, str]:
    """Return the `Content-Disposition` header that names a download."""
    name = quote(file_title(title or "project"))
    disposition = f"attachment; filename=project.{extension}; filename*=UTF-8''{name}.{extension}"
    return {"Content-Disposition": disposition}
