"""Make the edits that a user asks for. Each changes a draft; `revise` then checks the whole."""

from collections.abc import Callable, Container, Iterable, Set
from typing import Any, Literal

from pydantic import TypeAdapter, ValidationError

from app.common.errors import ConflictError, InputError, Location, Problem
from app.common.i18n import Listing, Text
from app.model.base import Id, Model
from app.model.checks import DUPLICATE
from app.model.editing.document import Data, Key, fingerprint, value_at
from app.model.editing.draft import Draft
from app.model.editing.lengths import points_in, with_length
from app.model.editing.schemes import without_block
from app.model.editing.wording import shown, unit_at
from app.model.field_errors import fault_of
from app.model.glossary import child, element_name, field_name
from app.model.project import Project
from app.model.pumping import nominal_point
from app.model.reshaping import free_id, name_after_ends, no_such

# For each section, the fields of other sections that hold its elements' ids: one, or a list.
_REFERENCES: dict[str, tuple[tuple[str, str], ...]] = {
    "nodes": (
        *((section, end) for section in ("pipes", "links") for end in ("from", "to")),
        ("sources", "node"),
        ("facilities", "node"),
        ("consumers", "node"),
    ),
    "materials": (("pipes", "material"), ("cooling_elements", "material")),
    "cooling_elements": (("circuits", "elements"),),
}


class StaleEditError(ConflictError):
    """A conflict in which a field has changed since the user saw it.

    It carries the current value, so that the user can choose between that and their own.
    """

    def __init__(self, key: Key, path: Location, data: Data) -> None:
        name = element_name(key.section, data.get("id"))
        subject = Listing([name, *field_name(path, data).items])
        super().__init__(Text("{subject}: someone has just changed this.", subject=subject))
        self.value = value_at(data, path)
        self.shown = shown(path, self.value)
        self.unit = unit_at(path)
        self.fingerprint = fingerprint(data, path)


def require_unchanged(draft: Draft, key: Key, path: Location, seen: str) -> None:
    """Raise `StaleEditError` unless a field still has the fingerprint that the user saw."""
    data = draft.get(key)
    if fingerprint(data, path) != seen:
        raise StaleEditError(key, path, data)


def set_field(draft: Draft, key: Key, path: Location, value: Any) -> None:
    """Set a value; None clears a field, or takes an item out of its list."""
    if path == ("id",):
        rename(draft, key, value)
        return
    data = draft.get(key)
    match path, value:
        case ("scheme", "blocks", int(index)), None:
            path, value = path[:2], without_block(value_at(data, path[:2]) or (), index + 1)
    changed = _with_value(data, path, value)
    if path == ("pump_name",) and (nominal_point(value) or _has_only_its_name(data)):
        changed.pop("curve", None)  # the model then takes the new name's point, if it has one
    if key.section == "pipes" and path in (("from",), ("to",)):
        changed = renamed_after_ends(data, changed, _edge_ids(draft))
    if key.section == "pipes" and path == ("length_m",):
        changed = with_length(changed, value, points_in(draft.elements))
    draft.put(key, changed)


class NewFields(Model):
    """New values for some fields of a source, a facility or a link. A null clears its field."""

    section: Literal["sources", "facilities", "links"]
    id: Id
    fields: dict[str, Any]


def set_fields(draft: Draft, changes: Iterable[NewFields]) -> None:
    """Set the fields of several elements, as one edit."""
    for change in changes:
        keys = (
            k
            for k, d in draft.elements.items()
            if (k.section, d.get("id")) == (change.section, change.id)
        )
        if (key := next(keys, None)) is None:
            raise InputError(no_such(change.section, change.id))
        for name, value in change.fields.items():
            set_field(draft, key, (name,), value)


def _has_only_its_name(pump: Data) -> bool:
    return [*map(tuple, pump.get("curve", ()))] == [nominal_point(pump.get("pump_name"))]


def append_item(draft: Draft, key: Key, path: Location, item: Any) -> None:
    """Add an item to the end of the list at a path in an element."""
    items = value_at(draft.get(key), path) or []
    if not isinstance(items, list):
        raise InputError(NO_SUCH_FIELD)
    set_field(draft, key, path, [*items, item])


def move_up(draft: Draft, key: Key, path: Location) -> None:
    """Swap an item of a list with the one before it."""
    items, index = value_at(draft.get(key), path[:-1]), path[-1] if path else None
    if not (isinstance(items, list) and isinstance(index, int) and 0 < index < len(items)):
        raise InputError(NO_SUCH_FIELD)
    swapped = [*items[: index - 1], items[index], items[index - 1], *items[index + 1 :]]
    set_field(draft, key, path[:-1], swapped)


def rename(draft: Draft, key: Key, new_id: Any) -> None:
    """Change an element's id, and every reference to it."""
    data = draft.get(key)
    if new_id == data.get("id"):
        return
    new_id = _valid_new_id(draft, key.section, new_id)
    draft.put(key, data | {"id": new_id})
    replace_references(draft, key.section, data.get("id"), new_id)


