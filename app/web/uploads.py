"""Files on their way in and out, for the pages and the API alike."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Annotated
from urllib.parse import quote

from fastapi import Depends, Form, Response, UploadFile
from pydantic import TypeAdapter, ValidationError
from sqlalchemy.orm import Session

from app.errors import InputError, Problem
from app.failures.log import latest_possible
from app.formats.exports import FORMATS, Format, FormatName, file_title
from app.formats.imports import File, Imported, Question, read_files
from app.formats.logs.reader import LogReading, read_log
from app.i18n import Language, Text
from app.model.project import Project
from app.projects import images, store
from app.projects.access import Access
from app.web.context import Lang


@dataclass(frozen=True)
class Upload:
    """Nothing is kept between a preview and the import: the files are simply sent again."""

    files: list[File]
    answers: dict[str, str]
    language: Language

    def read(self, into: Project | None = None) -> Imported:
        return read_files(
            self.files, self.answers, self.language, into=into, most_pipes=store.MOST_PIPES
        )

    def project(self, into: Project | None = None) -> Project:
        imported = self.read(into)
        if imported.project is None:
            raise InputError(*imported.problems, *_unanswered(imported.questions))
        return imported.project

    def read_log(self) -> LogReading:
        return read_log(self.files, self.answers, self.language, latest_possible())

    def log(self) -> LogReading:
        if not (reading := self.read_log()).is_ready:
            raise InputError(*reading.problems, *_unanswered(reading.questions.values()))
        return reading

    @property
    def names(self) -> str:
        return ", ".join(file.name for file in self.files)


def _unanswered(questions: Iterable[Question]) -> Iterator[Problem]:
    for question in questions:
        if question.answer is None:
            message = Text("This cannot be guessed. {question}.", question=question.placed_text)
            yield Problem(message, ("answers", question.key))


def name_of(sent: UploadFile) -> str:
    return "".join(filter(str.isprintable, re.split(r"[/\\]", sent.filename or "")[-1]))[-120:]


def _upload(
    language: Lang,
    file: list[UploadFile],
    answers: Annotated[
        str, Form(description="A JSON object: each answer by its question's key")
    ] = "{}",
) -> Upload:
    try:
        given = TypeAdapter(dict[str, str]).validate_json(answers)
    except ValidationError:
        message = Text("The answers must be a JSON object of texts.")
        raise InputError(Problem(message, ("answers",))) from None
    seen: Counter[str] = Counter()
    files = []
    for sent in file:
        name = name_of(sent)
        seen[name] += 1
        files.append(File(name if seen[name] == 1 else f"({seen[name]}) {name}", sent.file.read()))
    return Upload(files, given, language)


Uploaded = Annotated[Upload, Depends(_upload)]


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
