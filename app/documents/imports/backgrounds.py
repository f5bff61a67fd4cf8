"""Lay a georeferenced picture or a drawn survey under the plan, as one picture with north up."""

import base64
import math
from collections.abc import Callable, Sequence
from functools import cache

import numpy as np
from PIL import Image, ImageDraw, ImageFont

from app.common import resources
from app.common.errors import InputError
from app.common.i18n import Fixed, Text
from app.documents.formats import pictures
from app.documents.formats.rasters import Array, Placement
from app.documents.imports.coordinates import UNSTATED, to_metres
from app.documents.imports.maps.dxf_entities import Entity
from app.documents.imports.reading import Reading
from app.documents.tables.row_editors import checked
from app.model.geometry import Point
from app.model.underlay import Underlay

_FINEST_PIXEL_M = 0.05
_LEGIBLE_PX = range(5, 300)
_INK = 70


def take_picture(reading: Reading, file: str, image: Image.Image, placement: Placement) -> None:
    """Make a georeferenced picture the underlay. It is turned to the project's north."""
    cells = np.array([(0, 0), image.size, (image.width, 0), (0, image.height)], dtype=float)
    corners = [(x, y) for x, y in placement.points_at(cells).tolist()]
    mapped = to_metres(reading, file, corners, [], UNSTATED, placement.system)
    on_plan = np.array([mapped[corner] for corner in corners])
    (left, bottom), (right, top) = on_plan.min(axis=0).tolist(), on_plan.max(axis=0).tolist()
    if min(right - left, top - bottom) < 0.01:
        raise InputError(Text("The raster's georeference is damaged."))
    pixel_m = max(
        math.dist(on_plan[0], on_plan[2]) / image.width,
        1 / pictures.largest_scale(right - left, top - bottom),
    )
    size = max(round((right - left) / pixel_m), 1), max(round((top - bottom) / pixel_m), 1)
    shown = np.column_stack([(on_plan - (left, top)) / (pixel_m, -pixel_m), np.ones(4)])
    to_cells = np.linalg.lstsq(shown, cells)[0].T.ravel().tolist()
    upright = pictures.on_white(image).transform(
        size, Image.Transform.AFFINE, to_cells, Image.Resampling.BILINEAR, fillcolor="white"
    )
    _lay(
        reading,
        upright,
        (left, top - size[1] * pixel_m),
        pixel_m,
        is_photo=image.mode not in ("1", "P"),
    )


def take_survey(
    reading: Reading,
    entities: Sequence[Entity],
    on_plane: Callable[[Sequence[Point]], dict[Point, Point]],
) -> None:
    """Draw all that a drawing shows, and make that the underlay."""
    if not entities:
        raise InputError(Text("The drawing shows nothing."))
    (x, y), points = entities[0].point, [point for entity in entities for point in entity.line]
    mapped = on_plane([*points, (x + 1000, y)])
    unit_m = math.dist(mapped[x, y], mapped[x + 1000, y]) / 1000
    (left, bottom), (right, top) = _extent(np.array([mapped[point] for point in points]))
    pixel_m = max(1.001 / pictures.largest_scale(right - left, top - bottom), _FINEST_PIXEL_M)
    image = Image.new(
        "L", (math.ceil((right - left) / pixel_m), math.ceil((top - bottom) / pixel_m)), 255
    )
    pen, reach = ImageDraw.Draw(image), 4 * max(image.size)
    for entity in entities:
        line = [
            ((x - left) / pixel_m, (top - y) / pixel_m)
            for x, y in map(mapped.__getitem__, entity.line)
        ]
        size_px = abs(entity.size) * unit_m / pixel_m
        if not all(abs(figure) < reach for figure in (size_px, *np.ravel(line))):
            continue
        if entity.kind == "line":
            pen.line(line, _INK, 2)
        elif entity.kind == "text":
            _write(image, entity, line[0], round(size_px / 0.66))  # CAD gives the capitals' height
        else:
            pen.circle(line[0], max(size_px, 1), outline=_INK, width=2)
    _lay(reading, image, (left, top - image.height * pixel_m), pixel_m, is_photo=False)


def _extent(points: Array) -> tuple[Point, Point]:
    """Return the corners of a frame round the points, less any that lie far off by themselves."""
    low, high = np.percentile(points, (2, 98), axis=0, method="nearest")
    span = max(float((high - low).max()), 1.0)
    near = points[((points >= low - span) & (points <= high + span)).all(axis=1)]
    (left, bottom), (right, top) = (
        (near.min(axis=0) - span / 50).tolist(),
        (near.max(axis=0) + span / 50).tolist(),
    )
    return (left, bottom), (right, top)


def _write(image: Image.Image, text: Entity, at: Point, size_px: int) -> None:
    if size_px not in _LEGIBLE_PX or not math.isfinite(text.angle_deg):
        return
    font, words = _font(size_px), " ".join(text.text.split())[: 2000 // size_px]
    reach = math.ceil(font.getlength(words)) + size_px
    mask = Image.new("L", (2 * reach, 2 * size_px))
    ImageDraw.Draw(mask).text((reach, size_px), words, 255, font, anchor="ls")
    mask = mask.rotate(text.angle_deg, Image.Resampling.BILINEAR, expand=True)
    image.paste(_INK, (round(at[0] - mask.width / 2), round(at[1] - mask.height / 2)), mask)


@cache
def _font(size_px: int) -> ImageFont.FreeTypeFont:
    with (resources.FONTS / "LiberationSerif-Regular.ttf").open("rb") as file:
        return ImageFont.truetype(file, size_px, layout_engine=ImageFont.Layout.BASIC)


def _lay(
    reading: Reading, image: Image.Image, corner: Point, pixel_m: float, *, is_photo: bool
) -> None:
    picture = pictures.to_store(image, is_photo=is_photo)
    pixel_m *= image.width / picture.width_px
    underlay = {
        "image": picture.digest,
        "width_px": picture.width_px,
        "height_px": picture.height_px,
        **dict(zip("xy", corner, strict=True)),
        "pixel_m": pixel_m,
        "is_scaled": True,
        "opacity_percent": 60,
    }
    message = Text(
        "It lies under the plan, in place of any other picture, with {size} m in a pixel.",
        size=Fixed(pixel_m, 2),
    )
    reading.note(reading.location, message)
    reading.change_settings(underlay=checked(Underlay, underlay))
    reading.images = {picture.digest: base64.b64encode(picture.content).decode()}
