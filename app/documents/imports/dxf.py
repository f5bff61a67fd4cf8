"""Import a DXF drawing. The lines, polylines and arcs of the chosen layers become pipes."""

from __future__ import annotations

import io
import logging
import re
import statistics
from collections import Counter
from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING

from app.common.errors import InputError
from app.common.i18n import Text
from app.documents.formats import dxf_data
from app.documents.imports.columns import SKIP
from app.documents.imports.features import Drawing, Feature, take_drawing
from app.documents.imports.reading import File, Reading
from app.model.geometry import length_of
from app.model.materials import kind_by_name

if TYPE_CHECKING:
    from ezdxf.document import Drawing as Document
    from ezdxf.entities.dxfgfx import DXFGraphic

_BINARY = b"AutoCAD Binary DXF"
_LINES = ("LINE", "LWPOLYLINE", "POLYLINE", "ARC")
_UNITS = {1: "in", 2: "ft", 4: "mm", 5: "cm", 6: "m", 7: "km"}  # by $INSUNITS
_ROLES = {"pipes": Text("network"), "mains": Text("main"), SKIP: Text("leave out")}
_MAINS = r"водог|водов[іо]д|main"
_WATER = rf"{_MAINS}|вод[оаи]|труб|мереж|сет[ьи]|water|pipe|network|(?<![^\W_])[вb]1(?![^\W_])"
_OTHERS = (
    r"газ|тепл|[еэ]лектр|канал|відвед|отвед|водо(йм|ем|ст[іо]к)|кабел|дренаж|gas|sewer|storm|heat"
)
_SIZE = r"(\d{2,4})[xх×](\d+(?:[.,]\d+)?)|(?:ø|⌀|dn|ду|(?<![^\W_])[dд])[ =]?(\d{2,4})"
_MAX_LAYERS_ASKED = 200


def is_dxf(content: bytes) -> bool:
    """Return whether the content begins as a text or binary DXF file does."""
    opening = rb"(\xef\xbb\xbf)?(\s*999\s*\n[^\n]*\n)*\s*0\s*\n\s*SECTION\s"
    return content.startswith(_BINARY) or bool(re.match(opening, content[:4000]))


def take_dxf(reading: Reading, file: File) -> None:
    """Ask which layers hold pipes, and add their lines to the import's draft."""
    with reading.at(file.name):
        found, others, hidden, unit_code = _contents(file)
        drawn = Counter(layer for layer, feature in found if len(feature.line) > 1)
        roles = dict(_roles(reading, file.name, drawn, hidden))
        features = [
            f._replace(properties={**_layer_properties(layer, roles.get(layer), f), **f.properties})
            for layer, f in found
            if layer in roles or (len(f.line) == 1 and f.properties)
        ]
        for kind, count in others.items():
            reading.leave_out(
                file.name, Text("What is neither a line nor a point: {items}."), f"{kind} ({count})"
            )
        if not roles:
            raise InputError(
                Text(
                    "No layer with lines is chosen. Lines inside blocks are not read: explode"
                    " them first."
                )
            )
        take_drawing(
            reading, Drawing(file.name, features, _unit(unit_code, features), is_ours=True)
        )


def _contents(file: File) -> tuple[list[tuple[str, Feature]], Counter[str], set[str], int]:
    """Parse the drawing.

    Return each feature with its layer, the counts of other entities, the hidden layers, and the
    unit's code.
    """
    logging.getLogger("ezdxf").setLevel(logging.CRITICAL)
    found: list[tuple[str, Feature]] = []
    others: Counter[str] = Counter()
    if not re.search(rb"EOF\W*$", file.content[-200:]):
        raise InputError(Text("The drawing is cut short: it has no end mark."))
    try:
        document = _document(file.content)
        for entity in document.modelspace():
            if feature := _feature(file.name, entity):
                found.append((entity.dxf.layer, feature))
            elif not entity.dxf.layer.startswith(dxf_data.LAYER_PREFIX):
                others[entity.dxftype()] += 1
        hidden = {
            layer.dxf.name for layer in document.layers if layer.is_off() or layer.is_frozen()
        }
        return found, others, hidden, int(document.header.get("$INSUNITS", 0))
    except Exception as error:  # ezdxf raises almost anything on a damaged file
        cause = " ".join(str(error).split())[:120] or type(error).__name__
        raise InputError(Text("The drawing is damaged ({cause}).", cause=cause)) from None


