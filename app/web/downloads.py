"""Files on their way out, for the pages and the API alike."""

from urllib.parse import quote

from fastapi import Response
from sqlalchemy.orm import Session

from app.common.i18n import Language
from app.documents.exports import FORMATS, Format, FormatName, file_title
from app.services.projects import images, store
from app.services.projects.access import Access


def formats_for(access: Access) -> dict[FormatName, Format]:
    return {
        name: each for name, each in FORMATS.items() if not (access.is_held and each.has_results)
    }


def exported(db: Session, access: Access, name: FormatName, language: Language) -> Response:
    stored, wanted = access.stored, FORMATS[name]
    if wanted.has_results:
        access.require_results()
    project = store.load(db, stored).project
    if name == "json":
        project = images.put_into(db, stored, project)
    return attachment(wanted.write(project, language), wanted.media_type, stored.name, name)


def attachment(content: bytes, media_type: str, title: str, ending: str) -> Response:
    return Response(content, media_type=media_type, headers=saved_as(title, ending))


def saved_as(title: str, ending: str) -> dict[str, str]:
    name = quote(file_title(title or "project"))
    disposition = f"attachment; filename=project.{ending}; filename*=UTF-8''{name}.{ending}"
    return {"Content-Disposition": disposition}
