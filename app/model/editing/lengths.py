"""Keep drawn pipe lengths in step with the plan. Dragging never changes a typed length."""

from collections.abc import Mapping

from app.model.editing.document import Change, Data, Document, Key
from app.model.geometry import Point, length_of

_MIN_LENGTH_M = 0.1

Points = Mapping[str, Point]


def drawn_length_m(pipe: Data, points: Points) -> float | None:
    """Return a pipe's length on the plan, to 0.1 m, or None if an end has no coordinates."""
    if pipe.get("from") not in points or pipe.get("to") not in points:
        return None
    line = [points[pipe["from"]], *pipe.get("vertices", ()), points[pipe["to"]]]
    return max(round(length_of(line), 1), _MIN_LENGTH_M)


def points_in(elements: Mapping[Key, Data]) -> dict[str, Point]:
    """Return the point of each node that has coordinates, by the node's id."""
    return {
        data["id"]: (data["x"], data["y"])
        for key, data in elements.items()
        if key.section == "nodes" and None not in (data.get("x"), data.get("y"))
    }


def with_length(pipe: Data, typed_m: object, points: Points) -> Data:
    """Return a pipe with a typed length, which is fixed, or else with its drawn length, if any."""
    length_m = drawn_length_m(pipe, points) if typed_m is None else typed_m
    return pipe | {"length_m": length_m, "length_is_drawn": typed_m is None}


def without_redrawn_length(change: Change, current: Data | None) -> tuple[Data | None, Data | None]:
    """Return a change's before and after, leaving out a drawn length that has changed since.

    A drawn length that both sides have changed is no conflict: it will be measured again.
    """
    before, after = change.before, change.after
    if not (before and after and current) or before.get("length_m") == current.get("length_m"):
        return before, after
    if not all(pipe.get("length_is_drawn") for pipe in (before, after, current)):
        return before, after
    return before, after | {"length_m": before["length_m"]}


def update_drawn_lengths(before: Document, after: Document) -> Document:
    """Return the edited document with its drawn lengths measured again.

    A length that was changed while its line was not has been typed, and stops following the plan.
    """
    drawn = [(key, data) for key, data in after.elements.items() if data.get("length_is_drawn")]
    if not drawn:
        return after
    old_points, new_points = points_in(before.elements), points_in(after.elements)
    changed: dict[Key, Data] = {}
    for key, pipe in drawn:
        old = before.elements.get(key, {})
        length_m = drawn_length_m(pipe, new_points)
        if length_m in (None, pipe["length_m"]):
            continue
        if not old.get("length_is_drawn") or length_m != drawn_length_m(old, old_points):
            changed[key] = pipe | {"length_m": length_m}
        elif pipe["length_m"] != old["length_m"]:
            changed[key] = pipe | {"length_is_drawn": False}
    if not changed:
        return after
    return Document({**after.elements, **changed}, after.next_slot, after.models).checked()
