"""Turn a project into the points and lines of a map or a drawing, each with its properties."""

from collections.abc import Iterator
from typing import NamedTuple

from app.calculation.analysis import Analysis
from app.common.numbers import written_points
from app.documents.figures.layout import plan_points
from app.documents.formats import earth
from app.documents.formats.earth import Mapper
from app.documents.replies.design import pipe_and_node_figures
from app.documents.replies.reliability import node_results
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
    if "ground" in data:
        data["ground"] = written_points(data["ground"])
    return {key: compact_json(v) if isinstance(v, list | dict) else v for key, v in data.items()}


def shapes_with_results(project: Project) -> Iterator[Shape]:
    """Yield the shapes with their T, flows and heads among their properties, where known."""
    analysis = Analysis(project)
    pipe_figures, node_figures = pipe_and_node_figures(analysis.design)
    reliability = node_results(analysis.reliability)
    for element, line, properties in shapes_of(project):
        results = pipe_figures.get(element.id, {})
        if isinstance(element, Node):
            results = reliability.get(element.id, {}) | node_figures.get(element.id, {})
        known = {key: value for key, value in results.items() if value is not None}
        yield Shape(element, line, properties | known)


def in_system(project: Project, system: str | None) -> Mapper:
    """Return a function that converts the project's points to a system, in its own unit."""
    if not (system and (plane := earth.plane_of(project))):
        return list
    mapper, unit_m = earth.between(plane, system), earth.unit_m(system)
    if plane == system and unit_m == 1:
        return list
    return lambda points: [
        (round(x / unit_m, 10), round(y / unit_m, 10)) for x, y in mapper(points)
    ]
