"""A project as the points and lines of a map or a drawing, each with its properties."""

from collections.abc import Iterator
from typing import NamedTuple

from app.documents.figures.layout import plan_points
from app.model.editing.document import Data
from app.model.geometry import Line, given_points, line_of
from app.model.project import Edge, Node, Project


class Shape(NamedTuple):
    """A node has one place."""

    element: Node | Edge
    line: Line
    properties: Data


def shapes_of(project: Project) -> Iterator[Shape]:
    given = given_points(project)
    places = plan_points(project) | given
    kinds = {f.node: "tower" for f in project.facilities if f.kind == "tower"}
    kinds |= {source.node: "source" for source in project.sources}
    for node in project.nodes:
        properties = node.model_dump(exclude_defaults=True, exclude={"x", "y"})
        marks = {"kind": kinds.get(node.id), "is_laid_out": node.id not in given}
        yield Shape(node, [places[node.id]], properties | {k: v for k, v in marks.items() if v})
    for edge in project.edges:
        properties = edge.model_dump(exclude_defaults=True, exclude={"vertices", "curve"})
        if edge.valves:  # a GIS takes no lists
            properties["valves"] = "both" if len(edge.valves) == 2 else edge.valves[0]
        yield Shape(edge, line_of(edge, places) or (), properties)
