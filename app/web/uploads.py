"""Read uploaded files, for both the pages and the API."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Annotated

from fastapi import Depends, Form, UploadFile
from pydantic import TypeAdapter, ValidationError

from app.common.errors import InputError, Problem
from app.common.i18n import Language, Text
from app.documents.imports import File, Imported, Question, read_files
from app.documents.logs.reader import LogReading, read_log
from app.model.project import Project
from app.services.failures.log import latest_possible
from app.services.projects import store
from app.web.context import Lang


@dataclass(frozen=True)
class Upload:
    """The files of one request, with the user's answers to the importer's questions.

    Nothing is kept between a preview and the import: the files are simply sent again.
    """

    files: list[File]
    answers: dict[str, str]
    language: Language

    def read(self, into: Project | None = None) -> Imported:
        """Read the files as a project for a preview, with any problems and questions."""
        return read_files(
            self.files, self.answers, self.language, into=into, max_pipes=store.MAX_PIPES
        )

    def project(self, into: Project | None = None) -> Project:
        """Return the imported project. Raise `InputError` on problems or open questions."""
        imported = self.read(into)
        if imported.project is None:
            raise InputError(*imported.problems, *_unanswered(imported.questions))
        return imported.project

    def read_log(self) -> LogReading:
        """Read the files as a failure log for a preview, with any problems and questions."""
        return read_log(self.files, self.answers, self.language, latest_possible())

    def log(self) -> LogReading:
        """Return the failure log. Raise `InputError` on problems or open questions."""
        if not (reading := self.read_log()).is_ready:
            raise InputError(*reading.problems, *_unanswered(reading.questions.values()))
        return reading

    @property
    def names(self) -> str:
        """The files' names, separated by commas."""
        return ", ".join(file.name for file in self.files)


def _unanswered(questions: Iterable[Question]) -> Iterator[Problem]:
    for question in questions:
        if question.answer is None:
            message = Text("This cannot be guessed. {question}.", question=question.located_text)
            yield Problem(message, ("answers", question.key))


def name_of(sent: UploadFile) -> str:
    """Return an upload's file name, without folders or unprintable characters.

    A long name keeps its last 120 characters.
    """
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
