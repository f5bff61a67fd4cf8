"""Turn a project into the points and lines of a map or a drawing, each with its properties."""

from collections.abc import Iterator
from typing import NamedTuple

from app.documents.figures.layout import plan_points
from app.model.editing.document import Data
from app.model.geometry import Line, given_points, line_of
from app.model.nodes_and_pipes import Edge, Node
from app.model.project import Project
from app.model.project_file import compact_json


class Shape(NamedTuple):
    """A node or an edge with its geometry and properties. A node's `line` is a single point."""

    element: Node | Edge
    line: Line
    properties: Data


def shapes_of(project: Project) -> Iterator[Shape]:
    """Yield the nodes and then the edges. Nodes without coordinates are laid out automatically."""
    given = given_points(project)
    points = plan_points(project) | given
    kinds = {f.node: "tower" for f in project.facilities if f.kind == "tower"}
    kinds |= {source.node: "source" for source in project.sources}
    for node in project.nodes:
        properties = _properties(node, exclude={"x", "y"})
        marks = {"kind": kinds.get(node.id), "is_laid_out": node.id not in given}
        yield Shape(node, [points[node.id]], properties | {k: v for k, v in marks.items() if v})
    for edge in project.edges:
        properties = _properties(
            edge, exclude={"vertices", "curve", "efficiency_curve", "valve_curve"}
        )
        if edge.valves:  # a GIS takes no lists
            properties["valves"] = "both" if len(edge.valves) == 2 else edge.valves[0]
        yield Shape(edge, line_of(edge, points) or (), properties)


def _properties(element: Node | Edge, exclude: set[str]) -> Data:
    """Return an element's fields. A GIS takes no lists or objects, so those become JSON text."""
    data = element.model_dump(mode="json", exclude_defaults=True, exclude=exclude)
    return {key: compact_json(v) if isinstance(v, list | dict) else v for key, v in data.items()}
