"""Read a DXF drawing into plain lines, points, circles, blocks and texts."""

from __future__ import annotations

import io
import logging
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

from app.common.errors import InputError
from app.common.i18n import Text
from app.documents.formats import dxf_data
from app.model.geometry import Line, Point

if TYPE_CHECKING:
    from ezdxf.document import Drawing as Document

_BINARY = b"AutoCAD Binary DXF"
_LINES = ("LINE", "LWPOLYLINE", "POLYLINE", "ARC", "SPLINE", "ELLIPSE")
_MESH, _SPLINE_FRAME = 16 | 64, 16  # flags of a polyline, and of its vertex
MAX_ENTITIES, _MAX_BLOCK_DEPTH = 400_000, 6


class Entity(NamedTuple):
    """Something drawn. `size` is a circle's or a block's radius, or the height of a text.

    `text` is a text's words or a block's name, and `data` a block's attributes or Vodohin's own.
    """

    kind: Literal["line", "point", "circle", "block", "text"]
    layer: str
    handle: str
    line: Line
    levels: Sequence[float]
    size: float = 0.0
    text: str = ""
    data: Mapping[str, object] = {}
    angle_deg: float = 0.0

    @property
    def point(self) -> Point:
        return self.line[0]


class Drawing:
    """The model space of a DXF file: its entities, and the counts of those of unread kinds."""

    def __init__(self, content: bytes) -> None:
        logging.getLogger("ezdxf").setLevel(logging.CRITICAL)
        if not re.search(rb"EOF\W*$", content[-200:]):
            raise InputError(Text("The drawing is cut short: it has no end mark."))
        self.entities: list[Entity] = []
        self.unread: Counter[str] = Counter()
        with _refusing_damage():
            self._document = document = _document(content)
            for drawn in document.modelspace():
                if entity := _entity(drawn):
                    self.entities.append(entity)
                elif not drawn.dxf.layer.startswith(dxf_data.LAYER_PREFIX):
                    self.unread[drawn.dxftype()] += 1
            hidden = (layer for layer in document.layers if layer.is_off() or layer.is_frozen())
            self._hidden = {_mended(layer.dxf.name).casefold() for layer in hidden}
            self.unit_code = int(document.header.get("$INSUNITS", 0))
            self.system: str | None = document.header.custom_vars.get(dxf_data.SYSTEM_KEY, None)

    def shows(self, layer: str) -> bool:
        """Whether a layer is neither frozen nor switched off."""
        return layer.casefold() not in self._hidden

    def in_sight(self) -> list[Entity]:
        """Return all that the drawing shows, with its blocks opened."""
        self._left = MAX_ENTITIES
        with _refusing_damage():
            return list(self._opened(self._document.modelspace(), _MAX_BLOCK_DEPTH))

    def _opened(self, entities: Iterable[Any], depth: int) -> Iterator[Entity]:
        for drawn in entities:
            self._left -= 1
            if self._left < 0 or not depth:
                message = Text(
                    "With its blocks opened, a drawing may have at most {count} entities, nested"
                    " {depth} deep.",
                    count=float(MAX_ENTITIES),
                    depth=_MAX_BLOCK_DEPTH,
                )
                raise InputError(message)
            if not self.shows(_mended(drawn.dxf.layer)):
                continue
            if drawn.dxftype() == "INSERT" and drawn.block() is not None:
                yield from self._opened((*drawn.virtual_entities(), *drawn.attribs), depth - 1)
            elif entity := _entity(drawn):
                yield entity


def is_dxf(content: bytes) -> bool:
    """Return whether the content begins as a text or binary DXF file does."""
    opening = rb"(\xef\xbb\xbf)?(\s*999\s*\n[^\n]*\n)*\s*0\s*\n\s*SECTION\s"
    return content.startswith(_BINARY) or bool(re.match(opening, content[:4000]))


@contextmanager
def _refusing_damage() -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except Exception as error:  # ezdxf raises almost anything on a damaged file
        cause = " ".join(str(error).split())[:120] or type(error).__name__
        raise InputError(Text("The drawing is damaged ({cause}).", cause=cause)) from None


