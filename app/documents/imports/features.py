"""Turn the lines and points of a map or a drawing, with their properties, into pipes and nodes."""

import itertools
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from app.common.errors import InputError
from app.common.i18n import UKRAINIAN, Text
from app.common.numbers import parse_number
from app.documents.imports.assumptions import ImportedPipes, Structures
from app.documents.imports.columns import Columns
from app.documents.imports.coordinates import to_metres
from app.documents.imports.layouts import MAX_COLUMNS
from app.documents.imports.nodes import ImportedNodes
from app.documents.imports.reading import Reading
from app.documents.imports.tracing import Piece, Tracer
from app.documents.tables.cells import Verbatim, cell_of
from app.documents.tables.headings import Table
from app.model.editing.document import Data
from app.model.editing.lengths import points_in
from app.model.geometry import Line, Point, length_of
from app.model.glossary import KINDS
from app.model.reshaping import name_after_ends, next_number

_SNAP_M = "0.5"


class Feature(NamedTuple):
    """A line or a point of a map, with its properties and its location in the file.

    A point is a `line` of one point. `heights_m` are the heights of the first and last points.
    """

    location: Text
    line: Line
    properties: Mapping[str, object]
    heights_m: tuple[float, float] = (0.0, 0.0)
    share: float = 1.0  # of the length in its properties, where they belong to several lines


class Drawing(NamedTuple):
    """The features of one file. `unit` is what it claims; it `is_ours` if Vodohin wrote it."""

    file: str
    features: Sequence[Feature]
    unit: str | None
    is_ours: bool = False


class _Read(NamedTuple):
    feature: Feature
    fields: Data


def take_drawing(reading: Reading, drawing: Drawing) -> None:
    """Add a drawing's lines and points to the import's draft, as pipes, links and nodes."""
    file = drawing.file
    with reading.at(file):
        lines = [feature for feature in drawing.features if len(feature.line) > 1]
        reading.check_pipe_limit(len(lines))
        points = [feature for feature in drawing.features if len(feature.line) == 1]
        pipes, nodes = (
            _read(reading, drawing, "pipes", lines),
            _read(reading, drawing, "nodes", points),
        )
        reading.halt_if_blocked()
        measured = [(f.line, fields["length_m"]) for f, fields in pipes if fields.get("length_m")]
        everywhere = [point for feature in drawing.features for point in feature.line]
        mapped = to_metres(
            reading, file, everywhere, [] if drawing.is_ours else measured, drawing.unit
        )
        _Network(reading, drawing, mapped).take(pipes, nodes)


def _read(
    reading: Reading, drawing: Drawing, kind: Table, features: Sequence[Feature]
) -> list[_Read]:
    """Parse the features' properties into fields, in the same way as the columns of a table."""
    keys = list(dict.fromkeys(key for feature in features for key in feature.properties))
    if len(keys) > MAX_COLUMNS:
        raise InputError(Text("A table may have at most {most} columns.", most=MAX_COLUMNS))

    def cell(value: object) -> str:
        return Verbatim(value) if drawing.is_ours and isinstance(value, str) else cell_of(value)

    rows = [[cell(feature.properties.get(key)) for key in keys] for feature in features]
    columns = Columns(
        reading, drawing.file, kind, keys, rows, is_ours=drawing.is_ours, are_optional=True
    )
    read = []
    for feature, row in zip(features, rows, strict=True):
        with reading.at(feature.location):
            fields = columns.fields_in(row)
            if feature.share != 1:
                length_m = round((fields.get("length_m") or 0) * feature.share, 3) or None
                fields = {k: v for k, v in fields.items() if k not in ("from", "to")} | {
                    "length_m": length_m
                }
            read.append(_Read(feature, fields))
    return read


