"""Write the plan as a layered DXF drawing in metres, with «length – diameter×wall» on each pipe."""

from __future__ import annotations

import io
import itertools
import math
import statistics
from typing import TYPE_CHECKING

from app.common.errors import Location
from app.common.i18n import Language, Text
from app.documents.exports.features import Shape, shapes_of
from app.documents.exports.rest import layout_losses, underlay_losses
from app.documents.formats import dxf_data
from app.model.geometry import Line, Point, length_of, point_on
from app.model.nodes_and_pipes import Node, Pipe
from app.model.pipe_catalogue import Catalogue, catalogues_of
from app.model.project import Project

if TYPE_CHECKING:
    from ezdxf.layouts.layout import Modelspace

# Each layer's colour by AutoCAD's index, and its line weight in hundredths of a millimetre.
_LAYERS = {
    "PIPES": (5, 35),
    "MAINS": (5, 70),
    "LINKS": (6, 35),
    "NODES": (7, 18),
    "SOURCES": (1, 50),
    "FACILITIES": (3, 35),
    "VALVES": (7, 18),
    "PIPE-LABELS": (7, 18),
    "NODE-LABELS": (7, 18),
}
_TEXT_STYLE = "VODOHIN"


def write_dxf(project: Project, language: Language) -> bytes:
    """Write the drawing. Entities carry their properties as XDATA, so that they can be imported."""
    from ezdxf import zoom
    from ezdxf.filemanagement import new

    document = new("R2010", units=6)
    if project.coordinate_system:
        document.header.custom_vars.append(dxf_data.SYSTEM_KEY, project.coordinate_system)
    document.appids.add(dxf_data.APPLICATION)
    document.styles.add(_TEXT_STYLE, font="arial.ttf")
    for name, (colour, weight) in _LAYERS.items():
        document.layers.add(dxf_data.LAYER_PREFIX + name, color=colour, lineweight=weight)
    shapes = list(shapes_of(_without_patterns(project)))
    lengths_m = [length_of(shape.line) for shape in shapes if isinstance(shape.element, Pipe)]
    drawer = _Drawer(
        document.modelspace(), float(f"{statistics.median(lengths_m or [100]) / 18:.1g}") or 1.0
    )
    catalogues, facilities = catalogues_of(project), {f.node for f in project.facilities}
    for shape in shapes:
        if isinstance(shape.element, Node):
            drawer.node(shape, has_facility=shape.element.id in facilities)
        elif isinstance(pipe := shape.element, Pipe):
            catalogue = catalogues[pipe.material]
            with_material = shape._replace(
                properties=shape.properties | {"material": catalogue.kind}
            )
            drawer.edge(
                with_material,
                "MAINS" if pipe.role == "main" else "PIPES",
                _label(pipe, catalogue, language),
            )
        else:
            drawer.edge(shape, "LINKS", shape.element.id)
    if points := [point for shape in shapes for point in shape.line]:
        xs, ys = zip(*points, strict=True)
        margin = 8 * drawer.size
        zoom.window(
            drawer.space, (min(xs) - margin, min(ys) - margin), (max(xs) + margin, max(ys) + margin)
        )
    text = io.StringIO()
    document.write(text)
    return text.getvalue().encode()


def _without_patterns(project: Project) -> Project:
    """Return a project that names no pattern. A draw keeps its base value."""
    changes: dict[Location, dict[str, object]] = {
        ("nodes", index): {
            "demand_pattern": None,
            "demands": tuple(draw.model_copy(update={"pattern": None}) for draw in node.demands),
        }
        for index, node in enumerate(project.nodes)
        if node.demand_pattern or node.demands
    }
    for index, link in enumerate(project.links):
        changes["links", index] = {"speed_pattern": None} if link.kind == "pump" else {}
    return project.with_changed(changes)


def losses(project: Project) -> list[Text]:
    """Return warnings about what a drawing does not keep of this project."""
    kept = Text(
        "A drawing keeps the network and its sizes, but no failure data, districts, heads,"
        " patterns, rules or settings."
    )
    large = Text("With so many pipes the drawing may be too large to be imported again.")
    return [
        kept,
        *([large] if len(project.pipes) > 15_000 else []),
        *layout_losses(project),
        *underlay_losses(project),
    ]


