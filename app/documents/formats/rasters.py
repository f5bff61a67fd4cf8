"""Read georeferenced rasters: GeoTIFF, SRTM's .hgt tiles, and the world files beside pictures."""

import io
import math
import re
import warnings
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray
from PIL import Image, TiffImagePlugin

from app.common.errors import InputError
from app.common.i18n import Text
from app.documents.formats.earth import WGS_84
from app.documents.formats.pictures import MAX_MEGAPIXELS

Array = NDArray[np.float64]

MAX_MEGACELLS = 26  # of a terrain model: twice an SRTM tile of one arc second
_PIXEL_SCALE, _TIE_POINTS, _TRANSFORMATION, _GEO_KEYS = 33550, 33922, 34264, 34735
_GDAL_METADATA, _GDAL_NO_DATA = 42112, 42113
_RASTER_TYPE, _GEOGRAPHIC_TYPE, _PROJECTED_TYPE, _VERTICAL_UNITS = 1025, 2048, 3072, 4099
_USER_DEFINED, _PIXEL_IS_POINT = 32767, 2
_VERTICAL_UNITS_M = {9002: 0.3048, 9003: 1200 / 3937}
REAL_LEVELS_M = -500.0, 9000.0  # of any land; figures beyond them stand for "no data"
_SHORE_M = 5.0
_DAMAGED = Text(
    "The raster is damaged, or is stored in a way that cannot be read. Save it as a GeoTIFF of"
    " one band, packed by LZW or DEFLATE."
)
_DAMAGE = (OSError, SyntaxError, ValueError, EOFError, TypeError, IndexError, KeyError)

# Pillow can unpack floats of 64 bits, but does not list them among the kinds of TIFF.
for _order, _raw_mode in ((b"II", "F;64F"), (b"MM", "F;64BF")):
    TiffImagePlugin.OPEN_INFO.setdefault((_order, 1, (3,), 1, (64,), ()), ("F", _raw_mode))


@dataclass(frozen=True)
class Placement:
    """Where a raster lies: `matrix` takes a column, a row and 1 to x and y in its `system`.

    The raster's upper left corner is column 0 and row 0. The system is None if it is not named.
    """

    matrix: Array
    system: str | None = None

    def __post_init__(self) -> None:
        if not (np.abs(self.matrix) < 1e10).all() or abs(np.linalg.det(self.matrix[:, :2])) < 1e-24:
            raise InputError(Text("The raster's georeference is damaged."))

    def points_at(self, cells: Array) -> Array:
        """Return x and y for rows of a column and a row."""
        return cells @ self.matrix[:, :2].T + self.matrix[:, 2]

    def cells_at(self, points: Array) -> Array:
        """Return the column and the row for rows of x and y."""
        return np.asarray((points - self.matrix[:, 2]) @ np.linalg.inv(self.matrix[:, :2]).T)


@dataclass(frozen=True)
class Terrain:
    """A grid of levels in metres, with NaN where it has none."""

    levels_m: NDArray[np.float32]
    placement: Placement

    def levels_at(self, points: Array) -> Array:
        """Interpolate bilinearly between the cells' centres. Outside the grid the level is NaN."""
        with np.errstate(invalid="ignore"):
            cells = np.nan_to_num(self.placement.cells_at(points), nan=-1, posinf=-1, neginf=-1)
        size = np.array(self.levels_m.shape[::-1])
        is_inside = ((cells >= 0) & (cells <= size)).all(axis=1)
        cells = np.clip(cells - 0.5, -0.5, size - 0.5)
        low = np.clip(np.floor(cells), 0, np.maximum(size - 2, 0)).astype(int)
        (left, top), (right, bottom) = low.T, np.minimum(low + 1, size - 1).T
        across, down = (cells - low).T
        grid = self.levels_m
        upper = grid[top, left] * (1 - across) + grid[top, right] * across
        lower = grid[bottom, left] * (1 - across) + grid[bottom, right] * across
        return np.where(is_inside, upper * (1 - down) + lower * down, np.nan)


