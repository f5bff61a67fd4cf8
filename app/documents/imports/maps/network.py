"""Join the lines and points of all the maps and drawings of an import into one network."""

import itertools
import math
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence

from app.common.errors import InputError
from app.common.i18n import UKRAINIAN, Listing, Text
from app.common.numbers import parse_number
from app.documents.imports.assumptions import ImportedPipes, Structures
from app.documents.imports.maps import fittings
from app.documents.imports.maps.features import Shape
from app.documents.imports.maps.layers import leave_out_value
from app.documents.imports.maps.tracing import Piece, Tracer, points_of_named_ends
from app.documents.imports.nodes import ImportedNodes
from app.documents.imports.reading import Reading
from app.model.editing.document import Data
from app.model.editing.lengths import points_in
from app.model.geometry import Point, length_of
from app.model.glossary import KINDS
from app.model.reshaping import free_id, name_after_ends, next_number

_SNAP_M = "0.5"
_MISPLACED_M = 2.0
_ESSENTIAL = ("id", "from", "to", "length_m", "x", "y")


def take_network(reading: Reading) -> None:
    """Add the import's shapes to its draft, as nodes, pipes, links and valves."""
    if reading.shapes:
        _Network(reading).take(reading.shapes)


def _has_ends(shape: Shape) -> bool:
    return shape.fields.keys() >= {"from", "to"}


def _is_link(shape: Shape) -> bool:
    return shape.fields.get("kind") in KINDS["links"]


def _is_at_an_end(point: Shape, ends: Mapping[str, Point]) -> bool:
    """Whether a point has the label of a line's named end, and lies there."""
    end = ends.get(point.fields.get("id", ""))
    return end is not None and math.dist(end, point.line[0]) <= _MISPLACED_M


