"""Write KML for Google Earth or a phone: the network, with its results in balloons."""

import html
import re
from typing import Any
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from app.common.errors import InputError
from app.common.i18n import Fixed, Language, Listing, Text
from app.documents.exports.features import Shape, in_system, shapes_with_results
from app.documents.exports.rest import layout_losses, rest_of, underlay_losses
from app.documents.formats.earth import WGS_84
from app.documents.tables import result_columns
from app.model.editing.wording import shown
from app.model.glossary import FIELDS
from app.model.nodes_and_pipes import Node, Pipe
from app.model.project import Project
from app.model.project_file import compact_json

NOT_ON_EARTH = Text(
    "KML needs a project that is tied to the earth. Give it its coordinate system first."
)
# KML writes a colour as opacity, blue, green and red.
_COLOURS = {"plain": "ffd08020", "failing": "ff2020d0", "structure": "ff20a020"}
_FOLDERS = {Pipe: Text("Pipes"), Node: Text("Nodes")}
_INPUTS = ("length_m", "diameter_mm", "material", "elevation_m")
_RESULTS: tuple[result_columns.Column[Any], ...] = (
    *result_columns.PIPE_IN_PANEL,
    *result_columns.NODE_HEADS,
    result_columns.MTBF,
    result_columns.MTTR,
)


def write_kml(project: Project, language: Language) -> bytes:
    """Write the project in degrees. It names no icon, so opening it fetches nothing."""
    if not project.is_on_earth:
        raise InputError(NOT_ON_EARTH)
    root = Element("kml", xmlns="http://www.opengis.net/kml/2.2")
    document = _add(root, "Document")
    _add(document, "name", project.name or language.plain(Text("Untitled")))
    for name, colour in _COLOURS.items():
        style = SubElement(document, "Style", id=name)
        _add(_add(style, "IconStyle"), "color", colour)
        _add(line := _add(style, "LineStyle"), "color", colour)
        _add(line, "width", "3")
        _add(_add(style, "BalloonStyle"), "text", "<b>$[name]</b><br>$[description]")
    _add_data(document, {"vodohin": compact_json(rest_of(project))})
    folders: dict[Text, Element] = {}
    mapped = in_system(project, WGS_84)
    for shape in shapes_with_results(project):
        title = _FOLDERS.get(type(shape.element)) or Text("Pumps and valves in line")
        if title not in folders:
            folders[title] = _add(document, "Folder")
            _add(folders[title], "name", language.plain(title))
        _add_placemark(folders[title], shape._replace(line=mapped(shape.line)), language)
    indent(root, " ")
    return b'<?xml version="1.0" encoding="UTF-8"?>\n' + tostring(root, "unicode").encode() + b"\n"


def losses(project: Project) -> list[Text]:
    """Return warnings about what KML does not keep of this project."""
    return (
        [*layout_losses(project), *underlay_losses(project)]
        if project.is_on_earth
        else [NOT_ON_EARTH]
    )


def _add_placemark(folder: Element, shape: Shape, language: Language) -> None:
    element, line, properties = shape
    placemark = _add(folder, "Placemark")
    _add(placemark, "name", element.id)
    _add(
        placemark,
        "description",
        "<br>".join(
            html.escape(row[:1].upper() + row[1:]) for row in map(language.plain, _rows(shape))
        ),
    )
    is_failing = properties.get("meets_norm") is False
    _add(
        placemark,
        "styleUrl",
        "#failing" if is_failing else "#structure" if "kind" in properties else "#plain",
    )
    _add_data(placemark, properties)
    geometry = _add(placemark, "Point" if isinstance(element, Node) else "LineString")
    if not isinstance(element, Node):
        _add(geometry, "tessellate", "1")
    _add(geometry, "coordinates", " ".join(f"{x:.10f},{y:.10f}" for x, y in line))


def _rows(shape: Shape) -> list[Listing]:
    """Return the figures that a person in the field wants of an element, each with its name."""
    given = shape.properties
    rows: list[tuple[object, object]] = [
        (Listing([FIELDS[key].name, FIELDS[key].unit][: 1 + bool(FIELDS[key].unit)]), given[key])
        for key in _INPUTS
        if key in given
    ]
    if not isinstance(shape.element, Node) and shape.element.valves:
        rows.append((FIELDS["valves"].name, shown(("valves",), [*shape.element.valves])))
    rows += [(c.heading, Fixed(given[c.key], c.decimals or 0)) for c in _RESULTS if c.key in given]
    if "meets_norm" in given:
        rows.append((Text("Norm"), Text("met") if given["meets_norm"] else Text("not met")))
    return [Listing(row, ": ") for row in rows]


def _add_data(parent: Element, data: dict[str, object]) -> None:
    extended = _add(parent, "ExtendedData")
    for key, value in data.items():
        _add(
            SubElement(extended, "Data", name=key),
            "value",
            value if isinstance(value, str) else compact_json(value),
        )


def _add(parent: Element, tag: str, text: str | None = None) -> Element:
    element = SubElement(parent, tag)
    element.text = text and re.sub("[\ufffe\uffff]", "\ufffd", text)  # which XML cannot hold
    return element
