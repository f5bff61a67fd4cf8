"""One page of a project's elements, filtered and sorted, for the tables that list them."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated, Any, NamedTuple, TypeVar

from fastapi import Depends, Query

from app.documents.tables.result_columns import INDICATORS
from app.model.editing.document import Data, with_defaults
from app.services.storage.base import search_key
from app.web.cells import Cells
from app.web.workspace import Workspace

ROWS = 50

Item = TypeVar("Item")

_FIGURES = {column.key for column in INDICATORS}
_SEARCHED = ("id", "name", "from", "to", "material", "diameter_mm")


class Row(NamedTuple):
    position: int
    element: Any
    cells: Cells


@dataclass(frozen=True)
class Page:
    rows: list[Row]
    number: int
    has_more: bool
    search: str
    sort: str
    at: int | None

    @property
    def is_partial(self) -> bool:
        return self.has_more or self.number > 1 or bool(self.search)


def page_of(items: Sequence[Item], number: int, size: int) -> tuple[Sequence[Item], int, bool]:
    """A page's items, its number, and whether more follow. Past the end comes the last page."""
    number = max(1, min(number, -(-len(items) // size)))
    return items[(number - 1) * size : number * size], number, number * size < len(items)


@dataclass(frozen=True)
class Pager:
    """`sort` is a field, with a minus for descending. `at` is a slot whose page is to be shown."""

    search: str = ""
    sort: str = ""
    page: Annotated[int, Query(ge=1)] = 1
    at: int | None = None

    def of(self, workspace: Workspace, section: str) -> Page:
        keys, items = [], []
        field, result = self.sort.removeprefix("-"), workspace.analysis.reliability
        is_figure = section == "nodes" and field in _FIGURES
        for key, data in workspace.document.section(section):
            keys.append(key)
            if result and is_figure:
                data = data | {field: getattr(result.nodes[data["id"]].indicators, field)}
            items.append(with_defaults(section, data) if field else data)
        listed = self._chosen(items)
        found = (index // ROWS + 1 for index, at in enumerate(listed) if keys[at].slot == self.at)
        shown, number, has_more = page_of(listed, next(found, self.page), ROWS)
        elements = getattr(workspace.project, section)
        elements = list(elements.values()) if isinstance(elements, dict) else elements
        rows = [Row(at, elements[at], workspace.cells(keys[at])) for at in shown]
        return Page(rows, number, has_more, self.search, self.sort, self.at)

    def of_districts(self, workspace: Workspace) -> Page:
        """All on one page. They lie in the project's settings, and share its cells."""
        demand, cells = workspace.analysis.design.demand, workspace.cells()
        districts = cells.data["demand"]["districts"] if workspace.project.demand else []
        uses = demand.districts if demand else [None] * len(districts)
        items = [
            data | (vars(use) if use else {}) for data, use in zip(districts, uses, strict=True)
        ]
        rows = [Row(at, uses[at], cells) for at in self._chosen(items)]
        return Page(rows, 1, False, self.search, self.sort, None)

    def _chosen(self, items: Sequence[Data]) -> list[int]:
        """The positions of the items that hold every word that is searched for, in order."""
        words = search_key(self.search).replace("–", "-").split()
        chosen = [at for at, item in enumerate(items) if not words or _holds(item, words)]
        if field := self.sort.removeprefix("-"):
            given = [at for at in chosen if field in items[at]]
            given.sort(key=lambda at: _order(items[at][field]), reverse=self.sort != field)
            return given + [at for at in chosen if field not in items[at]]
        return chosen


def _holds(item: Data, words: Sequence[str]) -> bool:
    values = (item[field] for field in _SEARCHED if field in item)
    text = search_key(" ".join(f"{v:g}" if isinstance(v, float) else v for v in values))
    return all(word in text for word in words)


def _order(value: object) -> list[tuple[float, str]]:
    """Numbers inside text count as numbers, so that 2 comes before 10."""
    if isinstance(value, int | float):
        return [(value, "")]
    parts = re.findall(r"([0-9]*)([^0-9]*)", search_key(str(value)))
    return [(float(digits or "inf"), letters) for digits, letters in parts if digits or letters]


Paged = Annotated[Pager, Depends()]
