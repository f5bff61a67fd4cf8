"""Read KML, as Google Earth and phones write it. Each folder is a layer."""

import html
import re
from collections import defaultdict
from collections.abc import Iterator
from pathlib import PurePath
from typing import Any
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from app.common.errors import InputError
from app.common.i18n import Text
from app.documents.formats.earth import WGS_84
from app.documents.imports.maps import names
from app.documents.imports.maps.features import Layer
from app.documents.imports.maps.geometries import Record, features_of
from app.documents.imports.maps.layers import layer_parts
from app.documents.imports.reading import Part, Reading
from app.documents.tables.headings import columns_of
from app.model.project_file import read_json

MAX_ELEMENTS, MAX_DEPTH = 1_500_000, 40
_NEVER_FOLLOWED = ("NetworkLink", "GroundOverlay", "ScreenOverlay", "PhotoOverlay")
_CELL = r"<t[dh][^<>]{0,200}>([^<]{0,200})</t[dh]>\s{0,50}"


def is_kml(text: str) -> bool:
    return (
        bool(re.search(r"<(\w+:)?(kml|Placemark)[\s>]", text[:5000])) and text.lstrip()[:1] == "<"
    )


def kml_parts(reading: Reading, file: str, text: str) -> Iterator[Part]:
    """Yield the parts of a KML file: Vodohin's project data, if any, and its folders."""
    root = _parsed(text)
    rest = root.findtext("Document/ExtendedData/Data[@name='vodohin']/value")
    folders: defaultdict[str, list[Record]] = defaultdict(list)
    for folder, placemark in _placemarks(root, ""):
        geometry = _geometry(placemark)
        folders[folder or PurePath(file).stem].append(
            (geometry, _data_of(placemark) if rest else _properties(placemark))
        )
    for tag in _NEVER_FOLLOWED:
        if count := len(root.findall(f".//{tag}")):
            reading.leave_out(
                file,
                Text("Links to other files, which are never followed: {items}."),
                f"{tag} ({count})",
            )
    layers = []
    for folder, records in folders.items():
        location = file if len(folders) == 1 else f"{file} [{folder.replace('/', ' ')}]"
        layers.append(Layer(location, folder, features_of(reading, location, records), WGS_84))
    yield from layer_parts(reading, file, layers, read_json(rest.encode()) if rest else None)


class _LimitedBuilder(ElementTree.TreeBuilder):
    """A builder that drops namespaces, and refuses entities and too deep or large a tree."""

    depth = count = 0

    def doctype(self, *_: object) -> None:
        raise InputError(Text("The file has a DOCTYPE, which KML never needs. Delete that line."))

    def start(self, tag: str, attributes: dict[str, str], /) -> Element:
        self.depth, self.count = self.depth + 1, self.count + 1
        if self.depth > MAX_DEPTH or self.count > MAX_ELEMENTS:
            message = Text(
                "The XML may have at most {count} elements, nested {depth} deep.",
                count=float(MAX_ELEMENTS),
                depth=MAX_DEPTH,
            )
            raise InputError(message)
        return super().start(tag.rpartition("}")[2], attributes)

    def end(self, tag: str, /) -> Element:
        self.depth -= 1
        return super().end(tag.rpartition("}")[2])


def _parsed(text: str) -> Element:
    parser = ElementTree.XMLParser(target=_LimitedBuilder())
    text = re.sub(r"^\s*<\?xml[^>]*>", "", text)  # the text is decoded already
    if "<!DOCTYPE" in text[: text.find("<Placemark")]:
        _LimitedBuilder().doctype()  # before the parser can expand an entity
    try:
        parser.feed(text)
        root: Element = parser.close()
    except ElementTree.ParseError as error:
        raise InputError(
            Text("The XML is damaged at line {line}.", line=error.position[0])
        ) from None
    return root


def _placemarks(element: Element, folder: str) -> Iterator[tuple[str, Element]]:
    """Yield each placemark with the names of the folders that it lies in."""
    if element.tag == "Placemark":
        yield folder, element
        return
    if element.tag == "Folder":
        folder = " ".join(f"{folder} {element.findtext('name') or ''}".split())[-120:]
    for inner in element:
        yield from _placemarks(inner, folder)


def _geometry(placemark: Element) -> dict[str, Any]:
    shapes = []
    for shape in placemark.iter():
        if shape.tag == "Track":
            positions = [(point.text or "").split() for point in shape.iter("coord")]
        elif shape.tag in ("Point", "LineString", "Polygon", "Model"):
            written = re.sub(r" ?, ?", ",", " ".join((shape.findtext("coordinates") or "").split()))
            positions = [position.split(",") for position in written.split()]
        else:
            continue
        # Any other height is counted from the ground, so it is no elevation.
        axes = 3 if shape.findtext("altitudeMode") == "absolute" else 2
        points = [[*map(_figure, position[:axes])] for position in positions]
        is_point = shape.tag == "Point" and points
        kind = "LineString" if shape.tag == "Track" else shape.tag
        shapes.append({"type": kind, "coordinates": points[0] if is_point else points})
    return {"type": "GeometryCollection", "geometries": shapes}


def _figure(text: str) -> float | None:
    try:
        return float(text)
    except ValueError:
        return None


def _data_of(placemark: Element) -> dict[str, object]:
    data = {each.get("name", ""): each.findtext("value") for each in placemark.iter("Data")}
    return {**data, **{each.get("name", ""): each.text for each in placemark.iter("SimpleData")}}


def _properties(placemark: Element) -> dict[str, object]:
    """Return a placemark's data. With none, its description's table or its words give them."""
    name, about = (placemark.findtext(tag) or "" for tag in ("name", "description"))
    rows = re.findall(rf"<tr[^<>]{{0,200}}>\s{{0,50}}{_CELL}{_CELL}</tr>", about, re.IGNORECASE)
    found = _data_of(placemark) or {html.unescape(key): html.unescape(value) for key, value in rows}
    if not found and placemark.find(".//Point") is None:
        found = {**names.pipe_figures_in(about), **names.pipe_figures_in(name)}
    return found if "id" in columns_of("pipes", [*found]) else {"name": name, **found}
