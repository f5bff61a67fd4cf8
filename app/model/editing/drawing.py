"""Make the edits that a user does by pointing at the plan."""

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from app.common.errors import InputError, Problem
from app.common.i18n import Text
from app.model.editing import operations
from app.model.editing.document import Data, Key
from app.model.editing.draft import Draft
from app.model.editing.lengths import points_in
from app.model.geometry import Point, nearest_on, rounded
from app.model.project import Project
from app.model.reshaping import next_number, with_cut


class Aim(NamedTuple):
    """The point that the user clicked. Whatever lies within `reach_m` of it counts as hit."""

    point: Point
    reach_m: float


def pin(draft: Draft, points: Mapping[str, Point]) -> None:
    """Give nodes that were laid out automatically the coordinates at which the user sees them.

    Nobody chose those coordinates, so the lengths of their pipes must not follow them.
    """
    pinned = set()
    for key, node in draft.section("nodes"):
        if "x" not in node or "y" not in node or points[node["id"]] != (node["x"], node["y"]):
            draft.put(key, node | coordinates(points[node["id"]]))
            pinned.add(node["id"])
    for key, pipe in draft.section("pipes"):
        if pipe.get("length_is_drawn") and pinned & {pipe["from"], pipe["to"]}:
            draft.put(key, pipe | {"length_is_drawn": False})


def node_at(draft: Draft, aim: Aim) -> str:
    """Return the id of the node at a click, adding one if there is none.

    A node that is added on a pipe cuts the pipe in two.
    """
    if (node := _nearest_node(draft, aim)) is not None:
        return node
    new_id = str(next_number(draft.ids("nodes")))
    if on_pipe := nearest_pipe(draft, aim):
        _cut(draft, *on_pipe)
    else:
        draft.add("nodes", {"id": new_id, **coordinates(aim.point)})
    return new_id


def draw_pipe(draft: Draft, line: Sequence[Point], reach_m: float, figures: Data) -> None:
    """Add a pipe along a line, finding or adding a node at each end. `figures` are its fields.

    A straight line along a straight pipe that is there adds nothing, so a stroke may retrace it.
    """
    start, end = (node_at(draft, Aim(point, reach_m)) for point in (line[0], line[-1]))
    bends = [list(rounded(point)) for point in line[1:-1]]
    straight = (pipe for _, pipe in draft.section("pipes") if not pipe.get("vertices"))
    if not bends and any({pipe["from"], pipe["to"]} == {start, end} for pipe in straight):
        return
    operations.add_pipe(draft, {"from": start, "to": end, "vertices": bends, **figures})


def toggle_valve(draft: Draft, aim: Aim) -> None:
    """Add or remove the valve at the nearer end of the pipe that was clicked."""
    if (on_pipe := nearest_pipe(draft, aim)) is None:
        raise InputError(Text("To place a valve, click a pipe near the end that is to have it."))
    key, share = on_pipe
    valves = {*draft.get(key)["valves"]} ^ {"from" if share < 0.5 else "to"}
    operations.set_field(draft, key, ("valves",), sorted(valves))


def set_bends(draft: Draft, key: Key, bends: Iterable[Point]) -> None:
    operations.set_field(draft, key, ("vertices",), [list(rounded(point)) for point in bends])


def move_nodes(draft: Draft, keys: Iterable[Key], shift_m: Point) -> None:
    """Move nodes by an offset. A pipe whose ends both move takes its bends along."""

    def shifted(point: Sequence[float]) -> Point:
        return rounded((point[0] + shift_m[0], point[1] + shift_m[1]))

    moved = set()
    for key in keys:
        node = draft.get(key)
        draft.put(key, node | coordinates(shifted((node["x"], node["y"]))))
        moved.add(node["id"])
    for key, pipe in draft.section("pipes"):
        if "vertices" in pipe and moved >= {pipe["from"], pipe["to"]}:
            draft.put(key, pipe | {"vertices": [list(shifted(bend)) for bend in pipe["vertices"]]})


