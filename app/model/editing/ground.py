"""Forget the ground that was derived for a place which a node or a pipe has since left."""

import math

from app.model.editing.document import SETTINGS, Data, Document, Key
from app.model.editing.lengths import Points, points_in

_NEAR_M = 10.0  # a nudge this small keeps them, since a terrain model is seldom finer


def drop_outdated_ground(before: Document, after: Document) -> Document:
    """Return the edited document without derived levels of what the edit has moved away."""
    touched = [
        (key, old, data)
        for key, data in after.elements.items()
        if ("ground" in data or "derived_elevation_m" in data) and (old := before.elements.get(key))
    ]
    systems = [document.elements[SETTINGS].get("coordinate_system") for document in (before, after)]
    if not touched or systems[0] != systems[1]:
        return after
    old_points, new_points = points_in(before.elements), points_in(after.elements)
    changed: dict[Key, Data] = {}
    for key, old, data in touched:
        stale: tuple[str, ...]
        if "ground" in data:
            stale = ("ground",) if old.get("ground") == data["ground"] else ()
        else:
            is_derived = (
                old.get("elevation_m") == data.get("elevation_m") == data["derived_elevation_m"]
            )
            stale = ("elevation_m", "derived_elevation_m") if is_derived else ()
        if stale and _has_moved(_shape(old, old_points), _shape(data, new_points)):
            changed[key] = {field: value for field, value in data.items() if field not in stale}
    if not changed:
        return after
    return Document({**after.elements, **changed}, after.next_slot, after.models).checked()


def _shape(element: Data, points: Points) -> list[list[float]]:
    """Return the point of a node, or the points of a pipe. It is empty if not on the plan."""
    ends = [element["from"], element["to"]] if "from" in element else [element["id"]]
    if not all(end in points for end in ends):
        return []
    return [[*points[ends[0]]], *element.get("vertices", ()), [*points[ends[-1]]]]


def _has_moved(old: list[list[float]], new: list[list[float]]) -> bool:
    return bool(old and new) and (len(old) != len(new) or max(map(math.dist, old, new)) > _NEAR_M)