def replace_references(draft: Draft, section: str, old_id: object, new_id: str) -> None:
    """Make every reference to one element refer to another."""
    for holder, field in _references_to(draft, section, {old_id}):
        held = draft.get(holder)[field]
        renamed = [new_id if item == old_id else item for item in _as_list(held)]
        set_field(draft, holder, (field,), renamed if isinstance(held, list) else new_id)


def remove(draft: Draft, key: Key) -> None:
    """Delete an element, take it out of the lists that hold it, and delete what depends on it.

    A material that is in use is refused instead.
    """
    element_id = draft.get(key).get("id")
    if element_id is None:
        raise InputError(NO_SUCH_FIELD)
    references = _references_to(draft, key.section, {element_id})
    if key.section == "materials" and references:
        raise InputError(
            Text(
                "Material {id} is used by these pipes: {pipes}. Give them another one first.",
                id=element_id,
                pipes=Listing([draft.get(holder)["id"] for holder, _ in references]),
            )
        )
    for holder, field in references:
        if rest := [item for item in _as_list(draft.get(holder)[field]) if item != element_id]:
            set_field(draft, holder, (field,), rest)
        else:
            remove(draft, holder)
    draft.put(key, None)


def remove_all(draft: Draft, keys: Iterable[Key]) -> None:
    """Delete pipes and nodes, and all that is at those nodes, in one pass."""
    to_delete = {key for key in keys if key in draft.elements}
    nodes = {draft.get(key)["id"] for key in to_delete if key.section == "nodes"}
    for key in to_delete.union(holder for holder, _ in _references_to(draft, "nodes", nodes)):
        draft.put(key, None)


def add_element(draft: Draft, section: str, data: Data) -> None:
    """Add an element to a section, or raise `InputError` if its id is invalid or taken."""
    draft.add(section, data | {"id": _valid_new_id(draft, section, data.get("id"))})


def add_node_if_new(draft: Draft, node: str, field: str) -> None:
    """Add a node unless it exists. `field` is the form's field to blame for an invalid id."""
    if node not in draft.ids("nodes"):
        draft.add("nodes", {"id": _valid_id(node, field)})


def add_pipe(draft: Draft, data: Data) -> None:
    """Add a pipe, named after its ends, and those of its ends that are new."""
    for end in ("from", "to"):
        add_node_if_new(draft, data[end], end)
    pipe = with_length(data, data.get("length_m"), points_in(draft.elements))
    draft.add("pipes", {"id": free_id(_name_after_ends(data), _edge_ids(draft))} | pipe)


def reshape(draft: Draft, change: Callable[[Project], Project]) -> None:
    """Apply to a draft the changes that a function makes to the whole project."""
    document = draft.document()
    draft.merge(document.changes_to(document.replaced_by(change(document.project))))


NO_SUCH_FIELD = Text("There is no such field. Reload the page.")


def _edge_ids(draft: Draft) -> set[str]:
    return draft.ids("pipes") | draft.ids("links")


def _name_after_ends(pipe: Data) -> str:
    return name_after_ends(pipe.get("from"), pipe.get("to"))


def renamed_after_ends(before: Data, after: Data, taken: Container[str]) -> Data:
    """Return a changed pipe renamed after its ends, if it was named so and the name is free.

    A pipe called "4-10" must not keep that name once it joins other nodes.
    """
    name = _name_after_ends(after)
    follows_ends = before["id"] == _name_after_ends(before)
    return after | {"id": name} if follows_ends and name not in taken else after


def _references_to(draft: Draft, section: str, ids: Set[object]) -> list[tuple[Key, str]]:
    return [
        (key, field)
        for holders, field in _REFERENCES.get(section, ())
        for key, data in draft.section(holders)
        if not ids.isdisjoint(_as_list(data.get(field)))
    ]


def _as_list(held: Any) -> list[Any]:
    return held if isinstance(held, list) else [held]


def _valid_new_id(draft: Draft, section: str, new_id: Any) -> str:
    valid = _valid_id(new_id, "id")
    if valid in draft.ids(section):
        message = Text("{subject}: {fault}.", subject=element_name(section, valid), fault=DUPLICATE)
        raise InputError(Problem(message, ("id",)))
    return valid


def _valid_id(value: Any, field: str) -> str:
    try:
        return TypeAdapter[str](Id).validate_python(value)
    except ValidationError as error:
        message = Text("The label {fault}.", fault=fault_of(error.errors()[0]))
        raise InputError(Problem(message, (field,))) from None


def _with_value(container: Any, path: Location, value: Any) -> Any:
    if not path:
        raise InputError(NO_SUCH_FIELD)
    step, rest = path[0], path[1:]
    if rest:
        value = _with_value(child(container, step), rest, value)
    if isinstance(container, dict) and isinstance(step, str):
        return {k: v for k, v in (container | {step: value}).items() if v is not None}
    if isinstance(container, list) and isinstance(step, int) and 0 <= step < len(container):
        return [*container[:step], *([] if value is None else [value]), *container[step + 1 :]]
    raise InputError(NO_SUCH_FIELD)
