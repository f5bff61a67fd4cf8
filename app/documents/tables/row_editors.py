"""Apply the rows of a table to a draft, one at a time. A row adds an element or changes one."""

import math
from collections.abc import Callable
from typing import Any

from pydantic import BaseModel, ValidationError

from app.common.errors import InputError, Problem
from app.common.i18n import Listing, Text
from app.documents.tables.cells import ends_in, material_named
from app.documents.tables.headings import Table
from app.model.checks import SAME_NODE
from app.model.demand import District
from app.model.editing import starters
from app.model.editing.document import SETTINGS, Data, Key, value_at
from app.model.editing.draft import Draft
from app.model.editing.lengths import points_in, with_length
from app.model.editing.operations import renamed_after_ends, set_field
from app.model.field_errors import fault_of
from app.model.glossary import field_name
from app.model.materials import WALL_TOO_THICK, MaterialKind, kind_by_name
from app.model.nodes_and_pipes import Node, Pipe
from app.model.reshaping import free_id, name_after_ends


def checked(model: type[BaseModel], data: Data) -> Data:
    """Return the data without its None values. Raise `InputError` if the model rejects it."""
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


def _field_error(field: str, fault: Text) -> InputError:
    message = Text("{subject}: {fault}.", subject=field_name((field,)), fault=fault)
    return InputError(Problem(message, (field,)))


class RowEditor:
    """The base of the editors that apply the rows of one table to a draft."""

    def __init__(self, draft: Draft) -> None:
        self.draft = draft
        self._named: set[object] = set()

    def put(self, fields: Data, row: int | None) -> None:
        """Add the element that a row describes, or change it if it exists.

        `row` is the element to change if the fields name none: its slot, or a district's index.
        """
        raise NotImplementedError

    def forget_mention(self, element: object) -> None:
        """Let a later row be about an element again, since the row about it was refused."""
        self._named.discard(element)

    def require_first_mention(self, element: object, field: str) -> None:
        """Raise `InputError` at this field if an earlier row was about the same element."""
        if element in self._named:
            raise InputError(
                Problem(
                    Text(
                        "An earlier row is about the same element. If they are two, give each its"
                        " own label."
                    ),
                    (field,),
                )
            )
        self._named.add(element)


class NodeEditor(RowEditor):
    """The editor of nodes, which matches a row to a node by its id."""

    def __init__(self, draft: Draft) -> None:
        super().__init__(draft)
        self._keys = {node["id"]: key for key, node in draft.section("nodes")}

    def put(self, fields: Data, row: int | None) -> None:
        key = self._keys.get(fields["id"]) if "id" in fields else row and Key("nodes", row)
        node = checked(Node, (self.draft.get(key) if key else {}) | fields)
        self.require_first_mention(node["id"], "id")
        if key:
            self.draft.put(key, node)
        else:
            self.draft.add("nodes", node)


class PipeEditor(RowEditor):
    """The editor of pipes, which matches a row by its id or its ends, and adds missing nodes.

    A label like «1 – 10» stands for the pipe between those nodes, unless `labels_are_ids`.
    """

    def __init__(self, draft: Draft, *, labels_are_ids: bool = False) -> None:
        super().__init__(draft)
        self._labels_are_ids = labels_are_ids
        pipes = draft.section("pipes")
        self._by_id = {pipe["id"]: key for key, pipe in pipes}
        self._by_ends: dict[frozenset[str], list[Key]] = {}
        for key, pipe in pipes:
            self._by_ends.setdefault(frozenset((pipe["from"], pipe["to"])), []).append(key)
        self._nodes, self._points = draft.ids("nodes"), points_in(draft.elements)
        materials = draft.section("materials")
        self.kinds: dict[str, MaterialKind | None] = {
            m["id"]: m.get("kind") or kind_by_name(m["id"]) for _, m in materials
        }
        self._usual = pipes[-1][1]["material"] if pipes else next(iter(self.kinds), None)

    def put(self, fields: Data, row: int | None) -> None:
        key, fields = self._find(fields, row)
        if "material" in fields:
            fields["material"] = self.material_named(fields["material"])
        if "diameter_mm" in fields:
            fields.setdefault("wall_mm", None)  # the stored wall belongs to another size
        if key:
            old = self.draft.get(key)
            if fields.get("diameter_mm") == old.get("diameter_mm") and not fields.get("wall_mm"):
                fields.pop("wall_mm", None)
            pipe = renamed_after_ends(old, old | fields, self._by_id)
        else:
            pipe = {"material": fields.get("material") or self.default_material()} | fields
            pipe.setdefault(
                "id", free_id(name_after_ends(pipe.get("from"), pipe.get("to")), self._by_id)
            )
        if "length_m" in fields or not key:
            pipe = with_length(pipe, fields.get("length_m"), self._points)
            pipe["length_is_drawn"] |= fields.get("length_is_drawn", False)
        pipe = checked(Pipe, pipe)
        if pipe["from"] == pipe["to"]:
            raise _field_error("to", SAME_NODE)
        if 2 * pipe.get("wall_mm", 0) >= pipe.get("diameter_mm", math.inf):
            raise _field_error("wall_mm", WALL_TOO_THICK)
        self._store(key, pipe)

    def _find(self, fields: Data, row: int | None) -> tuple[Key | None, Data]:
        """Return the key of the row's pipe, if it exists, and the fields that the row changes."""
        label = fields.get("id")
        has_ends = "from" in fields and "to" in fields
        if label in self._by_id:
            self.require_first_mention(self._by_id[label], "id")
            return self._by_id[label], fields
        ends = (fields["from"], fields["to"]) if has_ends else ends_in(label or "")
        if label is None and ends is None:
            return (None if row is None else Key("pipes", row)), fields
        names_ends = ends and {*ends} == {*(ends_in(label or "") or ())}
        if label is not None and (not names_ends or (has_ends and self._labels_are_ids)):
            self.require_first_mention(label, "id")
            return None, fields
        assert ends
        self.require_first_mention(frozenset(ends), "id" if label else "from")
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

    def default_material(self) -> str | None:
        """Return the default material: the draft's last pipe's, or else its first material."""
        return self._usual

    def material_named(self, text: str) -> str:
        """Return the material that the text names. Raise `InputError` unless there is just one."""
        try:
            return material_named(text, self.kinds)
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


class DistrictEditor(RowEditor):
    """The editor of districts, which matches a row to a district by its name."""

    def put(self, fields: Data, row: int | None) -> None:
        path = ("demand", "districts")
        districts: list[Any] = value_at(self.draft.get(SETTINGS), path) or []
        if "name" in fields:
            self.require_first_mention(fields["name"], "name")
            row = next(
                (n for n, d in enumerate(districts) if d.get("name") == fields["name"]), None
            )
        if row is None or not 0 <= row < len(districts):
            starters.add_district(self.draft, checked(District, fields))
        else:
            set_field(
                self.draft, SETTINGS, (*path, row), checked(District, districts[row] | fields)
            )


ROW_EDITORS: dict[Table, Callable[[Draft], RowEditor]] = {
    "pipes": PipeEditor,
    "nodes": NodeEditor,
    "districts": DistrictEditor,
}