def _label(pipe: Pipe, catalogue: Catalogue, language: Language) -> str:
    """Return a pipe's label: «length – diameter×wall», or its length if it has no size."""
    size = catalogue.size_of(pipe)
    sizes = (
        [language.number(mm, 5) for mm in (size.diameter_mm, size.wall_mm) if mm] if size else []
    )
    length = language.number(round(pipe.length_m, 1)).replace("\u00a0", "")
    return f"{length} – {'×'.join(sizes)}" if sizes else length


class _Drawer:
    """A helper that adds nodes, edges and labels to a drawing's model space.

    `size` is the height of text in metres, and symbols are drawn to match.
    """

    def __init__(self, space: Modelspace, size: float) -> None:
        self.space, self.size = space, size

    def node(self, shape: Shape, *, has_facility: bool) -> None:
        """Draw a node with its id, and a ring around it if it has a source or a facility."""
        (x, y), size = shape.line[0], self.size
        point = self.space.add_point((x, y), _on_layer("NODES"))
        point.set_xdata(dxf_data.APPLICATION, dxf_data.packed(shape.properties, shape.line))
        self.space.add_circle((x, y), size / 4, _on_layer("NODES"))
        if shape.properties.get("kind") == "source":
            self.space.add_circle((x, y), size * 0.8, _on_layer("SOURCES"))
        if has_facility:
            self.space.add_circle((x, y), size * 0.55, _on_layer("FACILITIES"))
        self._text(shape.element.id, (x + size, y - 1.6 * size), 0, "NODE-LABELS")

    def edge(self, shape: Shape, layer: str, label: str) -> None:
        """Draw a pipe or a link with its valves, and its label along its longest leg."""
        assert not isinstance(shape.element, Node)
        line = self.space.add_lwpolyline(shape.line, dxfattribs=_on_layer(layer))
        line.set_xdata(dxf_data.APPLICATION, dxf_data.packed(shape.properties, shape.line))
        leg = max(itertools.pairwise(shape.line), key=length_of)
        (x, y), angle = (
            point_on(leg, 0.5)[0],
            math.pi / 2 - (math.pi / 2 - _angle_of(leg)) % math.pi,
        )
        above = x - 0.4 * self.size * math.sin(angle), y + 0.4 * self.size * math.cos(angle)
        self._text(label, above, math.degrees(angle), "PIPE-LABELS")
        for end in shape.element.valves:
            self._valve(shape.line if end == "from" else shape.line[::-1])

    def _valve(self, line: Line) -> None:
        """Draw a valve near the start of a line.

        The symbol is two filled triangles, which no import takes for pipes.
        """
        (x, y), leg = point_on(line, min(2 * self.size / (length_of(line) or 1), 0.35))
        angle, reach = _angle_of(line[leg : leg + 2]), 0.7 * self.size
        for side in (angle, angle + math.pi):
            corners = [
                (x + reach * math.cos(side + turn), y + reach * math.sin(side + turn))
                for turn in (-0.6, 0.6)
            ]
            self.space.add_solid([(x, y), *corners], _on_layer("VALVES"))

    def _text(self, text: str, point: Point, angle_deg: float, layer: str) -> None:
        from ezdxf.enums import TextEntityAlignment

        attributes = _on_layer(layer) | {"style": _TEXT_STYLE}
        written = self.space.add_text(
            dxf_data.literal(text), height=self.size, rotation=angle_deg, dxfattribs=attributes
        )
        written.set_placement(point, align=TextEntityAlignment.CENTER)


def _on_layer(layer: str) -> dict[str, str]:
    return {"layer": dxf_data.LAYER_PREFIX + layer}


def _angle_of(leg: Line) -> float:
    """Return the angle of a leg from the x axis, in radians."""
    return math.atan2(leg[1][1] - leg[0][1], leg[1][0] - leg[0][0])