def _document(content: bytes) -> Document:
    from ezdxf.document import Drawing as Document
    from ezdxf.filemanagement import dxf_stream_info, read
    from ezdxf.lldxf.tagger import binary_tags_loader

    if content.startswith(_BINARY):
        return Document.load(binary_tags_loader(content, errors="replace"))
    try:
        text = content.decode("utf-8-sig")
    except UnicodeDecodeError:
        encoding = dxf_stream_info(io.StringIO(content.decode("latin-1"), None)).encoding
        text = content.decode("cp1251" if encoding == "utf-8" else encoding, "replace")
    return read(io.StringIO(text, None))


def _mended(text: str) -> str:
    """Return a text with its escapes decoded, and with Cyrillic read as Western put right."""
    from ezdxf.lldxf.encoding import decode_dxf_unicode

    text = decode_dxf_unicode(text)
    if re.search("[À-ÿ²³¯¿ªº]{2}", text) and not re.search("[A-Za-z][À-ÿ]{2}[a-z]", text):
        with suppress(UnicodeError):
            return text.encode("cp1252").decode("cp1251")
    return text


def _entity(drawn: Any) -> Entity | None:
    """Convert one of ezdxf's entities, flattening curves. An unread kind gives None."""
    kind, dxf = drawn.dxftype(), drawn.dxf

    def made(name: Any, points: Sequence[Any], **details: Any) -> Entity:
        line, levels = [(float(p.x), float(p.y)) for p in points], [float(p.z) for p in points]
        if drawn.has_xdata(dxf_data.APPLICATION):
            details["data"] = dxf_data.unpacked(drawn.get_xdata(dxf_data.APPLICATION), line)
        return Entity(name, _mended(dxf.layer), str(dxf.handle), line, levels, **details)

    if kind == "POINT":
        return made("point", [dxf.location])
    if kind == "CIRCLE":
        return made("circle", [drawn.ocs().to_wcs(dxf.center)], size=abs(dxf.radius))
    if kind in _LINES and not (kind == "POLYLINE" and dxf.flags & _MESH):
        return made("line", _points_of(drawn))
    if kind == "INSERT":
        radii = [
            abs(c.dxf.radius * dxf.xscale) for c in (drawn.block() or ()) if c.dxftype() == "CIRCLE"
        ]
        data = {_mended(each.dxf.tag): _mended(each.dxf.text) for each in drawn.attribs}
        return made(
            "block",
            [drawn.ocs().to_wcs(dxf.insert)],
            size=max(radii, default=0.0),
            text=_mended(_block_name(drawn)),
            data=data,
        )
    if kind in ("TEXT", "ATTRIB"):
        return made(
            "text",
            [drawn.ocs().to_wcs(dxf.insert)],
            size=dxf.height,
            text=_mended(drawn.plain_text()),
            angle_deg=dxf.rotation,
        )
    if kind == "MTEXT":
        text = " ".join(_mended(drawn.plain_text()).split())
        return made(
            "text", [dxf.insert], size=dxf.char_height, text=text, angle_deg=drawn.get_rotation()
        )
    return None


def _block_name(insert: Any) -> str:
    """Return a block's name. A dynamic block is inserted as a nameless copy, which points to it."""
    block = insert.block()
    record = block.block_record if block is not None else None
    if record is not None and record.has_xdata("AcDbBlockRepBTag"):
        for code, handle in record.get_xdata("AcDbBlockRepBTag"):
            if code == 1005 and (original := insert.doc.entitydb.get(handle)) is not None:
                return str(original.dxf.name)
    return str(insert.dxf.name)


def _points_of(drawn: Any) -> list[Any]:
    from ezdxf.path import make_path

    if drawn.dxftype() == "POLYLINE":  # a fitted one also lists the frame that it was fitted to
        drawn.vertices[:] = [
            v for v in drawn.vertices if not v.dxf.flags & _SPLINE_FRAME
        ] or drawn.vertices
    path = make_path(drawn)
    points = path.control_vertices()
    if path.has_curves:
        size = max(point.distance(points[0]) for point in points)
        points = list(path.flattening(size / 1000 or 1))
    return points if len(points) > 1 else [path.start, path.end]
