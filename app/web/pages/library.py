"""The Library tab of a failure log: reusable figures for materials and equipment."""

from typing import Annotated, Any, Literal

from fastapi import APIRouter, Depends, Form, Request, Response
from pydantic import ValidationError

from app.common.errors import InputError, Problem
from app.common.i18n import Text, units
from app.model.failure_data import is_applicable
from app.model.field_errors import fault_of
from app.model.glossary import field_name
from app.model.library import KIND_NAMES, Entry, EntryKind, LibraryPump
from app.services.accounts.tables import Role
from app.services.failures import library
from app.services.projects import store
from app.web.cells import read_cell
from app.web.context import Db, Lang, OptionalId
from app.web.editing import FormText, at_field, read_numbers, validated
from app.web.failure_data import copy_entry_operation, render_log
from app.web.pages.estimates import projects_and_target
from app.web.replies import done, redirect
from app.web.rules import AsEditor, LogEditor, LogViewer, SignedIn
from app.web.workspace import project_url

router = APIRouter()

LIBRARY = "/failures/{owner_id}/library"


@router.get(LIBRARY)
def library_tab(
    request: Request,
    db: Db,
    user: SignedIn,
    log: LogViewer,
    language: Lang,
    project: OptionalId = "",
    edit: str = "",
) -> Response:
    projects, target = projects_and_target(db, user, project)
    may_copy = target and target.role >= Role.EDITOR
    return render_log(
        request,
        db,
        user,
        log,
        "library",
        entries=library.entries_of(db, log, language),
        pumps=library.pumps_of(db, log),
        deleted_pumps=library.pumps_of(db, log, deleted=True),
        edit=edit,
        kinds=KIND_NAMES,
        projects=projects,
        target=target,
        project=store.load(db, target.stored).project if target and may_copy else None,
        is_applicable=is_applicable,
    )


def _entry_fields(
    language: Lang,
    kind: Annotated[EntryKind, Form()],
    name: FormText = "",
    rate: FormText = "",
    per: Annotated[Literal["hour", "year"], Form()] = "hour",
    exponent: FormText = "",
    repair_h: FormText = "",
    source: FormText = "",
) -> dict[str, Any]:
    """Read the form as the data of a library entry.

    With an exponent, the rate is the coefficient of a material's law.
    """
    numbers = read_numbers(language, rate=rate, exponent=exponent, repair_h=repair_h)
    if "rate" not in numbers:
        raise InputError(Problem(Text("Fill this in."), ("rate",)))
    if "exponent" in numbers and kind != "material":
        raise InputError(Problem(Text("Only a material has a law of diameter."), ("exponent",)))
    in_years = per == "year"
    figures: dict[str, Any] = {"repair_h": numbers.get("repair_h")}
    if "exponent" in numbers:
        per_km_year = numbers["rate"] * (1 if in_years else units.HOURS_A_YEAR)
        figures["failure_law"] = {"per_km_year": per_km_year, "exponent": numbers["exponent"]}
    else:
        field = "failure_rate_per_km_h" if kind == "material" else "failure_rate_per_h"
        figures[field] = numbers["rate"] / (units.HOURS_A_YEAR if in_years else 1)
    holder = "material" if kind == "material" else "element"
    return {"name": name, "kind": kind, "source": source.strip() or None, holder: figures}


FormEntry = Annotated[dict[str, Any], Depends(_entry_fields)]


def _validated_entry(data: dict[str, Any], old: Entry | None = None) -> Entry:
    """Build an entry from the form's data.

    Fields that the form does not show, such as the evidence, keep their values from `old`.
    """
    if old and old.kind == data["kind"]:
        holder = "material" if old.material else "element"
        shown = {"failure_law", "failure_rate_per_km_h"}
        data = data | {holder: old.figures.model_dump(exclude=shown) | data[holder]}
    try:
        return Entry.model_validate(data)
    except ValidationError as error:
        found = error.errors()[0]
        field = str(found["loc"][-1])
        message = Text("{subject}: {fault}.", subject=field_name((field,)), fault=fault_of(found))
        raise InputError(
            Problem(
                message, (field if field in ("name", "source", "repair_h", "exponent") else "rate",)
            )
        ) from None


@router.post(LIBRARY)
def add_entry(request: Request, db: Db, log: LogEditor, typed: FormEntry) -> Response:
    library.add(db, log, _validated_entry(typed))
    return done(request, f"{log.url}/library")


@router.post("/failures/{owner_id}/pumps")
def add_pump(
    request: Request,
    db: Db,
    log: LogEditor,
    language: Lang,
    name: FormText = "",
    curve: FormText = "",
    source: FormText = "",
) -> Response:
    with at_field("curve"):
        points = read_cell(curve, "points", language) or []
    labels = {
        "name": Text("Name"),
        "curve": Text("Pump"),
        "source": Text("Where the figures come from"),
    }
    pump = validated(LibraryPump, labels, name=name, curve=points, source=source.strip() or None)
    library.add(db, log, pump)
    return done(request, f"{log.url}/library")


@router.post("/failures/{owner_id}/pumps/{key}/delete")
def delete_pump(request: Request, db: Db, log: LogEditor, key: str) -> Response:
    library.delete_pump(db, log, key)
    return done(request, f"{log.url}/library")


@router.post(LIBRARY + "/{key}")
def change_entry(
    request: Request,
    db: Db,
    log: LogEditor,
    key: str,
    typed: FormEntry,
    language: Lang,
    project: Annotated[OptionalId, Form()] = "",
) -> Response:
    library.change(db, log, key, _validated_entry(typed, library.entry(db, log, key, language)))
    return redirect(request, f"{log.url}/library?project={project}")


@router.post(LIBRARY + "/{key}/delete")
def delete_entry(request: Request, db: Db, log: LogEditor, key: str, language: Lang) -> Response:
    library.entry(db, log, key, language)
    library.change(db, log, key, None)
    return done(request, f"{log.url}/library")


@router.post(LIBRARY + "/{key}/undo")
def undo_entry(request: Request, db: Db, log: LogEditor, key: str) -> Response:
    """Undo the last change to a library entry. A second call redoes it."""
    library.undo(db, log, key)
    return done(request, f"{log.url}/library")


@router.post("/projects/{project_id}/edits/library")
def copy_entry(
    request: Request,
    db: Db,
    access: AsEditor,
    user: SignedIn,
    language: Lang,
    owner_id: FormText,
    key: FormText,
) -> Response:
    """Copy a library entry into the project."""
    store.edit(db, access.stored, user, copy_entry_operation(db, user, owner_id, key, language))
    return redirect(request, project_url(access.stored, "history"))