def is_tiff(content: bytes) -> bool:
    return content[:4] in (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")


def open_raster(content: bytes) -> Image.Image:
    """Open a TIFF, a PNG or a JPEG. One with too many cells is refused before it takes memory."""
    try:
        with warnings.catch_warnings(action="ignore"):
            image = Image.open(io.BytesIO(content), formats=("TIFF", "PNG", "JPEG"))
            most = MAX_MEGACELLS if holds_levels(image) else MAX_MEGAPIXELS
            if image.width * image.height > most * 1e6:
                raise _too_large(most)
            _undo_double_swap(image)
            image.load()
    except Image.DecompressionBombError:
        raise _too_large(MAX_MEGAPIXELS) from None
    except _DAMAGE:
        raise InputError(_DAMAGED) from None
    return image


def _undo_double_swap(image: Any) -> None:
    """Keep Pillow from swapping the bytes of a packed big-endian TIFF, which libtiff has done."""
    image.tile = [
        tile._replace(args=(re.sub(r"(;\d\d)B(?=[SF])", r"\1N", tile.args[0]), *tile.args[1:]))
        if tile.codec_name == "libtiff"
        else tile
        for tile in image.tile
    ]


def holds_levels(image: Image.Image) -> bool:
    """Whether a raster is a terrain model, with one deep band, as opposed to a picture."""
    return image.format == "TIFF" and image.mode.startswith(("I", "F"))


def placement_in(image: Image.Image) -> Placement | None:
    """Return the placement that a GeoTIFF's tags give, or None if it has none."""
    tags = getattr(image, "tag_v2", {})
    try:
        keys = _geo_keys(tags)
        if _TRANSFORMATION in tags:
            matrix = np.array(tags[_TRANSFORMATION], dtype=float).reshape(4, 4)[:2, [0, 1, 3]]
        elif _PIXEL_SCALE in tags and _TIE_POINTS in tags:
            (across, down), (column, row, _, x, y) = tags[_PIXEL_SCALE][:2], tags[_TIE_POINTS][:5]
            matrix = np.array(
                [[across, 0, x - column * across], [0, -down, y + row * down]], dtype=float
            )
        else:
            return None
    except _DAMAGE:
        raise InputError(_DAMAGED) from None
    if keys.get(_RASTER_TYPE) == _PIXEL_IS_POINT:
        matrix[:, 2] -= matrix[:, :2].sum(axis=1) / 2
    code = keys.get(_PROJECTED_TYPE) or keys.get(_GEOGRAPHIC_TYPE)
    return Placement(matrix, f"EPSG:{code}" if code and code != _USER_DEFINED else None)


def placement_by_world_file(content: bytes) -> Placement:
    """Return the placement that a world file gives. Its last two figures are a pixel's centre."""
    try:
        figures = [float(word.replace(b",", b".")) for word in content[:1000].split()]
        matrix = np.array(figures).reshape(3, 2).T.copy()
    except ValueError:
        raise InputError(Text("A world file has to hold six numbers.")) from None
    matrix[:, 2] -= matrix[:, :2].sum(axis=1) / 2
    return Placement(matrix)


def terrain_in(image: Image.Image, placement: Placement) -> Terrain:
    """Return a GeoTIFF's levels in metres, by the scale, offset and unit that it names."""
    tags = getattr(image, "tag_v2", {})
    try:
        with np.errstate(all="ignore"):
            levels = np.array(image, dtype=np.float32)
            if _GDAL_NO_DATA in tags:
                levels[levels == np.float32(tags[_GDAL_NO_DATA].strip("\0 "))] = np.nan
            stated = dict(
                re.findall(r'role="(scale|offset)">([^<]+)', str(tags.get(_GDAL_METADATA, "")))
            )
            levels *= float(stated.get("scale", 1))
            levels += float(stated.get("offset", 0))
            levels *= _VERTICAL_UNITS_M.get(_geo_keys(tags).get(_VERTICAL_UNITS, 0), 1.0)
    except (*_DAMAGE, AttributeError):
        raise InputError(_DAMAGED) from None
    return Terrain(_without_voids(levels), placement)


def terrain_of_tile(name: str, content: bytes) -> Terrain:
    """Return an SRTM tile's levels. Only its name tells which square degree it covers."""
    if not (found := re.search(r"([NS])(\d\d)([EW])(\d{3})", name.upper())):
        raise InputError(
            Text(
                "An .hgt file has to keep its name, such as N49E034.hgt, which says where it lies."
            )
        )
    side = math.isqrt(len(content) // 2)
    if side < 2 or 2 * side * side != len(content):
        raise InputError(Text("The .hgt file is cut short: its grid is not square."))
    south = int(found[2]) * (1 if found[1] == "N" else -1)
    west = int(found[4]) * (1 if found[3] == "E" else -1)
    step = 1 / (side - 1)
    matrix = np.array([[step, 0, west - step / 2], [0, -step, south + 1 + step / 2]])
    levels = np.frombuffer(content, ">i2").reshape(side, side).astype(np.float32)
    return Terrain(_without_voids(levels), Placement(matrix, WGS_84))


def _without_voids(levels_m: NDArray[np.float32]) -> NDArray[np.float32]:
    levels_m[(levels_m < REAL_LEVELS_M[0]) | (levels_m > REAL_LEVELS_M[1])] = np.nan
    # Masked and sparse cells read as 0, far below the ground that is there.
    if not ((levels_m < _SHORE_M) & (levels_m != 0)).any() and (levels_m >= _SHORE_M).any():
        levels_m[levels_m == 0] = np.nan
    return levels_m


def _geo_keys(tags: Any) -> dict[int, int]:
    """Return those of a GeoTIFF's keys whose value is one number."""
    words = tags.get(_GEO_KEYS, ())
    entries = (words[at : at + 4] for at in range(4, len(words) - 3, 4))
    return {key: value for key, held_in, _, value in entries if not held_in}


def _too_large(most: int) -> InputError:
    return InputError(
        Text("The raster has over {most} million cells. Cut it to the village in a GIS.", most=most)
    )
