"""Write a project in other programs' formats, and say what each format cannot carry."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

from app.common.i18n import Language, Text
from app.documents.exports import dxf, geojson, geopackage, inp, kml, workbook
from app.documents.tables.spreadsheets import XLSX
from app.model.project import Project
from app.model.project_file import write_project

FormatName = Literal["json", "xlsx", "csv", "inp", "geojson", "gpkg", "kml", "dxf"]


@dataclass(frozen=True)
class Format:
    """An export format: its writer, and `losses`, which warns of what it leaves out or changes."""

    title: Text
    media_type: str
    write: Callable[[Project, Language], bytes]
    losses: Callable[[Project], list[Text]]
    has_results: bool = False
    can_hold: Callable[[Project], bool] = lambda _: True


FORMATS: dict[FormatName, Format] = {
    "json": Format(
        Text("The project file"),
        "application/json",
        lambda project, _: write_project(project).encode(),
        lambda _: [],
    ),
    "xlsx": Format(Text("Excel workbook"), XLSX, workbook.write_xlsx, workbook.losses),
    "csv": Format(Text("Tables as text"), "text/csv", workbook.write_csv, workbook.csv_losses),
    "inp": Format(
        Text("EPANET network"),
        "text/plain",
        inp.write_inp,
        inp.losses,
        has_results=True,
        can_hold=lambda project: bool(project.edges),
    ),
    "geojson": Format(
        Text("Map layer with results"),
        "application/geo+json",
        geojson.write_geojson,
        geojson.losses,
        has_results=True,
    ),
    "gpkg": Format(
        Text("GeoPackage with results, for QGIS"),
        "application/geopackage+sqlite3",
        geopackage.write_geopackage,
        geopackage.losses,
        has_results=True,
    ),
    "kml": Format(
        Text("Map with results, for a phone"),
        "application/vnd.google-earth.kml+xml",
        kml.write_kml,
        kml.losses,
        has_results=True,
        can_hold=lambda project: project.is_on_earth,
    ),
    "dxf": Format(Text("Plan for CAD"), "image/vnd.dxf", dxf.write_dxf, dxf.losses),
}


def file_title(title: str) -> str:
    """Return a title fit for a file name, with the characters that Windows forbids replaced."""
    return re.sub(r'[<>:"/\\|?*]', "_", title)
