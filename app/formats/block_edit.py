"""A block of cells as one edit, which adds or updates rows. Nothing is half applied."""

from collections.abc import Iterator, Sequence
from typing import Any

from pydantic import BaseModel, ValidationError

from app.errors import InputError, Problem
from app.formats.blocks import Block
from app.formats.headings import SKIPPED, fields_of
from app.formats.table_cells import ends_in, material_named, read_field
from app.i18n import Language, Listing, Text
from app.model.demand import District
from app.model.editing import starters
from app.model.editing.document import SETTINGS, Data, Key, value_at
from app.model.editing.draft import Draft
from app.model.editing.lengths import places_in, with_length
from app.model.editing.operations import renamed_after_ends, set_field
from app.model.field_errors import fault_of
from app.model.glossary import field_name
from app.model.materials import kind_by_name
from app.model.project import Node, Pipe
from app.model.reshaping import free_id, name_after_ends

WHOLE = -1  # stands for a row or a column in a location, where a fault is not one cell's
MOST_FAULTS = 200

_OUT_OF_SIGHT = Text("This row lies below those on the page. Paste it together with its label.")


class BadCellsError(InputError):
    """Each problem's location is its row and its column in the block."""


def apply_block(
    draft: Draft, block: Block, onto: Sequence[int], language: Language, *, can_add: bool = True
) -> None:
    """A row that names its element goes by that. Others fill the rows `onto`, and then add more."""
    if faults := list(_column_faults(block)):
        raise BadCellsError(*faults)
    sheet = {"pipes": _Pipes, "nodes": _Nodes, "districts": _Districts}[block.table](draft)
    for place, (number, row) in enumerate(block.body()):
        fields, bad_cells = _read_row(block, number, row, language)
        faults += bad_cells
        if fields and not bad_cells:
            try:
                if place >= len(onto) and not can_add and not _names_its_element(fields):
                    raise InputError(_OUT_OF_SIGHT)
                sheet.put(fields, onto[place] if place < len(onto) else None)
            except InputError as error:
                faults += [_at_cell(block, number, problem) for problem in error.problems]
        if len(faults) >= MOST_FAULTS:
            break
    if faults:
        raise BadCellsError(*faults)


def _names_its_element(fields: Data) -> bool:
    return "id" in fields or "name" in fields or fields.keys() >= {"from", "to"}


def _column_faults(block: Block) -> Iterator[Problem]:
    for column, field in enumerate(block.columns):
        if field == SKIPPED or not any(any(row[column : column + 1]) for _, row in block.body()):
            continue
        if field not in fields_of(block.table):
            yield Problem(Text("Say what this column holds, or leave it out."), (WHOLE, column))
        elif field in block.columns[:column]:
            yield Problem(Text("An earlier column holds the same."), (WHOLE, column))


def _read_row(
    block: Block, number: int, row: Sequence[str], language: Language
) -> tuple[Data, list[Problem]]:
    fields: Data = {}
    faults = []
    for column, (field, text) in enumerate(zip(block.columns, row, strict=False)):
        if field and text.strip():
            try:
                fields |= read_field(field, text.strip(), block.factor(column), language)
            except InputError as error:
                faults.append(Problem(error.problems[0].message, (number, column)))
    return fields, faults


def _at_cell(block: Block, row: int, problem: Problem) -> Problem:
    field = problem.location[0] if problem.location else None
    column = block.columns.index(field) if field and field in block.columns else WHOLE
    return Problem(problem.message, (row, column))


def _checked(model: type[BaseModel], data: Data) -> Data:
    data = {field: value for field, value in data.items() if value is not None}
    try:
        model.model_validate(data)
    except ValidationError as error:
        problems = []
        for found in error.errors():
            subject = Listing(field_name(found["loc"][:1]).items or [Text("row")])
            message = Text("{subject}: {fault}.", subject=subject, fault=fault_of(found))
            problems.append(Problem(message, found["loc"][:1]))
        raise InputError(*problems) from None
    return data


class _Sheet:
    def __init__(self, draft: Draft) -> None:
        self.draft = draft
        self._named: set[object] = set()

    def put(self, fields: Data, row: int | None) -> None:
        raise NotImplementedError

    def only_once(self, element: object, field: str) -> None:
        if element in self._named:
            raise InputError(Problem(Text("An earlier row is about the same element."), (field,)))
        self._named.add(element)


class _Nodes(_Sheet):
    def __init__(self, draft: Draft) -> None:
        super().__init__(draft)
        self._keys = {node["id"]: key for key, node in draft.section("nodes")}

    def put(self, fields: Data, row: int | None) -> None:
        key = self._keys.get(fields["id"]) if "id" in fields else row and Key("nodes", row)
        node = _checked(Node, (self.draft.get(key) if key else {}) | fields)
        self.only_once(node["id"], "id")
        if key:
            self.draft.put(key, node)
        else:
            self.draft.add("nodes", node)


