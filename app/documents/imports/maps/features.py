"""Define the lines and points of a map: as a file has them, and once they are on the plan."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from app.common.i18n import Text
from app.model.editing.document import Data
from app.model.geometry import Line


class Feature(NamedTuple):
    """A line or a point of a map, with its properties and its location in the file.

    A point is a `line` of one point. `heights_m` are the heights of the first and last points.
    """

    location: Text
    line: Line
    properties: Mapping[str, object]
    heights_m: tuple[float, float] = (0.0, 0.0)
    share: float = 1.0  # of the length in its properties, where they belong to several lines


class Layer(NamedTuple):
    """The features of one file, or of one layer in it.

    `title` is the layer's own name, which may tell what it holds. `system` and `unit` are what the
    file claims. It `is_ours` if Vodohin wrote it, and `is_read` if its reader has already chosen
    its features and given their properties the project's own keys.
    """

    location: str
    title: str
    features: Sequence[Feature]
    system: str | None = None
    unit: str | None = None
    is_ours: bool = False
    is_read: bool = False
    is_in_metres: bool = False  # even if its system has another unit


class Shape(NamedTuple):
    """A feature on the project's plane, with its properties read into fields.

    A metre of its line is `ground_m` on the ground, since a grid stretches lengths a little.
    """

    layer: Layer
    feature: Feature
    line: Line
    fields: Data
    ground_m: float = 1.0
