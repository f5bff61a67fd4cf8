"""API routes for a teacher's groups."""

from typing import Annotated

from fastapi import APIRouter, Body, Request
from pydantic import BaseModel, ConfigDict

from app.services.accounts import groups, links, organisations
from app.web.api.common import REFUSALS
from app.web.context import Db, site_url
from app.web.rules import ApiTaughtGroup, TokenHolder

router = APIRouter(prefix="/api/v1/groups", tags=["coursework"], responses=REFUSALS)


class Group(BaseModel):
    """A study group of teachers and students."""

    model_config = ConfigDict(from_attributes=True)

    id: str
    name: str


class Student(Group):
    """A student in a study group."""

    email: str


class JoinLink(BaseModel):
    """A link by which students join a group. Its `id` serves to revoke it."""

    id: str
    url: str


@router.get("")
def list_groups(db: Db, user: TokenHolder) -> list[Group]:
    """List the groups that you teach."""
    return [*map(Group.model_validate, groups.of(db, user, groups.TEACHER))]


@router.post("", status_code=201)
def create_group(db: Db, user: TokenHolder, name: Annotated[str, Body(embed=True)]) -> Group:
    return Group.model_validate(groups.create(db, user, name))


@router.get("/{group_id}/students")
def list_students(db: Db, group: ApiTaughtGroup) -> list[Student]:
    return [*map(Student.model_validate, groups.people(db, group, groups.STUDENT))]


@router.delete("/{group_id}/students/{user_id}", status_code=204)
def remove_student(db: Db, group: ApiTaughtGroup, user_id: str) -> None:
    organisations.set_role(db, group, user_id, None)


@router.post("/{group_id}/links", status_code=201)
def make_link(
    request: Request,
    db: Db,
    group: ApiTaughtGroup,
    user: TokenHolder,
    days: Annotated[int, Body(embed=True)],
) -> JoinLink:
    secret = groups.new_link(db, user, group, days)
    return JoinLink(id=links.find(db, secret).id, url=site_url(request) + links.path_of(secret))


@router.delete("/{group_id}/links/{link_id}", status_code=204)
def revoke_link(db: Db, group: ApiTaughtGroup, link_id: str) -> None:
    groups.revoke_link(db, group, link_id)
