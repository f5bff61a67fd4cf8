"""Derive the nodes' elevations, and the ground along the pipes. Typed elevations never change."""

import math
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from app.common.errors import InputError, Location
from app.common.i18n import Text
from app.model.geometry import Line, given_points, is_to_scale, line_of
from app.model.nodes_and_pipes import MAX_GROUND_POINTS, Node
from app.model.project import Project

Array = NDArray[np.float64]
Surface = Callable[[Array], Array]  # from rows of x and y to levels, with NaN where it has none

_STEP_M = 5.0
_MAX_SAMPLES = 2_000_000
_MAX_SAMPLES_A_PIPE = 4000
_FLATNESS_M = 0.1  # the ground is kept to within this
_SHORTEST_M = 0.01


class Derived(NamedTuple):
    """A project with derived elevations, and how many nodes got one.

    `misfit` is the node whose typed elevation is furthest from the surface, and by how many metres.
    """

    project: Project
    node_count: int
    misfit: tuple[str, float] | None = None


def triangulated(spots: Sequence[tuple[float, float, float]]) -> Surface:
    """Return the surface of flat triangles through some points with their levels."""
    from scipy.interpolate import LinearNDInterpolator
    from scipy.spatial import QhullError

    known = np.array(spots, dtype=float).reshape(-1, 3)
    centre = known[:, :2].mean(axis=0) if len(known) else 0.0  # a survey's numbers are huge
    try:
        interpolate = LinearNDInterpolator(known[:, :2] - centre, known[:, 2])
    except (QhullError, ValueError):  # fewer than three points, or all in a row
        return lambda points: np.full(len(points), np.nan)
    return lambda points: np.asarray(interpolate(points - centre), dtype=float)


def with_terrain(project: Project, surface: Surface) -> Derived:
    """Give the nodes and the pipes the levels of a surface, as far as it reaches."""
    points = given_points(project)
    found_m = dict(
        zip(points, surface(np.array([*points.values()]).reshape(-1, 2)).tolist(), strict=True)
    )
    found_m = {node: round(m, 3) for node, m in found_m.items() if math.isfinite(m)}
    above_m = {
        node.id: node.elevation_m - found_m[node.id]
        for node in project.nodes
        if node.id in found_m and node.elevation_m is not None and _is_typed(node)
    }
    changes = _given_to_nodes(project, found_m)
    count = len(changes)
    step_m = max(_STEP_M, sum(pipe.length_m for pipe in project.pipes) / _MAX_SAMPLES)
    for index, pipe in enumerate(project.pipes):
        if pipe.start in found_m and pipe.end in found_m and (line := line_of(pipe, points)):
            lifts_m = above_m.get(pipe.start, 0.0), above_m.get(pipe.end, 0.0)
            changes["pipes", index] = {"ground": _ground_along(line, surface, step_m, lifts_m)}
    misfit = max(above_m.items(), key=lambda item: abs(item[1]), default=None)
    return Derived(project.with_changed(changes), count, misfit)


def with_interpolated(project: Project) -> Derived:
    """Give an elevation to each node that lacks one and lies between nodes that have one.

    It changes evenly along the pipes. A node on a dead end takes it from the nodes that surround it
    on the plan, if any do. Nothing is carried beyond the known nodes, since that would be a guess.
    """
    known_m = {node.id: node.elevation_m for node in project.nodes if node.elevation_m is not None}
    found_m = _along_the_pipes(project, known_m)
    points = given_points(project) if is_to_scale(project) else {}
    if others := [node for node in points if node not in known_m and node not in found_m]:
        surface = triangulated(
            [(*points[node], m) for node, m in known_m.items() if node in points]
        )
        levels_m = surface(np.array([points[node] for node in others])).tolist()
        found_m |= {node: m for node, m in zip(others, levels_m, strict=True) if math.isfinite(m)}
    if not found_m:
        raise InputError(Text("No node without an elevation lies between nodes that have one."))
    changes = _given_to_nodes(project, {node: round(m, 3) for node, m in found_m.items()})
    return Derived(project.with_changed(changes), len(changes))


def _is_typed(node: Node) -> bool:
    return node.elevation_m is not None and not node.has_derived_elevation


def _given_to_nodes(
    project: Project, levels_m: Mapping[str, float]
) -> dict[Location, dict[str, Any]]:
    return {
        ("nodes", index): dict.fromkeys(("elevation_m", "derived_elevation_m"), levels_m[node.id])
        for index, node in enumerate(project.nodes)
        if node.id in levels_m and not _is_typed(node)
    }


def _ground_along(
    line: Line, surface: Surface, step_m: float, lifts_m: tuple[float, float]
) -> tuple[tuple[float, float], ...]:
    """Return the breaks of the ground along a line, tilted by `lifts_m` to meet its typed ends."""
    import shapely

    corners = np.array(line)
    offsets_m = np.concatenate([[0], np.hypot(*np.diff(corners, axis=0).T).cumsum()])
    length_m = offsets_m[-1]
    shares = np.linspace(0, 1, min(math.ceil(length_m / step_m), _MAX_SAMPLES_A_PIPE) + 1)
    points = np.column_stack([np.interp(shares * length_m, offsets_m, axis) for axis in corners.T])
    levels_m = surface(points) + np.interp(shares, (0, 1), lifts_m)
    profile = np.column_stack([shares * length_m, levels_m])[np.isfinite(levels_m)]
    flatness_m = _FLATNESS_M
    while len(profile) > 2:
        profile = shapely.get_coordinates(
            shapely.LineString(profile).simplify(flatness_m, preserve_topology=False)
        )
        if len(profile) <= MAX_GROUND_POINTS:
            break
        flatness_m *= 2
    return tuple(
        (round(float(at_m / length_m), 6), round(float(m), 2)) for at_m, m in profile[1:-1]
    )


def _along_the_pipes(project: Project, known_m: Mapping[str, float]) -> dict[str, float]:
    """Return the levels at which each node is the mean of its neighbours, weighted by nearness."""
    from scipy.sparse import dok_array
    from scipy.sparse.linalg import spsolve

    neighbours: defaultdict[str, list[tuple[str, float]]] = defaultdict(list)
    for edge in project.edges:
        weight = 1 / max(edge.length_m, _SHORTEST_M)
        neighbours[edge.start].append((edge.end, weight))
        neighbours[edge.end].append((edge.start, weight))
    rows = {node: row for row, node in enumerate(_between_known(project, known_m))}
    if not rows:
        return {}
    matrix, sums = dok_array((len(rows), len(rows))), np.zeros(len(rows))
    for node, row in rows.items():
        for other, weight in neighbours[node]:
            if other in rows:
                matrix[row, rows[other]] -= weight
            elif other in known_m:
                sums[row] += weight * known_m[other]
            else:
                continue
            matrix[row, row] += weight
    return dict(zip(rows, np.atleast_1d(spsolve(matrix.tocsr(), sums)).tolist(), strict=True))


def _between_known(project: Project, known_m: Mapping[str, float]) -> list[str]:
    """Return the nodes without a level that lie on some way from one known node to another.

    With every known node joined to one more, those are the nodes on a loop through that one.
    """
    import networkx as nx

    outside = object()
    graph: nx.Graph[object] = nx.Graph([(edge.start, edge.end) for edge in project.edges])
    graph.add_edges_from((outside, node) for node in known_m)
    on_a_way = {n for part in nx.biconnected_components(graph) if outside in part for n in part}
    return [node.id for node in project.nodes if node.id in on_a_way and node.id not in known_m]
