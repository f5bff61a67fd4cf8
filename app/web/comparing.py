"""Read from a request which variants of a design are to be compared."""

from typing import Annotated

from fastapi import Query

from app.web.context import OptionalId

Revisions = Annotated[
    tuple[int, ...], Query(alias="variant", description="The revision of a variant to compare with")
]
OtherProjects = Annotated[
    tuple[OptionalId, ...], Query(alias="other", description="The id of a project to compare with")
]
