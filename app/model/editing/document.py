"""Hold a project as separate elements, each of which can be stored and changed on its own."""

import hashlib
import json
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cache
from typing import Any, NamedTuple

from pydantic_core import to_jsonable_python

from app.common.errors import InputError, Location
from app.common.lazy import cached_property
from app.model import published
from app.model.base import Model
from app.model.checks import DUPLICATE, parse_project
from app.model.field_errors import problem_at
from app.model.fields import fields_of
from app.model.fire import Fire
from app.model.glossary import SECTIONS, child
from app.model.hydraulics import Hydraulics
from app.model.links import ControlValve, IsolatingValve, Pump
from app.model.materials import Material, kind_by_name
from app.model.nodes_and_pipes import Node, Pipe
from app.model.project import DEFAULT_PERIOD_H, Costs, Project, Supplier, Tower
from app.model.rules import Rule
from app.model.simulation import SimulationSettings

Data = dict[str, Any]


class Key(NamedTuple):
    """An element's address. Its slot survives renaming, is never reused, and gives its order."""

    section: str
    slot: int


SETTINGS = Key("project", 0)  # all that is not in a section: the name, the category and so on
_NUMEROUS = ("nodes", "pipes", "links")


@dataclass(frozen=True)
class Change:
    """An element's data before and after an edit; None where it does not exist."""

    key: Key
    before: Data | None
    after: Data | None

    def inverse(self) -> "Change":
        return Change(self.key, self.after, self.before)


@dataclass(frozen=True)
class Document:
    """A project as the JSON data of its elements, by key, with the next unused slot.

    `parsed` has the models that an earlier document made of its data. An element whose data is
    still that same object is not validated again, so an edit costs little more than it touches.
    """

    elements: Mapping[Key, Data]
    next_slot: int
    parsed: Mapping[Key, tuple[Data, Model]] = field(default_factory=dict, compare=False)

    @classmethod
    def of(cls, project: Project) -> "Document":
        """Split a project into a document."""
        return cls({}, 1).replaced_by(project)

    @cached_property
    def project(self) -> Project:
        """The project that the elements make up. Raises `InputError` if it is not valid."""
        if self.parsed:
            with suppress(InputError):  # the message is made from the plain data, below
                return parse_project(self._to_data(self._model_or_data))
        return parse_project(self._to_data(lambda _, data: data))

    @cached_property
    def models(self) -> dict[Key, tuple[Data, Model]]:
        """The data and the model of each node, pipe and link, for a later document's `parsed`."""
        return {
            key: (data, model)
            for section in _NUMEROUS
            for (key, data), model in zip(
                self.section(section), getattr(self.project, section), strict=True
            )
        }

    @property
    def models_at_hand(self) -> Mapping[Key, tuple[Data, Model]]:
        """`models` if the project has been parsed. An import's draft may not yet be valid."""
        return self.models if "project" in vars(self) else {}

    def section(self, section: str) -> Sequence[tuple[Key, Data]]:
        """Return the keys and data of a section's elements, in the order of their slots."""
        return self._sections.get(section, [])

    def key_of(self, section: str, element_id: str) -> Key:
        return self._keys_by_id[section, element_id]

    def replaced_by(self, project: Project) -> "Document":
        """Return the document of another project, reusing this one's slots.

        An element keeps its slot if its id and its order allow.
        """
        elements, next_slot = {}, self.next_slot
        last: dict[str, int] = {}
        for section, data in _split(project):
            key = SETTINGS if "id" not in data else self._keys_by_id.get((section, data["id"]))
            if key is None or key.slot < last.get(section, 0):
                key, next_slot = Key(section, next_slot), next_slot + 1
            elements[key], last[section] = data, key.slot
        return Document(elements, next_slot)

    def checked(self) -> "Document":
        """Return the document normalised as its file would be, or raise `InputError` if invalid."""
        few = self.project.model_copy(update=dict.fromkeys(_NUMEROUS, ()))
        keys = [SETTINGS, *(k for s in SECTIONS if s not in _NUMEROUS for k, _ in self.section(s))]
        elements = {**self.elements, **dict(zip(keys, (d for _, d in _split(few)), strict=True))}
        for key, (data, model) in self.models.items():
            if self._model_or_data(key, data) is data:
                elements[key] = model.model_dump(mode="json", exclude_defaults=True)
        document = Document(elements, self.next_slot)
        vars(document)["project"] = self.project  # the same, so it need not be parsed again
        return document

    def changes_to(self, other: "Document") -> list[Change]:
        """Return the changes that turn this document into another."""
        before, after = self.elements, other.elements
        keys = [
            *(key for key, data in before.items() if after.get(key) is not data),
            *(key for key in after if key not in before),
        ]
        changes = (Change(key, before.get(key), after.get(key)) for key in keys)
        return [change for change in changes if change.before != change.after]

    def fields_changed_in(self, other: "Document") -> set[tuple[str, str]]:
        """Return the section and the key of each field that differs in another document."""
        return {
            (change.key.section, name)
            for change in self.changes_to(other)
            for before, after in [(change.before or {}, change.after or {})]
            for name in before | after
            if before.get(name) != after.get(name)
        }

    @cached_property
    def _sections(self) -> dict[str, list[tuple[Key, Data]]]:
        sections: dict[str, list[tuple[Key, Data]]] = {}
        for item in sorted(self.elements.items(), key=lambda item: item[0].slot):
            sections.setdefault(item[0].section, []).append(item)
        return sections

    @cached_property
    def _keys_by_id(self) -> dict[tuple[str, str], Key]:
        elements = self.elements.items()
        return {(key.section, data["id"]): key for key, data in elements if key != SETTINGS}

    def _model_or_data(self, key: Key, data: Data) -> Model | Data:
        known = self.parsed.get(key)
        return known[1] if known and known[0] is data else data

    def _to_data(self, element: Callable[[Key, Data], Any]) -> Data:
        data = {name: [element(*item) for item in self.section(name)] for name in SECTIONS}
        materials: Data = {}
        for material in data["materials"]:
            if material["id"] in materials:
                raise InputError(problem_at(("materials", material["id"]), DUPLICATE, None))
            materials[material["id"]] = {k: v for k, v in material.items() if k != "id"}
        return {**self.elements[SETTINGS], **data, "materials": materials}


