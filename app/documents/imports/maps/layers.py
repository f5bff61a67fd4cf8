"""Choose a map's layers, read their properties, and put their features on the project's plane."""

import math
import re
from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any

from app.common.errors import InputError
from app.common.i18n import Listing, Text
from app.documents.formats.reprojection import middle_of
from app.documents.imports.columns import SKIP, Columns
from app.documents.imports.coordinates import ground_m_of_a_metre, to_metres
from app.documents.imports.layouts import MAX_COLUMNS
from app.documents.imports.maps import names
from app.documents.imports.maps.features import Feature, Layer, Shape
from app.documents.imports.maps.lengths import with_agreed_lengths
from app.documents.imports.reading import Part, Reading, Stage
from app.documents.tables.cells import Verbatim, cell_of
from app.model.checks import parse_without_cross_checks
from app.model.editing.document import Data

MAX_LAYERS = 200
LINE_ROLES = {"pipes": Text("network"), "mains": Text("main"), SKIP: Text("leave out")}
_LINK_ROLES = {"pump": Text("pumps"), "valve": Text("valves")}
POINT_KINDS = {
    "node": Text("nodes"),
    "well": Text("wells"),
    "source": Text("other sources"),
    "tower": Text("towers"),
    "valve": Text("valves"),
    "hydrant": Text("hydrants"),
    "fire_reservoir": Text("fire reservoirs"),
    "pump": Text("pumps"),
    "control_valve": Text("control valves"),
    SKIP: Text("leave out"),
}
_WHAT_IT_CARRIES = {
    *("substance", "utility", "content", "type", "kind", "layer", "network", "usage"),
    *("тип", "вид", "призначення", "назначение", "середовище", "мережа", "шар", "слой"),
}
_OTHER_MAP_FEATURES = {
    "highway",
    "waterway",
    "railway",
    "building",
    "power",
    "barrier",
}  # OpenStreetMap's


def layer_parts(
    reading: Reading, file: str, layers: Sequence[Layer], rest: Any = None
) -> Iterator[Part]:
    """Yield a part for each of a file's layers. `rest` is the project data in Vodohin's file."""
    if len(layers) > MAX_LAYERS:
        raise InputError(Text("A file may have at most {most} layers.", most=MAX_LAYERS))
    if rest is not None:
        project = parse_without_cross_checks(rest)
        yield Part(Stage.PROJECT, partial(reading.start_from, project, file))
        unit = "degrees" if project.is_on_earth else "m"
        layers = [layer._replace(unit=unit, is_ours=True, is_read=True) for layer in layers]
    elif not any(layer.features for layer in layers):
        reading.leave_out(file, Text("Files with no lines or points: {items}."), file)
    for layer in layers:
        yield Part(Stage.DRAWING, partial(take_layer, reading, layer))


def take_layer(reading: Reading, layer: Layer) -> None:
    """Add a layer's features to the shapes that the import's network is built of."""
    with reading.at(layer.location):
        features = layer.features if layer.is_ours else _without_strays(reading, layer)
        lines = [feature for feature in features if len(feature.line) > 1]
        points = [feature for feature in features if len(feature.line) == 1]
        reading.check_pipe_limit(len(lines))
        read = [
            *_lines(reading, layer, lines),
            *_points(reading, layer, points, is_alone=not lines),
        ]
        reading.halt_if_blocked()
        measured = [(f.line, fields["length_m"]) for f, fields in read if fields.get("length_m")]
        mapped = to_metres(
            reading,
            layer.location,
            [point for feature, _ in read for point in feature.line],
            [] if layer.is_read else measured,
            layer.unit,
            layer.system,
            is_ours=layer.is_ours,
            is_in_metres=layer.is_in_metres,
        )
        ground_m = ground_m_of_a_metre(reading, [*mapped.values()]) if layer.system else 1.0
        shapes = [
            Shape(layer, f, [mapped[p] for p in f.line], fields, ground_m) for f, fields in read
        ]
        reading.shapes += with_agreed_lengths(reading, layer, shapes)


