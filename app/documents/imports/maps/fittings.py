"""Put a map's points into the pipes that they lie on: as tees, as valves, or as pumps."""

import re
from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from typing import NamedTuple

from app.common.i18n import Text
from app.documents.imports.assumptions import Structures
from app.documents.imports.maps.features import Shape
from app.documents.imports.reading import Reading
from app.model.editing.document import Data, Key
from app.model.editing.draft import Draft
from app.model.editing.lengths import points_in
from app.model.geometry import Point
from app.model.nodes_and_pipes import Pipe
from app.model.reshaping import PipeCutter, free_id

_SAME_M = 1e-3
_OF_ANY_LINK = ("id", "kind", "from", "to", "valves", "closed")
_OF_A_KIND = {"pump": ("power_kw",), "control_valve": ("setting",), "valve": ()}


class _Hit(NamedTuple):
    """The point of a pipe that is nearest to something, and the end that it is at, if any."""

    distance_m: float
    pipe: Key
    share: float
    end: str | None


class _Cut(NamedTuple):
    """A cut to make in a pipe: at a node that exists, or else at a new one that has a valve."""

    share: float
    node: str | None = None
    is_closed: bool = False


class _PipeFinder:
    """An index of a draft's pipes by their places on the plan."""

    def __init__(self, draft: Draft, reach_m: float) -> None:
        import shapely

        self.points, self._reach_m = points_in(draft.elements), reach_m
        drawn = [
            (k, p) for k, p in draft.section("pipes") if self.points.keys() >= {p["from"], p["to"]}
        ]
        self._keys = [key for key, _ in drawn]
        self._lines = [
            shapely.LineString(
                [self.points[p["from"]], *p.get("vertices", ()), self.points[p["to"]]]
            )
            for _, p in drawn
        ]
        self._tree = shapely.STRtree(self._lines)

    def near(self, point: Point) -> list[_Hit]:
        """Return the pipes within reach of a point, the nearest first."""
        import shapely

        place, hits = shapely.Point(point), []
        for index in self._tree.query(place, "dwithin", self._reach_m + 1e-9).tolist():
            line = self._lines[index]
            along_m = line.project(place)
            left_m, end = min((along_m, "from"), (line.length - along_m, "to"))
            at_end = end if left_m <= max(self._reach_m, _SAME_M) else None
            hits.append(
                _Hit(line.distance(place), self._keys[index], along_m / (line.length or 1), at_end)
            )
        return sorted(hits, key=lambda hit: (round(hit.distance_m, 3), hit.pipe))


def link_of(fields: Data) -> Data:
    """Return the fields of a feature that a link of its kind has."""
    link = {
        key: fields[key] for key in (*_OF_ANY_LINK, *_OF_A_KIND[fields["kind"]]) if key in fields
    }
    if link["kind"] == "control_valve" and re.fullmatch(
        "PRV|PSV|PBV|FCV|GPV", control := str(fields.get("type")).upper()
    ):
        link["control"] = control
    return link


def join_to_pipes(
    reading: Reading,
    nodes: Sequence[str],
    used: Collection[str],
    former: Collection[Key],
    reach_m: float,
) -> set[str]:
    """Cut the pipes at new nodes that lie on them, and return those nodes.

    A node that is `used` by the new lines can only have missed the project's `former` pipes.
    """
    if not (nodes := [node for node in nodes if former or node not in used]):
        return set()
    finder = _PipeFinder(reading.draft, reach_m)
    cuts: defaultdict[Key, list[_Cut]] = defaultdict(list)
    for node in filter(finder.points.__contains__, nodes):
        hits = (hit for hit in finder.near(finder.points[node]) if not hit.end)
        if hit := next((hit for hit in hits if hit.pipe in former or node not in used), None):
            cuts[hit.pipe].append(_Cut(hit.share, node))
    return _cut(reading.draft, cuts)


