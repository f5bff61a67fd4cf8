"""Describe changes in words, such as «Ділянка 4-10: довжина 508 → 520 м»."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from app.common.errors import Location
from app.common.i18n import Listing, Text
from app.model import coordinate_systems
from app.model.editing.document import SETTINGS, Change, Data, Document, with_defaults
from app.model.evidence import Evidence
from app.model.glossary import ASSUMED, CHOICES, FIELDS, element_name, field_name
from app.model.project import Project

_ABSENT = "—"


def _points(points: Sequence[Sequence[float]]) -> Listing:
    return Listing([Listing(point, " ") for point in points], "; ", limit=3)


_FORMATTERS: dict[str, Callable[[Any], object]] = {
    "stops": lambda stops: (
        Text("alone") if stops == "alone" else Listing([Listing(t, "·") for t in stops], " + ")
    ),
    **dict.fromkeys(("vertices", "ground"), _points),
    "coordinate_system": coordinate_systems.name_of,
    **dict.fromkeys(("curve", "efficiency_curve", "valve_curve", "volume_curve"), _points),
    "assumed": lambda kinds: Listing([ASSUMED[kind] for kind in kinds]),
    "evidence": lambda data: Evidence.model_validate(data).in_words,
    "image": lambda digest: digest[:6],
}


@dataclass(frozen=True)
class Difference:
    """One field of one element, before and after, ready to be shown."""

    element: Text
    field: Listing
    before: object
    after: object
    unit: Text | None = None
    is_addition: bool = False


def describe(changes: Sequence[Change]) -> list[Text]:
    """Return a sentence for each element that an edit touched."""
    sentences = []
    for change in _matched_by_id(changes):
        if change.before is None:
            sentences.append(Text("{element}: added", element=name_of(change)))
        elif change.after is None:
            sentences.append(Text("{element}: deleted", element=name_of(change)))
        elif fields := [_in_words(difference) for difference in differences(change)]:
            sentences.append(
                Text("{element}: {fields}", element=name_of(change), fields=Listing(fields, "; "))
            )
    return sentences


def compare(left: Project, right: Project) -> list[Difference]:
    """Return all differences between two projects, whose elements are matched by id."""
    document = Document.of(left)
    changes = _matched_by_id(document.changes_to(document.replaced_by(right)))
    return [difference for change in changes for difference in differences(change)]


def differences(change: Change) -> list[Difference]:
    """Return a difference for each changed field, or one for an added or deleted element."""
    name = name_of(change)
    if change.before is None or change.after is None:
        before, after = (Text("present") if d else _ABSENT for d in (change.before, change.after))
        return [Difference(name, Listing([]), before, after, is_addition=change.before is None)]
    old, new = (with_defaults(change.key.section, d) for d in (change.before, change.after))
    return [
        Difference(
            name,
            field_name(path, old),
            shown(path, was),
            shown(path, now),
            unit_at(path),
            was in (None, []),
        )
        for path, was, now in _changed_fields((), old, new)
    ]


def name_of(change: Change) -> Text:
    """Return the name of the element that a change touches."""
    data: Data = change.before or change.after or {}
    return element_name(change.key.section, data.get("id"))


def unit_at(path: Location) -> Text | None:
    """Return the unit of the field at a path, or None if it has none."""
    term = FIELDS.get(next((key for key in reversed(path) if isinstance(key, str)), ""))
    return term.unit if term else None


def shown(path: Location, value: Any) -> object:
    """Return a field's value as it is shown to a user."""
    for choice, label in CHOICES.get(str(path[-1]), ()) if path else ():
        if choice == value:
            return label
    match value:
        case None | []:
            return _ABSENT
        case bool():
            return Text("yes") if value else Text("no")
        case _ if path and (formatter := _FORMATTERS.get(str(path[-1]))):
            return formatter(value)
        case [*items]:
            return Listing([_item_name(item, number) for number, item in enumerate(items, 1)])
        case {"blocks": _}:
            return value.get("name") or Text("own scheme")
        case {}:
            return Text("given")
    return value


def _item_name(item: Any, number: int) -> object:
    return item.get("name", item.get("diameter_mm", number)) if isinstance(item, dict) else item


def _in_words(difference: Difference) -> Listing:
    before, after = (
        Text("not given") if value == _ABSENT else value
        for value in (difference.before, difference.after)
    )
    if difference.after == _ABSENT:
        words = [difference.field, before, difference.unit, "→", after]
    else:
        words = [difference.field, before, "→", after, difference.unit]
    return Listing([word for word in words if word is not None], " ")


def _changed_fields(path: Location, before: Any, after: Any) -> Iterator[tuple[Location, Any, Any]]:
    if before == after:
        return
    if isinstance(before, dict) and isinstance(after, dict) and path[-1:] != ("evidence",):
        for key in before | after:
            yield from _changed_fields((*path, key), before.get(key), after.get(key))
    elif are_parallel_lists(before, after):
        for index, (was, now) in enumerate(zip(before, after, strict=True)):
            yield from _changed_fields((*path, index), was, now)
    else:
        yield path, before, after


def are_parallel_lists(*values: Any) -> bool:
    """Whether these are equally long lists of objects or figures, compared item by item."""
    return all(
        isinstance(value, list)
        and len(value) == len(values[0])
        and all(isinstance(item, dict | float) for item in value)
        for value in values
    )


def _matched_by_id(changes: Sequence[Change]) -> list[Change]:
    """Join the removal and the addition by which an element moved to another place in its list."""
    added = {(c.key.section, c.after["id"]): c for c in changes if c.after and not c.before}
    matched = []
    for change in changes:
        if change.before is None:
            continue
        if change.after is None and change.key != SETTINGS:
            twin = added.pop((change.key.section, change.before["id"]), None)
            change = Change(change.key, change.before, twin.after if twin else None)
        matched.append(change)
    return [*matched, *added.values()]
