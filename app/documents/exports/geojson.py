"""Write a project as GeoJSON, with the results among each feature's properties."""

from app.common.i18n import Language, Text
from app.documents.exports.features import in_system, shapes_with_results
from app.documents.exports.rest import earth_losses, layout_losses, rest_of, underlay_losses
from app.documents.formats.earth import WGS_84
from app.model.coordinate_systems import epsg_code
from app.model.nodes_and_pipes import Node
from app.model.project import Project
from app.model.project_file import compact_json


def write_geojson(project: Project, _: Language) -> bytes:
    """Write the project with one feature on each line of text.

    The top-level member `vodohin` holds what is neither a pipe nor a node. A project in one of
    EPSG's grids stays in it, and says so as a GIS does.
    """
    code = epsg_code(project.coordinate_system or "")
    mapped = in_system(project, project.coordinate_system if code else WGS_84)
    features = []
    for element, line, properties in shapes_with_results(project):
        points = [[*point] for point in mapped(line)]
        geometry: dict[str, object] = {"type": "LineString", "coordinates": points}
        if isinstance(element, Node):
            geometry = {"type": "Point", "coordinates": points[0]}
        features.append(
            compact_json({"type": "Feature", "geometry": geometry, "properties": properties})
        )
    crs = {"type": "name", "properties": {"name": f"urn:ogc:def:crs:EPSG::{code}"}}
    members = ({"crs": crs} if code else {}) | {"vodohin": rest_of(project)}
    head = "".join(f'"{key}": {compact_json(value)},\n' for key, value in members.items())
    return (
        f'{{"type": "FeatureCollection",\n{head}"features": [\n' + ",\n".join(features) + "\n]}\n"
    ).encode()


def losses(project: Project) -> list[Text]:
    """Return warnings about what GeoJSON does not keep of this project."""
    resaved = Text(
        "Failure data and settings lie apart from the features, and a GIS drops them when it saves."
    )
    return [
        *earth_losses(project),
        *layout_losses(project),
        *underlay_losses(project),
        resaved,
    ]
