"""Take the ground from terrain models and contours, and give it to the import's nodes and pipes."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from app.calculation import elevations
from app.calculation.elevations import Array
from app.common.errors import InputError
from app.common.i18n import Fixed, Listing, Text
from app.documents.formats import earth
from app.documents.imports.coordinates import plane_in
from app.documents.imports.reading import Reading
from app.model.editing.operations import reshape
from app.model.geometry import given_points

if TYPE_CHECKING:
    from app.documents.formats.rasters import Terrain

MAX_SPOTS = 500_000
_MISFIT_M = 1.0


def add_terrain(reading: Reading, file: str, terrain: "Terrain") -> None:
    """Record a terrain model as a surface over the project's plane."""
    system, plane = terrain.placement.system, plane_in(reading)
    if system and not plane and earth.crs_of(system).is_geographic:
        raise InputError(
            Text("The project is not tied to the earth. Give it its coordinate system first.")
        )
    if not (system and plane):
        reading.note(file, Text("The terrain model is taken to be in the plan's own coordinates."))
    mapper = earth.between(plane, system) if system and plane else None
    unit_m = earth.unit_m(system) if system else 1.0

    def surface(points: Array) -> Array:
        mapped = np.array(mapper(points.tolist())).reshape(-1, 2) if mapper else points
        return terrain.levels_at(mapped / unit_m)

    reading.surfaces.append(surface)


def add_spot_heights(
    reading: Reading, file: str, spots: Sequence[tuple[float, float, float]]
) -> None:
    """Record the surface through some points of the plan, each with its level."""
    if not 3 <= len(spots) <= MAX_SPOTS:
        message = Text(
            "The ground needs from 3 to {most} points that have an elevation, and has {count}.",
            most=float(MAX_SPOTS),
            count=len(spots),
        )
        reading.note(file, message)
    else:
        reading.surfaces.append(elevations.triangulated(spots))


def take_ground(reading: Reading) -> None:
    """Derive elevations from the surfaces of the files. Where several reach, the first holds."""
    if not reading.surfaces:
        return

    def mosaic(points: Array) -> Array:
        levels_m = reading.surfaces[0](points)
        for surface in reading.surfaces[1:]:
            levels_m = np.where(np.isnan(levels_m), surface(points), levels_m)
        return levels_m

    project = reading.draft.document().project
    derived = elevations.with_terrain(project, mosaic)
    if not (derived.node_count or derived.misfit):
        nothing = Text(
            "The terrain covers none of the nodes. Check its coordinate system, and the project's."
        )
        if not given_points(project):
            nothing = Text(
                "The terrain needs a network with coordinates. Add it to such a project."
            )
        if not reading.shapes:
            raise InputError(nothing)
        reading.notes.append(nothing)
        return
    reshape(reading.draft, lambda _: derived.project)
    reading.notes.append(
        Text(
            "Elevations derived from the terrain: {count}. Typed ones are kept.",
            count=derived.node_count,
        )
    )
    if blank := [node.id for node in derived.project.nodes if node.elevation_m is None]:
        reading.notes.append(
            Text("The terrain does not cover these nodes: {nodes}.", nodes=Listing(blank))
        )
    if derived.misfit and abs(derived.misfit[1]) > _MISFIT_M:
        node, misfit_m = derived.misfit
        message = Text(
            "Typed elevations differ from the terrain by up to {misfit} m, at node {node}. Are"
            " both in one system of heights?",
            misfit=Fixed(abs(misfit_m), 1),
            node=node,
        )
        reading.notes.append(message)