class _Network:
    """A builder that joins shapes into a network in the draft."""

    def __init__(self, reading: Reading) -> None:
        self.reading = reading
        self.known = points_in(reading.draft.elements)
        self.nodes: dict[str, tuple[Shape, Data]] = {}
        self.labels: Counter[str] = Counter()
        pipes = [pipe for _, pipe in reading.draft.section("pipes")]
        self.former_ends = {pipe["id"]: {pipe["from"], pipe["to"]} for pipe in pipes}
        self.former_lines = [
            [self.known[p["from"]], *map(tuple, p["vertices"]), self.known[p["to"]]]
            for p in pipes
            if p.get("vertices") and self.known.keys() >= {p["from"], p["to"]}
        ]

    def take(self, shapes: Sequence[Shape]) -> None:
        """Join the lines at nodes, and store the nodes, pipes and links."""
        draft = self.reading.draft
        named = [s.fields[key] for s in shapes for key in ("id", "from", "to") if key in s.fields]
        self.numbers = map(str, itertools.count(next_number([*draft.ids("nodes"), *named])))
        lines = [s for s in shapes if len(s.line) > 1 or (_is_link(s) and _has_ends(s))]
        points = [s for s in shapes if len(s.line) == 1 and not (_is_link(s) and _has_ends(s))]
        ends = points_of_named_ends(
            [(s.line, (s.fields["from"], s.fields["to"])) for s in lines if _has_ends(s)]
        )
        is_exact = all(map(_has_ends, lines)) and all(
            s.layer.is_ours or _is_at_an_end(s, ends) for s in points
        )
        snap_m = 0.0 if is_exact else self._snap_m()
        valves = [s for s in points if s.fields.get("kind") == "valve"]
        at_nodes = [s for s in points if s.fields.get("kind") != "valve" or _is_at_an_end(s, ends)]
        placed = dict(self._points(at_nodes, ends | self.known, snap_m))
        tracer = Tracer(
            self.known
            | placed
            | {n: p for n, p in ends.items() if n not in placed and n not in self.known},
            snap_m,
            self.numbers.__next__,
        )
        edges = list(self._edges(tracer, lines))
        former = {key for key, _ in draft.section("pipes")}
        used = {edge[end] for _, edge in edges for end in ("from", "to")}
        self._store_nodes(tracer, used)
        self._store_edges(edges)
        self.reading.halt_if_blocked()
        if not is_exact:
            added = [node for node in tracer.points if node not in self.known]
            used |= fittings.join_to_pipes(self.reading, added, used, former, snap_m)
        if edges or former:
            self._about_loose_points(
                [node for node in placed if node not in used and node not in self.known]
            )
        fittings.put_in_line(
            self.reading,
            {
                n: s
                for n, (s, _) in self.nodes.items()
                if _is_link(s) and s.fields["kind"] != "valve" and len(s.line) == 1
            },
        )
        fittings.put_valves(self.reading, valves, max(snap_m, 0.01))

    def _snap_m(self) -> float:
        text = Text("Ends that lie within so many metres are joined")
        snap_m = parse_number(self.reading.ask_or_halt("snap", "", text, {}, _SNAP_M), UKRAINIAN)
        if not 0 <= snap_m <= 100:
            raise InputError(Text("The distance for joining ends must be from 0 to 100 m."))
        return snap_m

    def _points(
        self, points: Sequence[Shape], present: dict[str, Point], snap_m: float
    ) -> Iterator[tuple[str, Point]]:
        """Record each point as a node, and yield its id and its point.

        One whose label names no node that is `present` is the node at its place, if there is one.
        """
        same = [self._is_same_node(shape, present) for shape in points]
        claimed = {
            s.fields["id"]: s.line[0] for s, is_same in zip(points, same, strict=True) if is_same
        }
        places = Tracer(present | claimed, snap_m, str)
        for shape, is_same in zip(points, same, strict=True):
            fields = {k: v for k, v in shape.fields.items() if not k.endswith("_deg")}
            label, [point] = fields.get("id"), shape.line
            there = None if shape.layer.is_ours or is_same else places.node_near(point)
            is_marker = fields.get("kind", "node") != "node"
            if (
                fields.get("kind") in ("well", "source")
                and not shape.layer.is_read
                and fields.pop("demand_l_s", None)
            ):
                self._leave_out(shape, Text("Flows at sources, which are no draws: {items}."))
            if is_same and is_marker and not shape.layer.is_ours:
                node, point = fields["id"], claimed[fields["id"]]
            elif there and (is_marker or there not in claimed):
                node, point = there, places.points[there]
            else:
                node = self._unique(shape, label, "nodes") if label else next(self.numbers)
                node = node if is_same else free_id(node, places.points)
                places.add(node, point)
            height = (
                {"elevation_m": shape.feature.heights_m[0]} if shape.feature.heights_m[0] else {}
            )
            x, y = (None, None) if shape.feature.properties.get("is_laid_out") else point
            earlier = self.nodes.get(node, (shape, {}))
            if not is_marker and "kind" in earlier[1]:
                shape, fields = earlier[0], fields | {"kind": earlier[1]["kind"]}
            elif earlier[1].get("kind") == "hydrant":
                fields["hydrant"] = True
            elif fields.get("kind") == "hydrant" and earlier[1]:
                shape, fields = earlier[0], {"hydrant": True}
            self.nodes[node] = shape, height | earlier[1] | fields | {"id": node, "x": x, "y": y}
            yield node, point

    def _is_same_node(self, point: Shape, present: Mapping[str, Point]) -> bool:
        """Whether a point is the node that its label names. Layers often number alike."""
        label = point.fields.get("id")
        if label not in present:
            return False
        if point.layer.is_ours or _is_at_an_end(point, present):
            return True
        if label in self.known:
            return self._moves_its_namesake(point)
        return point.fields.get("kind") in (None, "node")

    def _moves_its_namesake(self, shape: Shape) -> bool:
        """Ask whether features with an element's label, but elsewhere, are that element."""
        text = Text("Features with the labels of the project's elements, but in other places")
        options = {"new": Text("are new ones"), "moved": Text("move those elements")}
        guess = "moved" if shape.layer.is_ours else "new"
        return self.reading.ask("namesakes", shape.layer.location, text, options, guess) == "moved"

    def _unique(self, shape: Shape, label: str, section: str) -> str:
        """Return the label, with a number added if it has been used before.

        A map often gives one name, such as a street's, to many features.
        """
        self.labels[key := f"{section}/{label}"] += 1
        if (count := self.labels[key]) == 2:
            what = Text(
                "These labels name several features or pieces, which are numbered: {items}."
            )
            self.reading.remark(shape.layer.location, what, label)
        return label[:80] if count == 1 else f"{label[:70]} ({count})"

    def _edges(self, tracer: Tracer, lines: Sequence[Shape]) -> Iterator[tuple[Shape, Data]]:
        """Yield the edges. A line that names its nodes keeps them; the others are traced."""
        loose = []
        for shape in lines:
            ends = shape.fields.get("from", ""), shape.fields.get("to", "")
            if not _has_ends(shape):
                loose.append(shape)
            elif ends[0] == ends[1]:
                self._leave_out(shape, Text("Lines from a node to itself: {items}."))
            else:
                line = tracer.named_ends(shape.line, ends)
                gap_m = max(
                    map(math.dist, (line[0], line[-1]), map(tracer.points.__getitem__, ends))
                )
                if gap_m > _MISPLACED_M and not (shape.layer.is_ours or _is_link(shape)):
                    what = Text(
                        "These lines end away from the nodes that they name, and the names are"
                        " followed: {items}."
                    )
                    self.reading.remark(
                        shape.layer.location, what, shape.fields.get("id") or shape.feature.location
                    )
                whole = Piece(*ends, line[1:-1], length_of(line))
                if not _is_link(shape):
                    self._set_heights(ends if line[0] == shape.line[0] else ends[::-1], shape)
                yield from self._stretches(shape, [whole])
        traced = (
            tracer.pieces(
                [shape.line for shape in loose], self.reading.check_pipe_limit, self.former_lines
            )
            if loose
            else []
        )
        seen: dict[frozenset[object], list[Data]] = {}
        for shape, pieces in zip(loose, traced, strict=True):
            if not pieces:
                self._leave_out(shape, Text("Lines too short to tell their ends apart: {items}."))
                continue
            self._set_heights((pieces[0].start, pieces[-1].end), shape)
            for stretch, piece in zip(self._stretches(shape, pieces), pieces, strict=True):
                twins = seen.setdefault(frozenset((piece.start, piece.end, *piece.bends)), [])
                if not twins or self._is_a_twin(shape, twins):
                    twins.append(shape.fields)
                    yield stretch

    def _is_a_twin(self, shape: Shape, others: Sequence[Data]) -> bool:
        """Whether a line that lies on others is a pipe of its own, and not a slip of the hand."""
        guess = "twins" if shape.fields not in others else "one"
        subject = "" if guess == "twins" else shape.layer.location
        text = (
            Text("Lines that lie on others, but differ from them")
            if guess == "twins"
            else Text("Lines that lie on others just like them")
        )
        options = {"twins": Text("are pipes side by side"), "one": Text("are drawn twice")}
        if self.reading.ask("doubles", subject, text, options, guess) == "one":
            self._leave_out(shape, Text("Lines that lie on others: {items}."))
            return False
        what = Text("These lines lie on others, and are taken as second pipes: {items}.")
        self.reading.remark(
            shape.layer.location, what, shape.fields.get("id") or shape.feature.location
        )
        return True

    def _leave_out(self, shape: Shape, what: Text) -> None:
        self.reading.leave_out(shape.layer.location, what, shape.feature.location)

    def _set_heights(self, ends: Sequence[str], shape: Shape) -> None:
        for node, height_m in zip(ends, shape.feature.heights_m, strict=True):
            if height_m and node not in self.known:
                self.nodes.setdefault(node, (shape, {"id": node}))[1].setdefault(
                    "elevation_m", height_m
                )

    def _stretches(self, shape: Shape, pieces: Sequence[Piece]) -> Iterator[tuple[Shape, Data]]:
        """Yield an edge for each piece of a line.

        A stated length is shared among the pieces, and the valves stay at the line's two ends.
        """
        fields, drawn_m = shape.fields, sum(piece.length_m for piece in pieces)
        for piece in pieces:
            length_m = fields.get("length_m")
            if length_m is None or len(pieces) > 1:
                factor = length_m / drawn_m if length_m else shape.ground_m
                length_m = max(round(piece.length_m * factor, 3), 0.001)
            label = fields.get("id") or name_after_ends(piece.start, piece.end)
            tips = {"from": piece is pieces[0], "to": piece is pieces[-1]}
            label = self._unique(shape, label, "pipes")
            ends = {piece.start, piece.end}
            while self.former_ends.get(label, ends) != ends and not self._moves_its_namesake(shape):
                label = self._unique(shape, fields.get("id") or label, "pipes")
            changed = {
                "id": label,
                "from": piece.start,
                "to": piece.end,
                "length_m": length_m,
                "vertices": [list(bend) for bend in piece.bends],
            }
            if "valves" in fields:
                changed["valves"] = [end for end in fields["valves"] if tips[end]]
            yield shape, fields | changed

    def _store_nodes(self, tracer: Tracer, used: set[str]) -> None:
        sheet = ImportedNodes(self.reading)
        for node, (x, y) in tracer.points.items():
            if node in self.nodes:
                shape, fields = self.nodes[node]
                sheet.is_ours, sheet.location = shape.layer.is_read, shape.layer.location
                self._put(shape, {"x": x, "y": y, "type": None} | fields, sheet.put)
            elif node in used and node not in self.known:
                sheet.put({"id": node, "x": x, "y": y}, None)

    def _store_edges(self, edges: Sequence[tuple[Shape, Data]]) -> None:
        sheet, structures = (
            ImportedPipes(self.reading, labels_are_ids=True),
            Structures(self.reading),
        )
        for shape, edge in edges:
            if _is_link(shape):
                self._put(shape, fittings.link_of(edge), lambda link, _: structures.add_link(link))
            else:
                self._put(shape, {k: v for k, v in edge.items() if k != "kind"}, sheet.put)
        if not all(shape.layer.is_read for shape, _ in edges):
            sheet.ask_formula()

    def _put(self, shape: Shape, fields: Data, put: Callable[[Data, None], None]) -> None:
        """Store an element. A figure that the model refuses is listed, and left out of it."""
        with self.reading.at(shape.feature.location):
            try:
                put(dict(fields), None)
            except InputError as error:
                faulty = {problem.location[0] for problem in error.problems if problem.location}
                if not faulty or faulty.intersection(_ESSENTIAL) or not faulty & fields.keys():
                    raise
                for problem in error.problems:
                    leave_out_value(self.reading, shape.layer, shape.feature, problem.message)
                self._put(shape, {k: v for k, v in fields.items() if k not in faulty}, put)

    def _about_loose_points(self, nodes: Sequence[str]) -> None:
        """Delete the nameless points that lie on no line, and tell the user of the others."""
        keys = {data["id"]: key for key, data in self.reading.draft.section("nodes")}
        for node in nodes:
            shape = self.nodes[node][0]
            if "id" not in shape.fields and shape.fields.get("kind", "node") == "node":
                self.reading.draft.put(keys[node], None)
                self._leave_out(shape, Text("Points that lie on no line: {items}."))
            elif not shape.layer.is_ours:
                what = Text(
                    "These points lie on no line, so they stay apart. A greater distance for"
                    " joining may reach them: {items}."
                )
                self.reading.remark(shape.layer.location, what, Listing([node]))
