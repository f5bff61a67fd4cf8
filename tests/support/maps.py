"""Maps and rasters for the tests. GDAL, through pyogrio, writes and reads the maps."""

import io
import zipfile

import numpy as np
import pyogrio
import shapely
from PIL import Image, TiffImagePlugin

POLTAVA = 6_612_000, 5_496_000  # in EPSG:5564


def write_layer(path, shapes, crs="EPSG:5564", *, columns=None, **options):
    """Each shape is a point or a list of points."""
    made = [shapely.LineString(s) if isinstance(s, list) else shapely.Point(s) for s in shapes]
    columns = columns or {}
    values = [
        np.array(v, dtype=object if isinstance(v[0], str) else None) for v in columns.values()
    ]
    kind = made[0].geom_type + " Z" * made[0].has_z
    pyogrio.raw.write(
        path, shapely.to_wkb(made), values, [*columns], geometry_type=kind, crs=crs, **options
    )


def read_layer(path, layer=None):
    """Returns the layer's system, and its features' properties with their `points`."""
    about, _, geometries, values = pyogrio.raw.read(path, layer=layer)
    points = [shapely.get_coordinates(shape).tolist() for shape in shapely.from_wkb(geometries)]
    rows = zip(points, *values, strict=True)
    return about["crs"], [dict(zip(["points", *about["fields"]], row, strict=True)) for row in rows]


def files_in(folder):
    return [(path.name, path.read_bytes()) for path in sorted(folder.iterdir())]


def zipped(*files):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, packed in files:
            archive.writestr(name, packed)
    return content.getvalue()


def geotiff(cells, corner, step, epsg, *, is_point=False, no_data=None):
    """`corner` is the upper left one, or with `is_point` the centre of that cell."""
    tags, content = TiffImagePlugin.ImageFileDirectory_v2(), io.BytesIO()
    tags[33550], tags[33922] = (step, step, 0.0), (0.0, 0.0, 0.0, *map(float, corner), 0.0)
    tags.tagtype[33550] = tags.tagtype[33922] = 12
    system = 2048 if epsg == 4326 else 3072
    tags[34735] = (1, 1, 0, 2, 1025, 0, 1, 1 + is_point, system, 0, 1, epsg)
    if no_data is not None:
        tags[42113] = str(no_data)
    Image.fromarray(cells).save(content, "TIFF", tiffinfo=tags)
    return content.getvalue()


def sampled(formula, corner, step, side):
    """The cells of a raster with that upper left corner, each with the level of its centre."""
    centres = (np.arange(side) + 0.5) * step
    return formula(*np.meshgrid(corner[0] + centres, corner[1] - centres)).astype(np.float32)