def _without_strays(reading: Reading, layer: Layer) -> list[Feature]:
    """Leave out the features that lie absurdly far from the rest, as one at 0, 0 does."""
    if len(layer.features) < 3:
        return [*layer.features]
    centre = middle_of([feature.line[0] for feature in layer.features])
    reaches = sorted(max(math.dist(centre, f.line[tip]) for tip in (0, -1)) for f in layer.features)
    far = 1.0 if max(map(abs, centre)) <= 180 else 100_000.0  # in degrees or in metres
    limit = max(1000 * reaches[(len(reaches) - 1) * 3 // 4], far)
    kept = []
    for feature in layer.features:
        if math.dist(centre, feature.line[0]) > limit:
            reading.leave_out(
                layer.location,
                Text("Features that lie impossibly far from the rest: {items}."),
                feature.location,
            )
        else:
            kept.append(feature)
    return kept


def _lines(reading: Reading, layer: Layer, lines: Sequence[Feature]) -> list[tuple[Feature, Data]]:
    role = "pipes"
    if lines and not layer.is_read:
        guess = SKIP if _is_foreign(reading, layer) else names.link_kind(layer.title) or "pipes"
        text = Text("Layer “{layer}”, lines: {count}", layer=layer.title, count=len(lines))
        role = reading.ask("layer", layer.title, text, LINE_ROLES | _LINK_ROLES, guess) or SKIP
        if role == SKIP:
            reading.leave_out(layer.location, Text("Layers: {items}."), layer.title)
            return []
        lines = [line for line in lines if _carries_water(reading, layer, line)]
    told = {"role": "main"} if role == "mains" else {}
    if role in _LINK_ROLES:
        read = _read(reading, layer, "points", lines)
        return [
            (f, fields | {"kind": _kind(fields, role), "type": fields.get("kind")})
            for f, fields in read
        ]
    kinds = (f.properties.get("kind") if layer.is_read else None for f in lines)
    return [
        (feature, told | fields | ({"kind": kind} if kind else {}))
        for (feature, fields), kind in zip(
            _read(reading, layer, "pipes", lines), kinds, strict=True
        )
    ]


def _is_foreign(reading: Reading, layer: Layer) -> bool:
    """Whether a layer is named after no part of a water supply, and not alone."""
    is_alone = layer.location == reading.only_file and not reading.draft.section("pipes")
    return not is_alone and names.holds_no_pipes(layer.title)


def _tells_of_no_water(key: str, value: object) -> bool:
    """Whether a line's property says that it is something else than a water pipe."""
    if not isinstance(value, str):
        return False
    if key.casefold() in ("name", "назва", "название"):
        is_street_or_pipe = names.is_an_address(value) or re.search(
            "(?i)водо(г|пров|в[іо]д)|road|дор[оі]г", value
        )
        return not is_street_or_pipe and names.holds_no_pipes(value)
    return key.casefold() in _WHAT_IT_CARRIES and names.is_of_another_utility(value)


def _carries_water(reading: Reading, layer: Layer, line: Feature) -> bool:
    """Whether a line may be a water pipe. One whose properties say otherwise is listed."""
    is_pipeline = line.properties.get("man_made") == "pipeline"
    for key, value in line.properties.items():
        if _tells_of_no_water(key, value) or (
            key in _OTHER_MAP_FEATURES and value and not is_pipeline
        ):
            item = Listing([line.location, f"({key} = {str(value)[:40]})"], " ")
            reading.leave_out(layer.location, Text("Lines that are no water pipes: {items}."), item)
            return False
    return True


def _points(
    reading: Reading, layer: Layer, points: Sequence[Feature], *, is_alone: bool
) -> list[tuple[Feature, Data]]:
    """Read the points, each with the `kind` that its type, its layer or its label gives."""
    if not points or layer.is_read:
        return _read(reading, layer, "nodes", points)
    guess = (is_alone and names.point_kind(layer.title)) or "node"
    guess = SKIP if _is_foreign(reading, layer) else guess
    text = Text("Layer “{layer}”, points: {count}", layer=layer.title, count=len(points))
    if (usual := reading.ask("points", layer.title, text, POINT_KINDS, guess) or SKIP) == SKIP:
        reading.leave_out(layer.location, Text("Layers: {items}."), layer.title)
        return []
    read = _read(reading, layer, "points", points)
    return [
        (f, fields | {"kind": _kind(fields, usual), "type": fields.get("kind")})
        for f, fields in read
    ]


def _kind(fields: Data, usual: str) -> str:
    """Return what a feature is. Its label tells only where neither its type nor its layer does."""
    typed = fields.get("kind", "")
    if typed.casefold() in ("так", "да", "yes", "true", "+"):  # under the heading «Джерело»
        return "source"
    by_label = names.point_kind(fields.get("id", "")) if usual == "node" else None
    # A junction beside a pump, a valve or an intake is often named after it.
    is_junction = fields.keys() & {"elevation_m", "demand_l_s"}
    if by_label in ("pump", "control_valve") or (is_junction and by_label in ("valve", "source")):
        by_label = None
    return names.point_kind(typed) or by_label or usual


def _read(
    reading: Reading, layer: Layer, kind: Any, features: Sequence[Feature]
) -> list[tuple[Feature, Data]]:
    """Parse the features' properties into fields, in the same way as the columns of a table."""
    keys = list(dict.fromkeys(key for feature in features for key in feature.properties))
    if len(keys) > MAX_COLUMNS:
        raise InputError(Text("A table may have at most {most} columns.", most=MAX_COLUMNS))

    def cell(value: object) -> str:
        if isinstance(value, Verbatim) or (layer.is_read and isinstance(value, str)):
            return Verbatim(value)
        return "" if isinstance(value, float) and math.isnan(value) else cell_of(value)

    rows = [[cell(feature.properties.get(key)) for key in keys] for feature in features]
    columns = Columns(
        reading, layer.location, kind, keys, rows, is_ours=layer.is_read, are_optional=True
    )
    read = []
    for feature, row in zip(features, rows, strict=True):
        fields = columns.fields_in(row, partial(leave_out_value, reading, layer, feature))
        if feature.share != 1:
            length_m = round((fields.get("length_m") or 0) * feature.share, 3) or None
            fields = {k: v for k, v in fields.items() if k not in ("from", "to")} | {
                "length_m": length_m
            }
        read.append((feature, fields))
    if not layer.is_read and any(f.get("from") == f.get("to") == "0" for _, f in read):
        # A GIS fills an empty column of numbers with zeros.
        read = [
            (feature, {k: v for k, v in f.items() if (k, v) not in (("from", "0"), ("to", "0"))})
            for feature, f in read
        ]
    return read


def leave_out_value(reading: Reading, layer: Layer, feature: Feature, cause: Text) -> None:
    """List a property that cannot be used. Its feature is imported without it."""
    item = Listing([feature.location, cause], ": ")
    reading.leave_out(layer.location, Text("Values that cannot be used: {items}"), item)