def _document(content: bytes) -> Document:
    from ezdxf.document import Drawing as Document
    from ezdxf.filemanagement import dxf_stream_info, read
    from ezdxf.lldxf.tagger import binary_tags_loader

    if content.startswith(_BINARY):
        return Document.load(binary_tags_loader(content, errors="replace"))
    encoding = dxf_stream_info(io.StringIO(content.decode("latin-1"), None)).encoding
    return read(
        io.StringIO(content.removeprefix(b"\xef\xbb\xbf").decode(encoding, "replace"), None)
    )


def _feature(file: str, entity: DXFGraphic) -> Feature | None:
    """Convert an entity to a point or a line, flattening curves. Return None for other kinds."""
    from ezdxf.lldxf.encoding import decode_dxf_unicode
    from ezdxf.path import make_path

    kind, entity.dxf.layer = entity.dxftype(), decode_dxf_unicode(entity.dxf.layer)
    if kind == "POINT":
        points = [entity.dxf.location]
    elif kind in _LINES and not (kind == "POLYLINE" and entity.dxf.flags & (16 | 64)):  # no meshes
        path = make_path(entity)
        points = path.control_vertices()
        if path.has_curves:
            size = max(point.distance(points[0]) for point in points)
            points = list(path.flattening(size / 1000 or 1))
        if len(points) < 2:
            points = [path.start, path.end]
    else:
        return None
    line = [(float(point.x), float(point.y)) for point in points]
    ours = entity.get_xdata(dxf_data.APPLICATION) if entity.has_xdata(dxf_data.APPLICATION) else ()
    location = Text("{place}, entity {handle}", place=file, handle=entity.dxf.handle)
    return Feature(location, line, dxf_data.unpacked(ours, line))


def _roles(
    reading: Reading, file: str, drawn: Mapping[str, int], hidden: set[str]
) -> Iterator[tuple[str, str]]:
    """Ask what each layer holds, and yield the name and role of those that are taken.

    The guess takes Vodohin's own layers and those named after water or a material. If there are
    none, it takes all visible layers that are not named after another utility.
    """
    shown = [name for name in drawn if name not in hidden]
    ours = [name for name in shown if name.startswith(dxf_data.LAYER_PREFIX)]
    shown = [name for name in shown if not re.search(_OTHERS, name, re.IGNORECASE)]
    of_water = [n for n in shown if re.search(_WATER, n, re.IGNORECASE) or kind_by_name(n)]
    likely = {*ours, *of_water} or {*shown}
    ranked = sorted(drawn, key=lambda name: (name not in likely, name))
    for name in ranked[:_MAX_LAYERS_ASKED]:
        guess = "mains" if re.search(_MAINS, name, re.IGNORECASE) else "pipes"
        text = Text("Layer “{layer}”, lines: {count}", layer=name, count=drawn[name])
        role = reading.ask("layer", name, text, _ROLES, guess if name in likely else SKIP)
        if role and role != SKIP:
            yield name, role
        else:
            reading.leave_out(file, Text("Layers: {items}."), name)
    for name in ranked[_MAX_LAYERS_ASKED:]:
        reading.leave_out(file, Text("Layers: {items}."), name)


def _layer_properties(layer: str, role: str | None, feature: Feature) -> dict[str, object]:
    """Return the role, material and diameter implied by a layer such as «Водогін ПЕ 110х6,6»."""
    if len(feature.line) == 1:
        return {}
    told: dict[str, object] = {"role": "main" if role == "mains" else "network"}
    if kind := kind_by_name(layer):
        told["material"] = kind
    if size := re.search(_SIZE, layer, re.IGNORECASE):
        told["diameter_mm"] = size[3] or f"{size[1]}x{size[2]}"
    return told


def _unit(code: int, features: list[Feature]) -> str:
    """Guess the drawing's unit from its $INSUNITS code and the median length of its lines.

    Site plans are drawn in metres even if their template names a small unit, so that unit is
    believed only if the lines are huge.
    """
    usual = statistics.median(length_of(f.line) for f in features if len(f.line) > 1)
    unit = _UNITS.get(code)
    if unit in ("mm", "cm", "in", None):
        return "m" if usual < 10_000 else unit or "mm"
    return unit
