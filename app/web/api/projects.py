"""API routes for projects and their results."""

from datetime import datetime
from typing import Annotated

from fastapi import APIRouter, Header, Query, Response
from fastapi.responses import JSONResponse
from pydantic import BaseModel, ConfigDict

from app.calculation.reliability.directions import ModelName
from app.documents.replies.reliability import Reliability, reliability_data
from app.model.project import Project
from app.model.project_file import read_project
from app.services.accounts import organisations
from app.services.accounts.tables import Role
from app.services.projects import history, images, listing, store
from app.web.api.common import CONFLICT, PROJECT_BODY, REFUSALS, RawBody, Revision
from app.web.context import Db, Lang, OptionalId
from app.web.results import ApiAnalysed
from app.web.rules import API_RESULTS, ApiEditor, ApiViewer, TokenHolder

router = APIRouter(prefix="/api/v1", tags=["projects"], responses=REFUSALS)


class Summary(BaseModel):
    """A stored project's id, name, organisation and current revision, without its content."""

    model_config = ConfigDict(from_attributes=True)

    id: str
    name: str
    organisation_id: str | None
    revision: int
    updated_at: datetime


class ProjectList(BaseModel):
    """One page of projects, and whether more follow."""

    projects: list[Summary]
    has_more: bool


class OrganisationSummary(BaseModel):
    """An organisation that you belong to, with your role in it."""

    id: str
    name: str
    role: str


@router.get("/organisations")
def list_organisations(db: Db, user: TokenHolder) -> list[OrganisationSummary]:
    """Your organisations, with your role in each: `viewer`, `editor` or `owner`."""
    return [
        OrganisationSummary(
            id=m.organisation_id, name=m.organisation.name, role=Role(m.role).name.lower()
        )
        for m in organisations.memberships_of(db, user)
    ]


@router.get("/projects")
def list_projects(
    db: Db, user: TokenHolder, search: str = "", page: Annotated[int, Query(ge=1, le=100_000)] = 1
) -> ProjectList:
    """The projects that you can read, latest first, 50 a page."""
    found, has_more = listing.listed(db, user, search=search, page=page)
    return ProjectList(projects=[Summary.model_validate(p) for p in found], has_more=has_more)


@router.post("/projects", status_code=201, openapi_extra=PROJECT_BODY)
def create_project(
    db: Db, user: TokenHolder, body: RawBody, response: Response, organisation_id: OptionalId = ""
) -> Summary:
    """Store a project file, as your own or in an organisation."""
    stored = store.create(db, read_project(body), user, organisation_id)
    response.headers["Location"] = f"{router.prefix}/projects/{stored.id}"
    return Summary.model_validate(stored)


@router.get("/projects/{project_id}", response_model=Project)
def get_project(db: Db, access: ApiViewer, revision: int | None = None) -> Response:
    """The project file, now or at an earlier revision. `ETag` holds the revision."""
    revision = access.stored.revision if revision is None else revision
    project = history.document_at(db, access.stored, revision).project
    data = images.put_into(db, access.stored, project).to_data()
    return JSONResponse(data, headers={"ETag": f'"{revision}"'})


@router.put("/projects/{project_id}", openapi_extra=PROJECT_BODY, responses=CONFLICT)
def update_project(
    db: Db,
    access: ApiEditor,
    user: TokenHolder,
    body: RawBody,
    if_match: Annotated[str, Header(pattern='^(W/)?"?[0-9]{1,9}"?$')],
) -> Revision:
    """Store your changes to the revision named in `If-Match`, keeping others' edits since.

    The stored project may now hold more than you sent, so get it again before the next change.
    """
    base = int(if_match.removeprefix("W/").strip('"'))
    history.replace(db, access.stored, user, read_project(body), base)
    return Revision(revision=access.stored.revision)


@router.delete("/projects/{project_id}", status_code=204)
def delete_project(access: ApiEditor) -> None:
    """Put the project in the bin."""
    listing.put_in_bin(access.stored)


@router.get(
    "/projects/{project_id}/reliability", response_model=Reliability, dependencies=API_RESULTS
)
def get_reliability(
    analysis: ApiAnalysed,
    language: Lang,
    model: ModelName | None = None,
    connection_only: bool = False,
) -> Response:
    """The same as `vodohin calc --json`."""
    method = analysis.method_for(model, connection_only=connection_only)
    analysis.require_reliability(method)
    return JSONResponse(reliability_data(analysis, method, language))