def put_valves(reading: Reading, valves: Sequence[Shape], reach_m: float) -> None:
    """Put each valve on the pipe that it lies on: at the pipe's end, or at a cut in it."""
    if not valves:
        return
    draft, finder = reading.draft, _PipeFinder(reading.draft, reach_m)
    cuts: defaultdict[Key, list[_Cut]] = defaultdict(list)
    for valve in valves:
        hits, is_closed = finder.near(valve.line[0]), bool(valve.fields.get("closed"))
        tied = [hit for hit in hits if hit.distance_m < hits[0].distance_m + _SAME_M]
        if not 0 < len(tied) < 3:
            what = (
                Text("Valves at a junction, where it is not known which pipe they shut: {items}.")
                if tied
                else Text("Valves that lie on no line: {items}.")
            )
            reading.leave_out(
                valve.layer.location, what, valve.fields.get("id") or valve.feature.location
            )
            continue
        reading.has_valve_table = True
        _, key, share, end = tied[0]
        if end is None:
            cuts[key].append(_Cut(share, None, is_closed))
        else:
            pipe = draft.get(key)
            draft.put(
                key,
                pipe
                | {"valves": sorted({*pipe["valves"], end}), "closed": pipe["closed"] or is_closed},
            )
    _cut(draft, cuts)


def put_in_line(reading: Reading, devices: Mapping[str, Shape]) -> None:
    """Turn each node that is a pump or a control valve into a link, facing as its pipes do."""
    draft, structures = reading.draft, Structures(reading)
    arriving: defaultdict[str, list[Key]] = defaultdict(list)
    leaving: defaultdict[str, list[Key]] = defaultdict(list)
    for key, pipe in draft.section("pipes") if devices else ():
        arriving[pipe["to"]].append(key)
        leaving[pipe["from"]].append(key)
    nodes, edges = (
        {data["id"]: data for _, data in draft.section("nodes")},
        draft.ids("pipes") | draft.ids("links"),
    )
    for node, shape in devices.items():
        if (len(arriving[node]), len(leaving[node])) != (1, 1):
            what = Text(
                "Pumps and control valves that do not have one pipe drawn to them and one from"
                " them, and are only nodes: {items}."
            )
            reading.leave_out(shape.layer.location, what, node)
            continue
        outlet = free_id(node[:70], nodes)
        nodes[outlet] = {k: v for k, v in nodes[node].items() if k in ("x", "y", "elevation_m")} | {
            "id": outlet
        }
        draft.add("nodes", nodes[outlet])
        draft.put(leaving[node][0], draft.get(leaving[node][0]) | {"from": outlet})
        edges.add(name := free_id(node[:70], edges))
        with reading.at(shape.feature.location):
            structures.add_link(link_of(shape.fields | {"id": name, "from": node, "to": outlet}))


def _cut(draft: Draft, cuts: Mapping[Key, Sequence[_Cut]]) -> set[str]:
    """Cut pipes into parts that are numbered after them, and return the nodes between the parts."""
    if not cuts:
        return set()
    cutter, taken = PipeCutter(draft.document().project), draft.ids("pipes") | draft.ids("links")
    joints = set()
    for key, wanted in cuts.items():
        rest = whole = Pipe.model_validate(draft.get(key))
        parts: list[Pipe] = []
        for share, node, is_closed in sorted(wanted, key=lambda cut: cut.share):
            offset_m = round(share * whole.length_m - (whole.length_m - rest.length_m), 3)
            if not 0 < offset_m < rest.length_m:
                continue
            first, new, rest = cutter.cut(rest, offset_m)
            if node is None:
                draft.add("nodes", new.model_dump(mode="json", exclude_defaults=True))
                first = first.model_copy(
                    update={"valves": (*first.valves, "to"), "closed": first.closed or is_closed}
                )
            joints.add(joint := node or new.id)
            parts.append(first.model_copy(update={"end": joint}))
            rest = rest.model_copy(update={"start": joint})
        for number, part in enumerate((*parts, rest)):
            taken.add(name := free_id(whole.id[:70], taken) if number else whole.id)
            data = part.model_dump(mode="json", exclude_defaults=True) | {"id": name}
            if number:
                draft.add("pipes", data)
            else:
                draft.put(key, data)
    return joints
