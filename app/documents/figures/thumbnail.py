"""Draw a small picture of a network, by which to recognise it in a list."""

from typing import NamedTuple

from app.documents.figures.layout import schematic_points
from app.model.geometry import Point, given_points
from app.model.project import Project

_WIDTH, _HEIGHT, _MARGIN = 160, 100, 7


class Thumbnail(NamedTuple):
    """SVG paths for the pipes, and for the dots of the sources and the towers."""

    pipes: str
    feeds: str
    width: int = _WIDTH
    height: int = _HEIGHT


def thumbnail_of(project: Project) -> Thumbnail:
    """Return the picture of a project's network, which is empty if it has no nodes."""
    if not project.nodes:
        return Thumbnail("", "")
    points = schematic_points(project)
    has_bends = given_points(project).items() <= points.items()
    lines = [
        [points[edge.start], *(edge.vertices if has_bends else ()), points[edge.end]]
        for edge in project.edges
    ]
    xs, ys = zip(*points.values(), *(point for line in lines for point in line[1:-1]), strict=True)
    across, down = max(xs) - min(xs), max(ys) - min(ys)
    zoom = 1 / max(across / (_WIDTH - 2 * _MARGIN), down / (_HEIGHT - 2 * _MARGIN), 1e-9)
    middle_x, middle_y = min(xs) + across / 2, min(ys) + down / 2

    def pixel(point: Point) -> str:
        x, y = _WIDTH / 2 + (point[0] - middle_x) * zoom, _HEIGHT / 2 - (point[1] - middle_y) * zoom
        return f"{x:.0f} {y:.0f}"

    # In a large network most pipes fall on the same pixels, and those are drawn once.
    paths = dict.fromkeys("M" + "L".join(dict.fromkeys(map(pixel, line))) for line in lines)
    feeds = (*project.sources, *project.towers)
    return Thumbnail("".join(paths), "".join(f"M{pixel(points[feed.node])}h0" for feed in feeds))
