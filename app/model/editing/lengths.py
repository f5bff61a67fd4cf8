"""Lengths that follow the drawing. Any other length is the user's, and no drag changes it."""

from collections.abc import Mapping

from app.model.editing.document import Change, Data, Document, Key
from app.model.geometry import Point, length_of

_MIN_M = 0.1

Points = Mapping[str, Point]


def drawn_length_m(pipe: Data, places: Points) -> float | None:
    if pipe.get("from") not in places or pipe.get("to") not in places:
        return None
    line = [places[pipe["from"]], *pipe.get("vertices", ()), places[pipe["to"]]]
    return max(round(length_of(line), 1), _MIN_M)


def points_in(elements: Mapping[Key, Data]) -> dict[str, Point]:
    return {
        data["id"]: (data["x"], data["y"])
        for key, data in elements.items()
        if key.section == "nodes" and None not in (data.get("x"), data.get("y"))
    }


def with_length(pipe: Data, typed_m: object, places: Points) -> Data:
    """A typed length is fixed. With none the length follows the drawing, if there is one."""
    length_m = drawn_length_m(pipe, places) if typed_m is None else typed_m
    return pipe | {"length_m": length_m, "length_is_drawn": typed_m is None}


def without_redrawn_length(change: Change, current: Data | None) -> tuple[Data | None, Data | None]:
    """A drawn length that both sides have changed is no conflict: it will be measured again."""
    before, after = change.before, change.after
    if not (before and after and current) or before.get("length_m") == current.get("length_m"):
        return before, after
    if not all(pipe.get("length_is_drawn") for pipe in (before, after, current)):
        return before, after
    return before, after | {"length_m": before["length_m"]}


def following_the_drawing(before: Document, after: Document) -> Document:
    """Bring drawn lengths up to date. One that was changed while its line was not, was typed."""
    drawn = [(key, data) for key, data in after.elements.items() if data.get("length_is_drawn")]
    if not drawn:
        return after
    old_places, new_places = points_in(before.elements), points_in(after.elements)
    changed: dict[Key, Data] = {}
    for key, pipe in drawn:
        old = before.elements.get(key, {})
        length_m = drawn_length_m(pipe, new_places)
        if length_m in (None, pipe["length_m"]):
            continue
        if not old.get("length_is_drawn") or length_m != drawn_length_m(old, old_places):
            changed[key] = pipe | {"length_m": length_m}
        elif pipe["length_m"] != old["length_m"]:
            changed[key] = pipe | {"length_is_drawn": False}
    return Document({**after.elements, **changed}, after.next_slot).checked() if changed else after
