"""The pages of a failure log, and of the mains and equipment in service."""

from collections import defaultdict
from typing import Annotated, get_args

from fastapi import APIRouter, Form, Request, Response

from app.common.errors import InputError, Problem
from app.common.i18n import Text
from app.documents.logs.dates import Moment, hours_between, read_clock, read_moment
from app.model.failures import KIND_NAMES, Equipment, Failure, Kind, as_text
from app.services.failures import imports
from app.services.failures import log as failures
from app.services.failures.estimating import set_units, units_of
from app.services.projects import store
from app.services.workers import pool
from app.web.context import Db, Lang, OptionalId, services_of
from app.web.downloads import attachment
from app.web.editing import FormText, at_field, read_numbers
from app.web.failure_data import render_log
from app.web.pages.estimates import projects_and_target
from app.web.pages.home import Page
from app.web.replies import done, redirect, render
from app.web.rules import LogEditor, LogViewer, SignedIn
from app.web.uploads import Uploaded
from app.web.waiting import in_worker

router = APIRouter(prefix="/failures/{owner_id}")

_MAX_OFFERED_PIPES = 3000


@router.get("")
def log_tab(
    request: Request,
    db: Db,
    user: SignedIn,
    log: LogViewer,
    page: Page = 1,
    edit: int | None = None,
    project: OptionalId = "",
    place: str = "",
    material: str = "",
    diameter_mm: str = "",
) -> Response:
    """Show the log. With a `project`, a failure's place is chosen among that project's pipes."""
    projects, target = projects_and_target(db, user, project)
    pipes = store.load(db, target.stored).project.pipes if target else ()
    rows, has_more = failures.page(db, log, page)
    known = {*failures.materials(db, log), *(mains.material for mains in imports.register(db, log))}
    return render_log(
        request,
        db,
        user,
        log,
        "log",
        rows=rows,
        page=page,
        has_more=has_more,
        count=failures.extent(db, log)[0],
        edited=failures.one(db, log, edit) if edit else None,
        given={"place": place, "material": material, "diameter_mm": diameter_mm},
        projects=projects,
        target=target,
        pipe_ids=[pipe.id for pipe in pipes[:_MAX_OFFERED_PIPES]],
        kinds=KIND_NAMES,
        materials=sorted(known)[:100],
        imports=imports.listed(db, log),
    )


@router.post("/entries")
def enter_failure(
    request: Request,
    db: Db,
    log: LogEditor,
    language: Lang,
    kind: Annotated[Kind, Form()] = "pipe",
    failed_at: FormText = "",
    failed_time: FormText = "",
    restored_at: FormText = "",
    restored_time: FormText = "",
    material: FormText = "",
    diameter_mm: FormText = "",
    repair_h: FormText = "",
    place: FormText = "",
    cause: FormText = "",
    corrects: Annotated[int | None, Form()] = None,
) -> Response:
    """Add a failure to the log, or correct the one whose number is `corrects`."""
    if not failed_at.strip():
        raise InputError(Problem(Text("The date of the failure is missing."), ("failed_at",)))
    failed = _moment("failed", failed_at, failed_time)
    is_restored = restored_at or restored_time
    restored = _moment("restored", restored_at or failed_at, restored_time) if is_restored else None
    numbers = read_numbers(language, diameter_mm=diameter_mm, repair_h=repair_h)
    between_h = hours_between(failed, restored) if restored else None
    if between_h is not None and abs(numbers.get("repair_h", between_h) - between_h) > 0.1:
        message = Text(
            "The two times are {hours} h apart. Leave the duration empty, or correct them.",
            hours=round(between_h, 2),
        )
        raise InputError(Problem(message, ("repair_h",)))
    failure = Failure(
        failed.local,
        kind,
        as_text(material),
        numbers.get("diameter_mm"),
        as_text(place),
        restored.local if restored else None,
        numbers.get("repair_h", between_h),
        as_text(cause),
    )
    if corrects:
        failures.correct(db, log, corrects, failure)
        return redirect(request, log.url)
    failures.enter(db, log, failure)
    return done(request, log.url)


def _moment(field: str, day: str, clock: str) -> Moment:
    with at_field(f"{field}_at"):
        moment = read_moment(day.strip(), "dmy")
    with at_field(f"{field}_time"):
        return Moment(moment.day, *read_clock(clock.strip())) if clock.strip() else moment


@router.post("/entries/{number}/strike")
def strike_failure(
    request: Request, db: Db, log: LogEditor, number: int, is_struck: Annotated[bool, Form()]
) -> Response:
    """Strike a failure out, or bring it back."""
    failures.strike(db, log, number, is_struck=is_struck)
    return done(request, log.url)


@router.get("/log.csv")
def download_log(request: Request, log: LogViewer, language: Lang) -> Response:
    url = services_of(request).database.engine.url
    content = in_worker(request, pool.REPORTS, imports.as_csv, url, log, language)
    return attachment(content, "text/csv", language.plain(Text("Failure log")), "csv")


@router.post("/imports/preview")
def preview_log(request: Request, db: Db, log: LogEditor, upload: Uploaded) -> Response:
    compared = upload.preview_log(log)
    reading = compared.reading
    return render(
        request,
        "failures/preview.html",
        reading=reading,
        matched=compared if reading.is_ready else None,
        replaces=bool(reading.mains and imports.register(db, log)),
        kinds=KIND_NAMES,
    )


@router.post("/imports")
def import_log(
    request: Request, db: Db, log: LogEditor, user: SignedIn, upload: Uploaded
) -> Response:
    reading = upload.import_log(db, log, user).reading
    return redirect(request, log.url if reading.failures else f"{log.url}/service")


@router.post("/imports/{import_id}/undo")
def undo_import(request: Request, db: Db, log: LogEditor, import_id: str) -> Response:
    imports.take_back(db, log, import_id)
    return done(request, log.url)


@router.get("/service")
def service_tab(request: Request, db: Db, user: SignedIn, log: LogViewer) -> Response:
    """Show the mains and the equipment in service."""
    by_material = defaultdict(list)
    for mains in imports.register(db, log):
        by_material[mains.material].append(mains)
    return render_log(
        request,
        db,
        user,
        log,
        "service",
        by_material=sorted(by_material.items(), key=lambda item: -sum(m.length_m for m in item[1])),
        equipment={kind: KIND_NAMES[kind] for kind in get_args(Equipment)},
        counted=units_of(db, log),
    )


@router.post("/units")
def count_units(
    request: Request,
    db: Db,
    log: LogEditor,
    language: Lang,
    valve: FormText = "",
    pump: FormText = "",
    check_valve: FormText = "",
    well: FormText = "",
) -> Response:
    """Set how many units of each kind of equipment are in service."""
    set_units(
        db, log, read_numbers(language, valve=valve, pump=pump, check_valve=check_valve, well=well)
    )
    return done(request, f"{log.url}/service")