def drop_node(draft: Draft, key: Key, aim: Aim) -> None:
    """Merge a dragged node into the node that it is dropped on, or join it to the pipe there."""
    dropped = draft.get(key)["id"]
    if (target := _nearest_node(draft, aim, exclude=dropped)) is not None:
        merge_node(draft, key, target)
    elif on_pipe := nearest_pipe(draft, aim, exclude_at=dropped):
        # The node keeps its own label, and takes the place of the one that the cut makes.
        made = str(next_number(draft.ids("nodes")))
        _cut(draft, *on_pipe)
        draft.put(key, draft.get(key) | coordinates(points_in(draft.elements)[made]))
        merge_node(draft, draft.key_of("nodes", made), dropped)
    else:
        raise InputError(Text("There is nothing there to join the node to."))


def merge_node(draft: Draft, key: Key, into: str) -> None:
    """Merge a node into another, which takes over everything that was at it.

    Their draws add up, and the pipes and links between the two are deleted.
    """
    merged = draft.get(key)
    if into == merged["id"] or into not in draft.ids("nodes"):
        message = Text("Name another node of the project, not “{id}”.", id=into)
        raise InputError(Problem(message, ("into",)))
    for edge_key, edge in (*draft.section("pipes"), *draft.section("links")):
        if {edge["from"], edge["to"]} == {merged["id"], into}:
            draft.put(edge_key, None)
    operations.replace_references(draft, "nodes", merged["id"], into)
    kept_key = draft.key_of("nodes", into)
    kept = merged | draft.get(kept_key)
    kept |= _joint_draws(draft.get(kept_key), merged)
    draft.put(kept_key, kept)
    draft.put(key, None)


def _joint_draws(kept: Data, merged: Data) -> Data:
    """Return the fields that give one node the draws of two. Only those of one pattern add up."""
    own, other = (node.get("demand_l_s") for node in (kept, merged))
    pattern, other_pattern = (node.get("demand_pattern") for node in (kept, merged))
    fields = {key: kept[key] + merged[key] for key in ("demands", "emitter_l_s")}
    if own is None:
        return fields | {"demand_l_s": other, "demand_pattern": other_pattern}
    if other and pattern != other_pattern:
        fields["demands"] += [{"flow_l_s": other, "pattern": other_pattern}]
        other = 0
    return fields | {"demand_l_s": own + (other or 0), "demand_pattern": pattern}


def split_pipe(draft: Draft, key: Key, offset_m: float) -> None:
    """Cut a pipe in two at a distance from its `from` end."""
    pipe_id = draft.get(key)["id"]

    def cut(project: Project) -> Project:
        return with_cut(project, pipe_id, offset_m)[0]

    operations.reshape(draft, cut)


def _cut(draft: Draft, key: Key, share: float) -> None:
    length_m = draft.get(key)["length_m"]
    offset_m = round(share * length_m, 1 if length_m > 10 else 6)
    split_pipe(draft, key, min(max(offset_m, length_m * 1e-4), length_m * (1 - 1e-4)))


def _nearest_node(draft: Draft, aim: Aim, exclude: str | None = None) -> str | None:
    points = points_in(draft.elements)
    near = [
        (math.dist(aim.point, point), node) for node, point in points.items() if node != exclude
    ]
    distance_m, node = min(near, default=(math.inf, None))
    return node if distance_m <= aim.reach_m else None


def nearest_pipe(draft: Draft, aim: Aim, exclude_at: str | None = None) -> tuple[Key, float] | None:
    """Return the nearest pipe within reach, and the share of its length where it is nearest."""
    points = points_in(draft.elements)
    near = [
        (*nearest_on([points[p["from"]], *p.get("vertices", ()), points[p["to"]]], aim.point), key)
        for key, p in draft.section("pipes")
        if exclude_at not in (p["from"], p["to"])
    ]
    if not near or min(near)[0] > aim.reach_m:
        return None
    _, share, key = min(near)
    return key, share


def coordinates(point: Point) -> Data:
    """Return a point as the fields `x` and `y`, rounded to a centimetre."""
    return dict(zip("xy", rounded(point), strict=True))