class _Network:
    """A builder that joins one drawing's features into a network in the draft."""

    def __init__(self, reading: Reading, drawing: Drawing, mapped: Mapping[Point, Point]) -> None:
        self.reading, self.file, self.mapped = reading, drawing.file, mapped
        self.known = points_in(reading.draft.elements)
        self.nodes: dict[str, tuple[object, Data]] = {}
        self.labels: Counter[str] = Counter()

    def take(self, lines: Sequence[_Read], points: Sequence[_Read]) -> None:
        """Join the lines at nodes, and store the nodes, pipes and links."""
        named = [f[key] for _, f in (*lines, *points) for key in ("id", "from", "to") if key in f]
        self.numbers = map(
            str, itertools.count(next_number([*self.reading.draft.ids("nodes"), *named]))
        )
        node_points = self.known | dict(self._points(points))
        tracer = Tracer(node_points, self._snap_m(lines), self.numbers.__next__)
        edges = list(self._edges(tracer, lines))
        self._store_nodes(tracer, edges, {fields.get("id") for _, fields in points})
        self.reading.halt_if_blocked()
        sheet, structures = (
            ImportedPipes(self.reading, labels_are_ids=True),
            Structures(self.reading),
        )
        for feature, edge in edges:
            with self.reading.at(feature.location):
                if (kind := feature.properties.get("kind")) in tuple(KINDS["links"]):
                    kept = {
                        key: edge[key]
                        for key in ("id", "from", "to", "valves", "closed")
                        if key in edge
                    }
                    structures.add_link(kept | {"kind": kind})
                else:
                    sheet.put(edge, None)

    def _snap_m(self, lines: Sequence[_Read]) -> float:
        """Ask within what distance line ends are joined; 0 if every line names its nodes."""
        if all(fields.keys() >= {"from", "to"} for _, fields in lines):
            return 0.0
        text = Text("Ends that lie within so many metres are joined")
        snap_m = parse_number(self.reading.ask_or_halt("snap", "", text, {}, _SNAP_M), UKRAINIAN)
        if not 0 <= snap_m <= 100:
            raise InputError(Text("The distance for joining ends must be from 0 to 100 m."))
        return snap_m

    def _points(self, points: Sequence[_Read]) -> Iterator[tuple[str, Point]]:
        """Record each point feature as a node, and yield its id and its point."""
        for feature, fields in points:
            node = self._unique(fields["id"], "nodes") if "id" in fields else next(self.numbers)
            fields = {key: value for key, value in fields.items() if not key.endswith("_deg")}
            height = {"elevation_m": feature.heights_m[0]} if feature.heights_m[0] else {}
            point = self.mapped[feature.line[0]]
            x, y = (None, None) if feature.properties.get("is_laid_out") else point
            self.nodes[node] = feature.location, height | fields | {"id": node, "x": x, "y": y}
            yield node, point

    def _unique(self, label: str, section: str) -> str:
        """Return the label, with a number added if it has been used before.

        A map often gives one name, such as a street's, to many features.
        """
        self.labels[key := f"{section}/{label}"] += 1
        if (count := self.labels[key]) == 2:
            self.reading.note(
                self.file, Text("“{id}” names several features, which are numbered.", id=label)
            )
        return label if count == 1 else f"{label[:70]} ({count})"

    def _edges(self, tracer: Tracer, lines: Sequence[_Read]) -> Iterator[_Read]:
        """Yield the edges. A line that names its nodes keeps them; the others are traced."""
        loose = []
        for feature, fields in lines:
            line: Line = [self.mapped[point] for point in feature.line]
            if fields.keys() >= {"from", "to"}:
                line = tracer.named_ends(line, (fields["from"], fields["to"]))
                whole = Piece(fields["from"], fields["to"], line[1:-1], length_of(line))
                yield from self._stretches(feature, fields, [whole])
            else:
                loose.append((feature, fields, line))
        seen = set()
        traced = (
            tracer.pieces([line for *_, line in loose], self.reading.check_pipe_limit)
            if loose
            else []
        )
        for (feature, fields, _), pieces in zip(loose, traced, strict=True):
            if not pieces:
                self.reading.leave_out(
                    self.file,
                    Text("Lines too short to tell their ends apart: {items}."),
                    feature.location,
                )
                continue
            self._set_heights(pieces, feature)
            for stretch, piece in zip(
                self._stretches(feature, fields, pieces), pieces, strict=True
            ):
                if (shape := frozenset((piece.start, piece.end, *piece.bends))) in seen:
                    self.reading.leave_out(
                        self.file, Text("Lines that lie on others: {items}."), feature.location
                    )
                else:
                    seen.add(shape)
                    yield stretch

    def _set_heights(self, pieces: Sequence[Piece], feature: Feature) -> None:
        for node, height_m in zip(
            (pieces[0].start, pieces[-1].end), feature.heights_m, strict=True
        ):
            if height_m and node not in self.known:
                self.nodes.setdefault(node, (feature.location, {"id": node}))[1].setdefault(
                    "elevation_m", height_m
                )

    def _stretches(
        self, feature: Feature, fields: Data, pieces: Sequence[Piece]
    ) -> Iterator[_Read]:
        """Yield an edge for each piece of a line.

        A stated length is shared among the pieces, and the valves stay at the line's two ends.
        """
        drawn_m = sum(piece.length_m for piece in pieces)
        for piece in pieces:
            length_m = fields.get("length_m")
            if length_m is None or len(pieces) > 1:
                length_m = round(piece.length_m * (length_m / drawn_m if length_m else 1), 3)
            label = fields.get("id") or name_after_ends(piece.start, piece.end)
            tips = {"from": piece is pieces[0], "to": piece is pieces[-1]}
            changed = {
                "id": self._unique(label, "pipes"),
                "from": piece.start,
                "to": piece.end,
                "length_m": length_m,
                "vertices": [list(bend) for bend in piece.bends],
            }
            if "valves" in fields:
                changed["valves"] = [end for end in fields["valves"] if tips[end]]
            yield _Read(feature, fields | changed)

    def _store_nodes(self, tracer: Tracer, edges: Sequence[_Read], named: set[object]) -> None:
        used = {edge[end] for _, edge in edges for end in ("from", "to")}
        sheet = ImportedNodes(self.reading)
        for node, (x, y) in tracer.points.items():
            location, fields = self.nodes.get(node, (self.file, {"id": node}))
            if node in self.nodes and edges and not (node in used or node in named):
                self.reading.leave_out(
                    self.file, Text("Points that lie on no line: {items}."), location
                )
            elif node in self.nodes or (node in used and node not in self.known):
                with self.reading.at(location):
                    sheet.put({"x": x, "y": y} | fields, None)
