"""API routes for importing and exporting files."""

from typing import Annotated

from fastapi import APIRouter, Path, Request, Response
from pydantic import BaseModel

from app.common.i18n import Language
from app.documents.exports import FormatName
from app.documents.imports import Question
from app.model.project import Project
from app.services.projects import history, store
from app.web.api.common import REFUSALS, Revision
from app.web.context import Db, Lang
from app.web.downloads import export_response, formats_for
from app.web.rules import ApiEditor, ApiViewer, TokenHolder
from app.web.uploads import Uploaded
from app.web.waiting import once

router = APIRouter(prefix="/api/v1", tags=["files"], responses=REFUSALS)


class Asked(BaseModel):
    """A question about the imported files.

    `answer` is null where you must give one. With no `options`, any text will do.
    """

    key: str
    text: str
    options: dict[str, str]
    answer: str | None


class Preview(BaseModel):
    """The project that an import would give, and what the importer asks or reports about it.

    `project` is null while there are problems, or questions without an answer.
    """

    project: Project | None
    problems: list[str]
    questions: list[Asked]
    notes: list[str]
    assumed: list[str]
    left_out: list[str]


class Offered(BaseModel):
    """An export format, with what it cannot carry of this project."""

    format: FormatName
    losses: list[str]


@router.post("/imports/preview", response_model_exclude_defaults=True)
def preview_import(_: TokenHolder, upload: Uploaded, language: Lang) -> Preview:
    """Read files as `vodohin convert` does, and store nothing. `project` is a project file."""
    imported = upload.read()
    return Preview(
        project=imported.project,
        problems=[language.plain(problem.message) for problem in imported.problems],
        questions=[asked(question, language) for question in imported.questions],
        notes=[*map(language.plain, imported.notes)],
        assumed=[*map(language.plain, imported.assumed)],
        left_out=[*map(language.plain, imported.left_out)],
    )


@router.post("/projects/{project_id}/imports")
def import_files(db: Db, access: ApiEditor, user: TokenHolder, upload: Uploaded) -> Revision:
    """Add files to a project as one edit."""
    stored = access.stored
    base = once(upload.request, "base", lambda: stored.revision)
    history.replace(db, stored, user, upload.project(store.load(db, stored).project), base)
    return Revision(revision=stored.revision)


@router.get("/projects/{project_id}/files")
def list_formats(db: Db, access: ApiViewer, language: Lang) -> list[Offered]:
    """The formats, each with what it cannot carry of this project."""
    project = store.load(db, access.stored).project
    return [
        Offered(format=name, losses=[*map(language.plain, offered.losses(project))])
        for name, offered in formats_for(access).items()
    ]


@router.get("/projects/{project_id}/files/{format}", response_class=Response)
def export_file(
    request: Request,
    db: Db,
    access: ApiViewer,
    language: Lang,
    name: Annotated[FormatName, Path(alias="format")],
) -> Response:
    """The project in another format."""
    return export_response(request, db, access, name, language)


def asked(question: Question, language: Language) -> Asked:
    """Convert an importer's question to its reply model, in the given language."""
    options = {value: language.plain(name) for value, name in question.options.items()}
    text = language.plain(question.located_text)
    return Asked(key=question.key, text=text, options=options, answer=question.answer)
