"""Reply models and OpenAPI declarations that the API's routers share."""

from typing import Annotated, Any

from fastapi import Depends, Request
from pydantic import BaseModel


class Detail(BaseModel):
    """One reason for a refusal: the message, and in `loc` the path of any field at fault."""

    loc: list[str | int]
    msg: str


class Refusal(BaseModel):
    """The body of an error reply: the reasons why the request was refused."""

    detail: list[Detail]


class Revision(BaseModel):
    """The number of a project's revision. Each edit raises it by one."""

    revision: int


REFUSALS: dict[int | str, dict[str, Any]] = {
    status: {"model": Refusal, "description": description}
    for status, description in {
        401: "No valid token",
        403: "Your role does not allow this",
        404: "No such project, or someone else's",
        422: "Bad input; `loc` names the field",
    }.items()
}
CONFLICT: dict[int | str, dict[str, Any]] = {
    409: {"model": Refusal, "description": "Someone else has changed the same field"}
}

# The body is read as a project file is, with the same messages, so its schema is stated by hand.
PROJECT_BODY = {
    "requestBody": {
        "required": True,
        "content": {"application/json": {"schema": {"$ref": "#/components/schemas/Project"}}},
    }
}


async def _body(request: Request) -> bytes:
    return await request.body()


RawBody = Annotated[bytes, Depends(_body)]
