"""Write a project as GeoJSON, with the results among each feature's properties."""

from app.calculation.analysis import Analysis
from app.common.i18n import Language, Text
from app.documents.exports.features import shapes_of
from app.documents.exports.rest import layout_losses, rest_of, underlay_losses
from app.documents.formats.earth import onto_earth
from app.documents.replies.design import pipe_and_node_figures
from app.documents.replies.reliability import node_results
from app.model.nodes_and_pipes import Node
from app.model.project import Project
from app.model.project_file import compact_json


def write_geojson(project: Project, _: Language) -> bytes:
    """Write the project with one feature on each line of text.

    The top-level member `vodohin` holds what is neither a pipe nor a node.
    """
    on_earth = onto_earth(project.origin) if project.origin else None
    analysis = Analysis(project)
    pipe_figures, node_figures = pipe_and_node_figures(analysis.design)
    reliability = node_results(analysis.reliability)
    features = []
    for element, line, properties in shapes_of(project):
        points = (
            [[round(axis, 10) for axis in p] for p in on_earth(line)]
            if on_earth
            else [[*p] for p in line]
        )
        if isinstance(element, Node):
            geometry = {"type": "Point", "coordinates": points[0]}
            results = reliability.get(element.id, {}) | node_figures.get(element.id, {})
        else:
            geometry = {"type": "LineString", "coordinates": points}
            results = pipe_figures.get(element.id, {})
        known = {key: value for key, value in results.items() if value is not None}
        features.append(
            compact_json(
                {"type": "Feature", "geometry": geometry, "properties": properties | known}
            )
        )
    rest = compact_json(rest_of(project))
    head = f'{{"type": "FeatureCollection",\n"vodohin": {rest},\n"features": [\n'
    return (head + ",\n".join(features) + "\n]}\n").encode()


def losses(project: Project) -> list[Text]:
    """Return warnings about what GeoJSON does not keep of this project."""
    plane = Text(
        "The project is not tied to the earth, so coordinates are metres on its plan, not degrees."
    )
    resaved = Text(
        "Failure data and settings lie apart from the features, and a GIS drops them when it saves."
    )
    return [
        *([] if project.origin else [plane]),
        *layout_losses(project),
        *underlay_losses(project),
        resaved,
    ]