class _Pipes(_Sheet):
    def __init__(self, draft: Draft) -> None:
        super().__init__(draft)
        pipes = draft.section("pipes")
        self._by_id = {pipe["id"]: key for key, pipe in pipes}
        self._by_ends: dict[frozenset[str], list[Key]] = {}
        for key, pipe in pipes:
            self._by_ends.setdefault(frozenset((pipe["from"], pipe["to"])), []).append(key)
        self._nodes, self._places = draft.ids("nodes"), places_in(draft.elements)
        materials = draft.section("materials")
        self._kinds = {m["id"]: m.get("kind") or kind_by_name(m["id"]) for _, m in materials}
        self._usual = pipes[-1][1]["material"] if pipes else next(iter(self._kinds), None)

    def put(self, fields: Data, row: int | None) -> None:
        key, fields = self._find(fields, row)
        if "material" in fields:
            fields["material"] = self._material(fields["material"])
        if "diameter_mm" in fields:
            fields.setdefault("wall_mm", None)  # the old wall was another size's
        if key:
            old = self.draft.get(key)
            if fields.get("diameter_mm") == old.get("diameter_mm") and not fields.get("wall_mm"):
                fields.pop("wall_mm", None)
            pipe = renamed_after_ends(old, old | fields, self._by_id)
        else:
            pipe = {"material": self._usual} | fields
            pipe.setdefault(
                "id", free_id(name_after_ends(pipe.get("from"), pipe.get("to")), self._by_id)
            )
        if "length_m" in fields or not key:
            pipe = with_length(pipe, fields.get("length_m"), self._places)
        pipe = _checked(Pipe, pipe)
        if pipe["from"] == pipe["to"]:
            fault = Text("the pipe starts at the same node; choose another")
            raise InputError(
                Problem(
                    Text("{subject}: {fault}.", subject=field_name(("to",)), fault=fault), ("to",)
                )
            )
        self._store(key, pipe)

    def _find(self, fields: Data, row: int | None) -> tuple[Key | None, Data]:
        """The pipe that a row is about, if it exists, and the fields that the row changes."""
        label = fields.get("id")
        has_ends = "from" in fields and "to" in fields
        if label in self._by_id:
            self.only_once(self._by_id[label], "id")
            return self._by_id[label], fields
        ends = (fields["from"], fields["to"]) if has_ends else ends_in(label or "")
        if label is None and ends is None:
            return (None if row is None else Key("pipes", row)), fields
        if label is not None and (ends is None or {*ends} != {*(ends_in(label) or ())}):
            self.only_once(label, "id")
            return None, fields
        assert ends
        self.only_once(frozenset(ends), "id" if label else "from")
        match self._by_ends.get(frozenset(ends), []):
            case []:
                named = {"id": name_after_ends(*ends_in(label or "") or ends)}
                return None, fields | named | {"from": ends[0], "to": ends[1]}
            case [key]:
                changed = {f: value for f, value in fields.items() if f not in ("id", "from", "to")}
                if "valves" in changed and self.draft.get(key)["from"] != ends[0]:
                    changed["valves"] = [{"from": "to", "to": "from"}[v] for v in changed["valves"]]
                return key, changed
        message = Text("Several pipes join these nodes. Give the label of the one that is meant.")
        raise InputError(Problem(message, ("id" if label else "from",)))

    def _material(self, text: str) -> str:
        try:
            return material_named(text, self._kinds)
        except InputError as error:
            raise InputError(Problem(error.problems[0].message, ("material",))) from None

    def _store(self, key: Key | None, pipe: Data) -> None:
        for node in (pipe["from"], pipe["to"]):
            if node not in self._nodes:
                self._nodes.add(node)
                self.draft.add("nodes", {"id": node})
        if key:
            self.draft.put(key, pipe)
        else:
            key = self.draft.add("pipes", pipe)
            self._named.add(key)
        self._by_id[pipe["id"]] = key


class _Districts(_Sheet):
    def put(self, fields: Data, row: int | None) -> None:
        path = ("demand", "districts")
        districts: list[Any] = value_at(self.draft.get(SETTINGS), path) or []
        if "name" in fields:
            self.only_once(fields["name"], "name")
            row = next(
                (n for n, d in enumerate(districts) if d.get("name") == fields["name"]), None
            )
        if row is None or not 0 <= row < len(districts):
            starters.add_district(self.draft, _checked(District, fields))
        else:
            set_field(
                self.draft, SETTINGS, (*path, row), _checked(District, districts[row] | fields)
            )