def _split(project: Project) -> Iterator[tuple[str, Data]]:
    data: Data = {
        "format": 1,
        **project.contents(),
    }  # the real format is set when a file is written
    data["materials"] = [{"id": key, **material} for key, material in data["materials"].items()]
    # These are always present, so that two people's first changes to them merge field by field.
    data.setdefault("hydraulics", {})
    data.setdefault("costs", {})
    data.setdefault("title_page", {})
    data.pop("images", None)  # too large for a history, and stored apart
    yield SETTINGS.section, {key: value for key, value in data.items() if key not in SECTIONS}
    for section in SECTIONS:
        for element in data.get(section, ()):
            yield section, element


@cache
def _defaults_of(model: type[Model], exclude: tuple[str, ...] = ()) -> Data:
    """Return the defaults that a model declares, as a file would write them."""
    return {
        key: to_jsonable_python(declared.default)
        for key, declared in fields_of(model).items()
        if declared.default is not None and key not in exclude
    }


_DEFAULTS: dict[str, Data] = {
    "project": {
        "isolation": "every_pipe",
        "valve": published.NETWORK_VALVE.model_dump(exclude_none=True),
        "period_h": DEFAULT_PERIOD_H,
        "assumed": [],
    },
    # Only the drawing sets the last two, so no table or history shows their defaults.
    "pipes": _defaults_of(Pipe, exclude=("vertices", "length_is_drawn")),
    "rules": _defaults_of(Rule),
    "nodes": _defaults_of(Node),
    "materials": _defaults_of(Material, exclude=("sizes",)),
    "sources": _defaults_of(Supplier),
}
_MODELS_BY_KIND: dict[tuple[str, object], type[Model]] = {
    ("links", "pump"): Pump,
    ("links", "valve"): IsolatingValve,
    ("links", "control_valve"): ControlValve,
    ("facilities", "tower"): Tower,
}
_EQUIPMENT = {
    kind: element.model_dump(exclude_none=True)
    for kind, element in published.STATION_EQUIPMENT.items()
}
_HYDRAULICS = Hydraulics().model_dump(mode="json", exclude_none=True)
_SIMULATION = SimulationSettings().model_dump(mode="json", exclude_none=True)
_COSTS = Costs().model_dump(exclude_none=True)


def with_defaults(section: str, data: Data) -> Data:
    """Return an element as its user sees it: with the defaults of its absent keys filled in."""
    data = data | {k: v for k, v in _DEFAULTS.get(section, {}).items() if k not in data}
    if model := _MODELS_BY_KIND.get((section, data.get("kind"))):
        data = data | {k: v for k, v in _defaults_of(model).items() if k not in data}
    if "scheme" in data:
        data["equipment"] = _EQUIPMENT | data.get("equipment", {})
    if section == SETTINGS.section:
        data["hydraulics"] = _HYDRAULICS | data.get("hydraulics", {})
        data["simulation"] = simulation = _SIMULATION | data.get("simulation", {})
        simulation["convergence"] = _SIMULATION["convergence"] | simulation["convergence"]
        if fire := data.get("fire"):
            data["fire"] = _defaults_of(Fire) | fire
        data["costs"] = _COSTS | data.get("costs", {})
    if section == "materials" and (kind := kind_by_name(data.get("id", ""))):
        data.setdefault("kind", kind)  # so an edit records it, and renaming does not change it
    return data


def value_at(data: Any, path: Location) -> Any:
    """Return the value at a path in JSON data, or None if there is none."""
    for step in path:
        data = child(data, step)
    return data


def fingerprint(data: Any, path: Location) -> str:
    """Hash the value that a user saw at a path, so that an edit of a stale value can be detected.

    The lengths of the lists on the way count too: once a list changes, a position means another
    item.
    """
    seen = []
    for step in path:
        if isinstance(data, list):
            seen.append(len(data))
        data = child(data, step)
    written = json.dumps([seen, data], sort_keys=True)
    return hashlib.blake2s(written.encode(), digest_size=8).hexdigest()
