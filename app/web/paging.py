"""Filter, sort and paginate a project's elements for the tables that list them."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated, Any, NamedTuple, TypeVar

from fastapi import Query

from app.documents.tables.result_columns import INDICATORS
from app.model.editing.document import Data, Key, with_defaults
from app.services.storage.base import search_key
from app.web.cells import Cells
from app.web.context import from_query
from app.web.workspace import Workspace

ROWS = 50

Item = TypeVar("Item")

_INDICATOR_KEYS = {column.key for column in INDICATORS}
_SEARCHED_FIELDS = ("id", "name", "from", "to", "material", "diameter_mm")


class Row(NamedTuple):
    """One row of a table: the element's index in its section, the element, and its cells."""

    position: int
    element: Any
    cells: Cells


@dataclass(frozen=True)
class Page:
    """One page of a table, with the search, sort and slot that selected it."""

    rows: list[Row]
    number: int
    has_more: bool
    search: str
    sort: str
    at: int | None

    @property
    def is_partial(self) -> bool:
        """Whether paging or a search may be hiding some rows."""
        return self.has_more or self.number > 1 or bool(self.search)


def page_of(items: Sequence[Item], number: int, size: int) -> tuple[Sequence[Item], int, bool]:
    """Return a page's items, its number, and whether more pages follow.

    A number past the end gives the last page.
    """
    number = max(1, min(number, -(-len(items) // size)))
    return items[(number - 1) * size : number * size], number, number * size < len(items)


@dataclass(frozen=True)
class Pager:
    """The query parameters that select a page of a table.

    `sort` is a field, with a minus for descending. `at` is a slot whose page is to be shown.
    """

    search: str = ""
    sort: str = ""
    page: Annotated[int, Query(ge=1)] = 1
    at: int | None = None

    def of(self, workspace: Workspace, section: str) -> Page:
        """Return the selected page of one section of the project."""
        keys, items = [], []
        field = self.sort.removeprefix("-")
        is_indicator = section == "nodes" and field in _INDICATOR_KEYS
        result = workspace.available.reliability if is_indicator else None
        for key, data in workspace.document.section(section):
            keys.append(key)
            if result:
                data = data | {field: getattr(result.nodes[data["id"]].indicators, field)}
            items.append(with_defaults(section, data) if field else data)
        listed = self._matching_positions(items)
        found = (index // ROWS + 1 for index, at in enumerate(listed) if keys[at].slot == self.at)
        shown, number, has_more = page_of(listed, next(found, self.page), ROWS)
        elements = getattr(workspace.project, section)
        elements = list(elements.values()) if isinstance(elements, dict) else elements
        rows = [Row(at, elements[at], workspace.cells(keys[at])) for at in shown]
        return Page(rows, number, has_more, self.search, self.sort, self.at)

    def of_districts(self, workspace: Workspace) -> Page:
        """Return the matching districts, all on one page.

        Districts are stored in the project's settings, so they share the settings' cells.
        """
        demand, cells = workspace.available.design.demand, workspace.cells()
        districts = cells.data["demand"]["districts"] if workspace.project.demand else []
        uses = demand.districts if demand else [None] * len(districts)
        items = [
            data | (vars(use) if use else {}) for data, use in zip(districts, uses, strict=True)
        ]
        rows = [Row(at, uses[at], cells) for at in self._matching_positions(items)]
        return Page(rows, 1, False, self.search, self.sort, None)

    def _matching_positions(self, items: Sequence[Data]) -> list[int]:
        """Return the sorted positions of the items that contain every search word."""
        words = search_key(self.search).replace("–", "-").split()
        chosen = [at for at, item in enumerate(items) if not words or _contains_all(item, words)]
        if field := self.sort.removeprefix("-"):
            given = [at for at in chosen if field in items[at]]
            given.sort(
                key=lambda at: _natural_sort_key(items[at][field]), reverse=self.sort != field
            )
            return given + [at for at in chosen if field not in items[at]]
        return chosen


def picked_row(workspace: Workspace, slot: int | None, node: str | None) -> Row | None:
    """Return the node, pipe or link in a slot, or else the node with an id, for a side panel."""
    for section in ("nodes", "pipes", "links") if slot or node else ():
        for position, (key, data) in enumerate(workspace.document.section(section)):
            if key == Key(section, slot or 0) or (section, data["id"]) == ("nodes", node):
                element = getattr(workspace.project, section)[position]
                return Row(position, element, workspace.cells(key, "picked-"))
    return None


def _contains_all(item: Data, words: Sequence[str]) -> bool:
    values = (item[field] for field in _SEARCHED_FIELDS if field in item)
    text = search_key(" ".join(f"{v:g}" if isinstance(v, float) else v for v in values))
    return all(word in text for word in words)


def _natural_sort_key(value: object) -> list[tuple[float, str]]:
    """Return a key that compares digits in text as numbers, so that 2 comes before 10."""
    if isinstance(value, int | float):
        return [(value, "")]
    parts = re.findall(r"([0-9]*)([^0-9]*)", search_key(str(value)))
    return [(float(digits or "inf"), letters) for digits, letters in parts if digits or letters]


Paged = Annotated[Pager, from_query(Pager)]
