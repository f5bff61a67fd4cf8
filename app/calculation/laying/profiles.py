"""Lay the pipe under a route's ground, with air valves at crests and washouts in dips."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

import numpy as np

from app.calculation.laying.manholes import Laying, Reach
from app.model.project import Project

BELOW_FROST_M = 0.5  # the usual rule, known at second hand
ASSUMED_FROST_M = 1.0  # our own assumption, until the user gives the depth
_ROUGHNESS_M = 0.3  # the pipe does not follow bumps of the ground that are lower than this
_MIN_CREST_M = 0.5

Fitting = Literal["air_valve", "washout"]


class Station(NamedTuple):
    """A point where the pipe changes its slope or has a manhole. `reach` leads to it."""

    distance_m: float
    ground_m: float
    bottom_m: float
    node: str | None
    reach: Reach
    fitting: Fitting | None = None


class Profile(NamedTuple):
    """The stations of a route, and the distances and levels of all its ground."""

    stations: list[Station]
    ground: list[tuple[float, float]]


def depth_m(project: Project) -> float:
    """Return the least depth of the pipe's bottom."""
    return (
        ASSUMED_FROST_M if project.frost_depth_m is None else project.frost_depth_m
    ) + BELOW_FROST_M


def profile_of(laying: Laying, route: Sequence[Reach]) -> Profile | None:
    """Return a route's profile, or None if one of its manholes or ends has no elevation."""
    levels_m = {node.id: node.elevation_m for node in laying.project.nodes}
    if any(levels_m[reach.nodes[end]] is None for reach in route for end in (0, -1)):
        return None
    ground: list[tuple[float, float]] = []
    breaks: list[tuple[int, str | None, Reach]] = []
    start_m = 0.0
    for reach in route:
        along = _ground_of(reach, levels_m, start_m)
        skipped = int(bool(ground))  # the point that the last reach ended on
        kept = _breaks_in([(at_m, level_m) for at_m, level_m, _ in along])[skipped:]
        breaks += ((len(ground) - skipped + index, along[index][2], reach) for index in kept)
        ground += ((at_m, level_m) for at_m, level_m, _ in along[skipped:])
        start_m = ground[-1][0]
    bottoms_m = _bottoms_m(ground, [index for index, _, _ in breaks], depth_m(laying.project))
    fittings = _fittings(bottoms_m)
    stations = [
        Station(*ground[index], bottoms_m[number], node, reach, fittings.get(number))
        for number, (index, node, reach) in enumerate(breaks)
    ]
    return Profile(stations, ground)


def _ground_of(
    reach: Reach, levels_m: dict[str, float | None], start_m: float
) -> list[tuple[float, float, str | None]]:
    """Return the distance, the level and the node, if any, of each point of a reach's ground."""
    points: list[tuple[float, float | None, str | None]] = [
        (start_m, levels_m[reach.nodes[0]], reach.nodes[0])
    ]
    for pipe, node in zip(reach.pipes, reach.nodes[1:], strict=True):
        shares = pipe.ground if pipe.end == node else [(1 - s, m) for s, m in reversed(pipe.ground)]
        points += (
            (start_m + share * pipe.length_m, m, None) for share, m in shares if 0 < share < 1
        )
        start_m += pipe.length_m
        points.append((start_m, levels_m[node], node))
    return [(at_m, level_m, node) for at_m, level_m, node in points if level_m is not None]


def _breaks_in(ground: Sequence[tuple[float, float]]) -> list[int]:
    """Return the indices of the points that the ground's shape needs, with its two ends."""
    import shapely

    numbered = shapely.LineString([(*point, index) for index, point in enumerate(ground)])
    simplified = numbered.simplify(_ROUGHNESS_M, preserve_topology=False)
    return sorted({0, len(ground) - 1, *(int(index) for _, _, index in simplified.coords)})


def _bottoms_m(
    ground: Sequence[tuple[float, float]], breaks: Sequence[int], least_m: float
) -> list[float]:
    """Return the pipe's level at each break, lowered where a hollow would leave it shallow."""
    distances_m, levels_m = np.array(ground).T
    hollows_m = np.interp(distances_m, distances_m[breaks], levels_m[breaks]) - levels_m
    around = zip([breaks[0], *breaks], [*breaks[1:], breaks[-1]], strict=False)
    lowered_m = [max(hollows_m[before : after + 1].max(), 0) for before, after in around]
    return [float(level) for level in levels_m[breaks] - least_m - lowered_m]


def _fittings(bottoms_m: Sequence[float]) -> dict[int, Fitting]:
    from scipy.signal import find_peaks

    crests, dips = (
        find_peaks(sign * np.array(bottoms_m), prominence=_MIN_CREST_M)[0].tolist()
        for sign in (1, -1)
    )
    fittings: dict[int, Fitting] = dict.fromkeys(crests, "air_valve")
    fittings.update(dict.fromkeys(dips, "washout"))
    return fittings
