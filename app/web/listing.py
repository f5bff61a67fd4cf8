"""One page of a project's elements, for the tables that list them."""

from dataclasses import dataclass
from typing import Annotated, Any, NamedTuple

from fastapi import Depends, Query

from app.storage.base import search_key
from app.web.cells import Cells
from app.web.workspace import Workspace

ROWS = 100


class Row(NamedTuple):
    position: int
    element: Any
    cells: Cells


@dataclass(frozen=True)
class Page:
    rows: list[Row]
    number: int
    has_more: bool
    is_searchable: bool
    search: str
    at: int | None


@dataclass(frozen=True)
class Pager:
    """`at` is the slot of an element to show, whichever page it is on."""

    search: str = ""
    page: Annotated[int, Query(ge=1)] = 1
    at: int | None = None

    def of(self, workspace: Workspace, section: str) -> Page:
        wanted = search_key(self.search.strip()).replace("–", "-")
        listed = [
            (position, key)
            for position, (key, data) in enumerate(workspace.document.section(section))
            if wanted in search_key(data["id"])
        ]
        pages = max(1, -(-len(listed) // ROWS))
        found = (index // ROWS + 1 for index, (_, key) in enumerate(listed) if key.slot == self.at)
        number = next(found, min(self.page, pages))
        elements = getattr(workspace.project, section)
        elements = list(elements.values()) if isinstance(elements, dict) else elements
        rows = [
            Row(position, elements[position], workspace.cells(key))
            for position, key in listed[(number - 1) * ROWS : number * ROWS]
        ]
        is_searchable = pages > 1 or bool(self.search)
        return Page(rows, number, number < pages, is_searchable, self.search, self.at)


Paged = Annotated[Pager, Depends()]
