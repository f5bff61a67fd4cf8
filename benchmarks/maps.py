"""Time the import of a large Shapefile, as a whole `vodohin convert`."""

import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import shapefile

from app.documents.formats.earth import crs_of
from app.model.project_file import read_project
from benchmarks.measure import Figure, median_s

_SIDE = 100  # nodes along each side of a street grid, which then has 19 800 pipes


def figures() -> Iterator[Figure]:
    with tempfile.TemporaryDirectory() as folder:
        layer, project = Path(folder, "pipes.shp"), Path(folder, "project.json")
        count = _write_streets(layer)
        command = [sys.executable, "-m", "app", "convert", str(layer), "-o", str(project)]
        time_s = median_s(lambda: subprocess.run(command, check=True, capture_output=True), 3)
        assert len(read_project(project.read_bytes()).pipes) == count
    yield Figure(f"Import of a Shapefile of {count} pipes", time_s, 10, "s")


def _write_streets(path: Path) -> int:
    """Write a grid of bent pipes with 200 dead ends, which name no nodes. Return their number."""
    corners = [
        (6_612_000 + 80.0 * i, 5_496_000 + 80.0 * j) for i in range(_SIDE) for j in range(_SIDE)
    ]
    last_x, last_y = corners[-1]
    lines = [[(x, y), (x + 40, y + 2), (x + 80, y)] for x, y in corners if x < last_x]
    lines += [[(x, y), (x + 2, y + 40), (x, y + 80)] for x, y in corners if y < last_y]
    lines += [[(x, y), (x + 20, y + 20)] for x, y in corners[:200]]
    with shapefile.Writer(path, encoding="cp1251") as writer:
        for name in ("Назва", "Діаметр", "Матеріал"):
            writer.field(name, "C", 20)
        for number, line in enumerate(lines):
            writer.line([line])
            writer.record(f"Т{number}", "110", "ПЕ")
    path.with_suffix(".prj").write_text(crs_of("EPSG:5564").to_wkt("WKT1_ESRI"), "utf-8")
    return len(lines)
