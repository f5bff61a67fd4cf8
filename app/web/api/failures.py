"""API routes for a failure log. In the path, `owner_id` is an organisation's id or "me"."""

from datetime import timedelta
from typing import Annotated

from fastapi import APIRouter, Body, Query
from pydantic import BaseModel, ConfigDict, NaiveDatetime, WithJsonSchema

from app.model.base import Diameter, Hours, Model, Name
from app.model.failures import Equipment, Failure, Kind
from app.services.failures import imports
from app.services.failures import log as failures
from app.services.failures.estimating import set_units, units_of
from app.services.failures.staging import Compared
from app.web.api.common import REFUSALS
from app.web.api.files import Asked, asked
from app.web.context import Db, Lang
from app.web.rules import ApiLogEditor, ApiLogViewer, TokenHolder
from app.web.uploads import Uploaded

router = APIRouter(prefix="/api/v1/failures/{owner_id}", tags=["failures"], responses=REFUSALS)


# JSON Schema's "date-time" must have an offset.
LocalTime = Annotated[
    NaiveDatetime, WithJsonSchema({"type": "string", "format": "date-time-local"})
]


class NewFailure(Model):
    """A failure to enter in the log.

    Times are local, with no zone. By default `repair_h` is the time between them.
    """

    model_config = ConfigDict(defer_build=False, from_attributes=True)

    failed_at: LocalTime
    kind: Kind = "pipe"
    material: Name | None = None
    diameter_mm: Diameter | None = None
    place: Name | None = None
    restored_at: LocalTime | None = None
    repair_h: Hours | None = None
    cause: Name | None = None


class LoggedFailure(NewFailure):
    """A failure in the log, with its number. One that is struck out is kept but not counted."""

    number: int
    is_struck: bool


class LogPage(BaseModel):
    """One page of a log's failures, and whether more follow."""

    failures: list[LoggedFailure]
    has_more: bool


class Counts(BaseModel):
    """The numbers of failures and the length of mains in an import into a failure log.

    `new` failures are not in the log and `known` ones are. `completed` counts the known ones whose
    empty fields the import fills. `mains_m` is the total length of its register of mains.
    """

    new: int
    known: int
    completed: int
    mains_m: float


class LogPreview(BaseModel):
    """What importing a log would do.

    `counts` is null while there are problems, or questions without an answer.
    """

    counts: Counts | None
    problems: list[str]
    questions: list[Asked]
    notes: list[str]


class PastImport(BaseModel):
    """An earlier import into a log: its files, and the failures and metres of mains it brought."""

    model_config = ConfigDict(from_attributes=True)

    id: str
    files: str
    count: int
    length_m: float


@router.get("")
def list_failures(
    db: Db, log: ApiLogViewer, page: Annotated[int, Query(ge=1, le=100_000)] = 1
) -> LogPage:
    """List the log's failures, latest first."""
    rows, has_more = failures.page(db, log, page)
    return LogPage(failures=[*map(LoggedFailure.model_validate, rows)], has_more=has_more)


@router.post("", status_code=201)
def enter_failure(db: Db, log: ApiLogEditor, new: NewFailure) -> LoggedFailure:
    failure = Failure(**dict(new))
    if new.restored_at and new.repair_h is None:
        failure = failure._replace(repair_h=(new.restored_at - new.failed_at) / timedelta(hours=1))
    return LoggedFailure.model_validate(failures.one(db, log, failures.enter(db, log, failure)))


@router.patch("/entries/{number}", status_code=204)
def strike_failure(
    db: Db, log: ApiLogEditor, number: int, is_struck: Annotated[bool, Body(embed=True)]
) -> None:
    """Strike a failure out, or bring it back."""
    failures.strike(db, log, number, is_struck=is_struck)


@router.post("/imports/preview")
def preview_log(log: ApiLogEditor, upload: Uploaded, language: Lang) -> LogPreview:
    """Read tables of failures or of mains, and store nothing."""
    compared = upload.preview_log(log)
    reading = compared.reading
    return LogPreview(
        counts=_counts(compared) if reading.is_ready else None,
        problems=[language.plain(problem.message) for problem in reading.problems],
        questions=[asked(question, language) for question in reading.questions.values()],
        notes=[*map(language.plain, [*reading.notes, *reading.omissions()])],
    )


@router.post("/imports")
def import_log(db: Db, log: ApiLogEditor, user: TokenHolder, upload: Uploaded) -> Counts:
    return _counts(upload.import_log(db, log, user))


@router.get("/imports")
def list_imports(db: Db, log: ApiLogViewer) -> list[PastImport]:
    return [*map(PastImport.model_validate, imports.listed(db, log))]


@router.delete("/imports/{import_id}", status_code=204)
def undo_import(db: Db, log: ApiLogEditor, import_id: str) -> None:
    imports.take_back(db, log, import_id)


@router.get("/units")
def get_units(db: Db, log: ApiLogViewer) -> dict[Equipment, float]:
    """The equipment in service."""
    return units_of(db, log)


@router.put("/units", status_code=204)
def put_units(db: Db, log: ApiLogEditor, units: dict[Equipment, int]) -> None:
    set_units(db, log, {str(kind): count for kind, count in units.items()})


def _counts(compared: Compared) -> Counts:
    return Counts(
        new=compared.new,
        known=compared.known,
        completed=len(compared.completed),
        mains_m=sum(compared.reading.lengths_m.values()),
    )
