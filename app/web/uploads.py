"""Read uploaded files, for both the pages and the API."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import Annotated

from fastapi import Depends, Form, Request, UploadFile
from pydantic import TypeAdapter, ValidationError
from sqlalchemy.orm import Session

from app.common.errors import InputError, Problem
from app.common.i18n import Language, Text
from app.documents.imports import File, Imported, Question, read_files
from app.documents.logs.reader import read_log
from app.model.project import Project
from app.services.accounts.tables import User
from app.services.failures import imports, staging
from app.services.failures.access import Log
from app.services.failures.log import latest_possible
from app.services.projects import store
from app.services.projects.analyses import lane_for
from app.services.workers.pool import Lane
from app.web.context import Lang, services_of
from app.web.waiting import forget, in_worker, once

_BYTES_A_MS = 200


@dataclass(frozen=True)
class Upload:
    """The files of one request, with the user's answers to the importer's questions.

    Nothing is kept between a preview and the import: the files are simply sent again.
    """

    request: Request
    files: list[File]
    answers: dict[str, str]
    language: Language

    def read(self, into: Project | None = None) -> Imported:
        """Read the files as a project for a preview, with any problems and questions."""
        read = partial(
            read_files, self.files, self.answers, self.language, max_pipes=store.MAX_PIPES
        )
        return once(
            self.request, "import", lambda: self.lane.start(partial(read, into=into))
        ).outcome()

    def project(self, into: Project | None = None) -> Project:
        """Return the imported project. Raise `InputError` on problems or open questions."""
        imported = self.read(into)
        if imported.project is None:
            raise InputError(*imported.problems, *_unanswered(imported.questions))
        return imported.project

    def preview_log(self, log: Log) -> staging.Compared:
        """Read the files as a failure log, with any problems and questions, and store nothing."""
        return self._to_log(staging.preview, log)

    def import_log(self, db: Session, log: Log, author: User) -> staging.Compared:
        """Add the files to a failure log. Raise `InputError` on problems or open questions."""
        staged = self._to_log(staging.stage, log)
        if not (reading := staged.reading).is_ready:
            raise InputError(*reading.problems, *_unanswered(reading.questions.values()))
        try:
            imports.publish(db, log, author, self.names, staged)
        except staging.OvertakenError:
            forget(self.request, staging.stage)
            return self.import_log(db, log, author)
        return staged

    def _to_log(self, function: Callable[..., staging.Compared], log: Log) -> staging.Compared:
        read = partial(read_log, self.files, self.answers, self.language, latest_possible())
        url = services_of(self.request).database.engine.url
        return in_worker(self.request, self.lane, function, url, log, read)

    @property
    def lane(self) -> Lane:
        """The lane in which to read the files, going by their size."""
        return lane_for(sum(len(file.content) for file in self.files) / _BYTES_A_MS)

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
    request: Request,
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
    return Upload(request, files, given, language)


Uploaded = Annotated[Upload, Depends(_upload)]
