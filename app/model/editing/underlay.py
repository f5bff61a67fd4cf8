"""Lay a scanned plan under the network, and bring it to scale."""

import math
from collections.abc import Iterable, Sequence

from app.common.errors import InputError, Problem
from app.common.i18n import Text
from app.model.editing.document import SETTINGS, Data
from app.model.editing.draft import Draft
from app.model.editing.drawing import coordinates
from app.model.editing.operations import set_field
from app.model.geometry import Point, rounded


def lay(draft: Draft, picture: Data, points: Iterable[Point]) -> None:
    """Set a picture as the project's underlay.

    A first one covers what is drawn. A later one takes the width and position of the last.
    """
    settings = draft.get(SETTINGS)
    if old := settings.get("underlay"):
        pixel_m = old["pixel_m"] * old["width_px"] / picture["width_px"]
        is_alike = math.isclose(
            *(p["height_px"] / p["width_px"] for p in (old, picture)), rel_tol=0.01
        )
        laid = old | {"pixel_m": pixel_m, "is_scaled": old["is_scaled"] and is_alike}
    else:
        xs, ys = zip(*(list(points) or [(0.0, 0.0)]), strict=True)
        sides = ((xs, picture["width_px"]), (ys, picture["height_px"]))
        pixel_m = max((max(axis) - min(axis)) / pixels for axis, pixels in sides) or 1.0
        laid = {"x": min(xs), "y": min(ys), "pixel_m": pixel_m, "is_scaled": False}
    draft.put(SETTINGS, settings | {"underlay": {"opacity_percent": 60} | laid | picture})


def scale(draft: Draft, one: Point, other: Point, distance_m: float, *, with_network: bool) -> None:
    """Stretch the underlay about the point `one`, so that `other` is `distance_m` from it.

    With `with_network`, the nodes and bends that were traced over it are stretched too.
    """
    if math.dist(one, other) < 1e-6 or distance_m <= 0:
        message = Text("Pick two different points, and give a distance greater than 0.")
        raise InputError(Problem(message, ("distance_m",)))
    factor = distance_m / math.dist(one, other)

    def stretched(point: Sequence[float]) -> Point:
        return rounded(
            (one[0] + (point[0] - one[0]) * factor, one[1] + (point[1] - one[1]) * factor)
        )

    underlay = _underlay(draft)
    corner = coordinates(stretched((underlay["x"], underlay["y"])))
    scaled = underlay | corner | {"pixel_m": underlay["pixel_m"] * factor, "is_scaled": True}
    set_field(draft, SETTINGS, ("underlay",), scaled)
    if not with_network:
        return
    for key, node in draft.section("nodes"):
        draft.put(key, node | coordinates(stretched((node["x"], node["y"]))))
    for key, pipe in draft.section("pipes"):
        draft.put(key, pipe | {"vertices": [list(stretched(b)) for b in pipe.get("vertices", ())]})


def shift(draft: Draft, shift_m: Point) -> None:
    """Move the underlay by an offset, leaving the network where it is."""
    underlay = _underlay(draft)
    corner = coordinates((underlay["x"] + shift_m[0], underlay["y"] + shift_m[1]))
    set_field(draft, SETTINGS, ("underlay",), underlay | corner)


def _underlay(draft: Draft) -> Data:
    if "underlay" not in (settings := draft.get(SETTINGS)):
        raise InputError(Text("The project has no scanned plan."))
    underlay: Data = settings["underlay"]
    return underlay
