"""Maps that GDAL writes are read, and GDAL reads those that are written."""

import sqlite3
import struct

import pyproj
import pytest
import shapely
from pytest import approx

from app.common.errors import InputError
from app.common.i18n import UKRAINIAN
from app.documents.exports import FORMATS
from app.documents.formats.reprojection import with_coordinate_system
from app.model.checks import parse_project
from tests.documents.files.test_drawings import geojson
from tests.support.files import imported, project_of, refusal_of, said
from tests.support.maps import POLTAVA, files_in, read_layer, write_layer, zipped
from tests.support.networks import example, example_data

pytestmark = pytest.mark.filterwarnings("ignore::RuntimeWarning:pyogrio")


def streets(corner=POLTAVA):
    x, y = corner
    return [
        [(x + 0.123, y + 0.456), (x + 400, y)],
        [(x + 400, y), (x + 420.001, y + 100), (x + 400, y + 300)],
    ]


COLUMNS = {
    "Назва": ["вул. Шевченка", "Їжакевича"],
    "Діаметр": [110, 63],
    "Матеріал": ["ПЕ", "чавун"],
}


def figures(project):
    return [(p.id, p.diameter_mm, p.material) for p in project.pipes]


READ = [("вул. Шевченка", 110, "Polyethylene"), ("Їжакевича", 63, "Grey cast iron")]


@pytest.mark.parametrize("encoding", ["UTF-8", "CP1251", "CP866", "KOI8-U", "ISO-8859-5"])
@pytest.mark.parametrize("has_cpg", [True, False])
def test_a_shapefile_in_any_code_page(tmp_path, encoding, has_cpg):
    columns = {
        "Назва": ["вул. Шевченка", "Садова"],
        "Диаметр": [110, 63],
        "Материал": ["ПЕ", "чавун"],
    }
    write_layer(tmp_path / "труби.shp", streets(), columns=columns, encoding=encoding)
    files = [file for file in files_in(tmp_path) if has_cpg or not file[0].endswith(".cpg")]
    project = project_of(*files)
    assert figures(project) == [READ[0], ("Садова", *READ[1][1:])]
    assert project.coordinate_system == "EPSG:5564"
    assert project_of(("труби.zip", zipped(*files))).pipes == project.pipes


@pytest.mark.parametrize("ending", ["shp", "gpkg"])
def test_layers_of_points_become_wells_towers_valves_and_hydrants(tmp_path, ending):
    x, y = POLTAVA
    layers = {
        "труби": streets(),
        "каналізація": [[(x, y + 9), (x + 400, y + 9)]],
        "свердловини": [(x, y + 0.4)],
        "башти": [(x + 400, y + 300)],
        "засувки": [(x + 100, y + 0.3), (x + 399.8, y)],
        "гідранти": [(x + 420, y + 100)],
    }
    for name, shapes in layers.items():
        write_layer(
            tmp_path / f"{name if ending == 'shp' else 'село'}.{ending}", shapes, layer=name
        )
    project = project_of(zipped(*files_in(tmp_path)))
    at = {node.id: (round(node.x - x), round(node.y - y)) for node in project.nodes}
    assert [(at[each.node], each.kind) for each in (*project.sources, *project.towers)] == [
        ((0, 0), "well"),
        ((400, 300), "tower"),
    ]
    assert [at[node.id] for node in project.nodes if node.hydrant] == [(420, 100)]
    assert sorted(at[p.end] for p in project.pipes if p.valves) == [(100, 0), (400, 0)]
    assert sum(p.length_m for p in project.pipes) == approx(
        sum(shapely.LineString(s).length for s in streets()), rel=3e-4
    )


def test_points_are_added_to_a_network_that_is_there(tmp_path):
    write_layer(tmp_path / "a.gpkg", streets(), columns=COLUMNS)
    on_earth = pyproj.Transformer.from_crs(5564, 4326, always_xy=True).transform
    places = [on_earth(POLTAVA[0] + 200, POLTAVA[1]), on_earth(POLTAVA[0] + 400, POLTAVA[1] + 300)]
    hydrants = ("hydrants.geojson", geojson(*((place, {}) for place in places)))
    project = project_of(hydrants, into=project_of(*files_in(tmp_path)))
    assert (len(project.pipes), len(project.nodes), sum(n.hydrant for n in project.nodes)) == (
        3,
        4,
        2,
    )


@pytest.mark.parametrize(
    ("crs", "corner"),
    [
        ("EPSG:5564", POLTAVA),
        ("EPSG:9854", (350_000, 5_495_000)),
        ("EPSG:3547", (4_971_350, 3_905_604)),
    ],
)
@pytest.mark.parametrize("name", ["gpkg", "geojson", "dxf"])
def test_a_layer_comes_back_at_the_same_coordinates(tmp_path, crs, corner, name):
    write_layer(tmp_path / "in.gpkg", streets(corner), crs, columns=COLUMNS)
    project = project_of(*files_in(tmp_path))
    assert figures(project) == READ
    (path := tmp_path / f"out.{name}").write_bytes(FORMATS[name].write(project, UKRAINIAN))
    system, features = read_layer(path, "pipes" if name == "gpkg" else None)
    lines = [f for f in features if len(f["points"]) > 1 and "PIPES" in f.get("Layer", "PIPES")]
    in_feet = crs == "EPSG:3547"
    unit = 1200 / 3937 if name == "dxf" and in_feet else 1  # a drawing is always in metres
    for line, street in zip(lines, streets(corner), strict=True):
        assert [*map(tuple, line["points"])] == [
            approx((x * unit, y * unit), abs=2e-3 * in_feet + 1e-9) for x, y in street
        ]
    if name != "dxf":
        assert (system, [line["id"] for line in lines]) == (crs, COLUMNS["Назва"])
    back = project_of(path.read_bytes())
    assert (back.coordinate_system, back.nodes) == (crs, project.nodes)


def test_a_local_grid_without_a_code_is_kept(tmp_path):
    local = "+proj=tmerc +lon_0=34.2 +x_0=50000 +y_0=-5480000 +ellps=krass"
    write_layer(tmp_path / "in.shp", streets((61_000, 16_000)), pyproj.CRS(local).to_wkt())
    project = project_of(*files_in(tmp_path))
    assert (project.nodes[1].x, project.is_on_earth) == (61_400, True)
    (path := tmp_path / "out.gpkg").write_bytes(FORMATS["gpkg"].write(project, UKRAINIAN))
    system, [_, node, _] = read_layer(path, "nodes")
    assert pyproj.Proj(system)(*node["points"][0], inverse=True) == approx(
        pyproj.Proj(local)(61_400, 16_000, inverse=True)
    )
    assert project_of(path.read_bytes()) == project


@pytest.mark.parametrize("name", ["gpkg", "kml"])
def test_gdal_reads_the_results(tmp_path, name):
    data = example_data("groundwater") | {"origin": {"longitude_deg": 34.5, "latitude_deg": 49.6}}
    (path := tmp_path / f"a.{name}").write_bytes(
        FORMATS[name].write(parse_project(data), UKRAINIAN)
    )
    _, nodes = read_layer(path, "nodes" if name == "gpkg" else "Вузли")
    node = next(n for n in nodes if "4" in (n.get("id"), n.get("Name")))
    assert node["points"][0] == approx([34.5, 49.6], abs=0.05)
    if name == "gpkg":
        assert (node["mtbf_h"], node["meets_norm"]) == (approx(1930, rel=1e-3), True)
    else:
        assert "T, год: 1929,7" in (node.get("description") or node["Description"])
    assert project_of(path.read_bytes()).pipes == parse_project(data).pipes


def test_kml_needs_the_earth():
    with pytest.raises(InputError, match="tied to the earth"):
        FORMATS["kml"].write(example("groundwater"), UKRAINIAN)


def kml(*placemarks):
    return f'<kml xmlns="http://www.opengis.net/kml/2.2"><Document>{"".join(placemarks)}</Document></kml>'


def test_what_google_earth_draws():
    drawn = "<Placemark><name>{0}</name><{1}><coordinates>{2}</coordinates></{1}></Placemark>"
    line = drawn.format("ПЕ 110х6,6", "LineString", "34,50,5 34,50.01,5")
    well = drawn.format("Свердловина 1", "Point", "34,50,5")
    link = "<NetworkLink><Link><href>other.kml</href></Link></NetworkLink>"
    outcome = imported(
        ("a.kmz", zipped(("doc.kml", kml(line, well, link)), ("files/icon.png", b"")))
    )
    [pipe], [source] = outcome.project.pipes, outcome.project.sources
    assert (pipe.length_m, pipe.wall_mm, source.node) == (
        approx(1112.3, abs=0.1),
        6.6,
        "Свердловина 1",
    )
    assert [node.elevation_m for node in outcome.project.nodes] == [None, None]
    assert "never followed" in said(outcome)


def test_a_project_is_converted_to_another_grid():
    project = project_of(geojson(([(34.5, 49.6), (34.51, 49.6)], {})))
    converted = with_coordinate_system(project, "EPSG:9854", convert=True)
    expected = pyproj.Transformer.from_crs(4326, 9854, always_xy=True).transform(34.51, 49.6)
    assert (converted.nodes[1].x, converted.nodes[1].y) == approx(expected, abs=0.005)
    with pytest.raises(InputError, match="far outside"):
        with_coordinate_system(project, "EPSG:5564", convert=False)


def geopackage_with(tmp_path, script, *values):
    write_layer(
        path := tmp_path / "a.gpkg", streets(), layer="a", layer_options={"SPATIAL_INDEX": "NO"}
    )
    with sqlite3.connect(path) as db:
        db.execute(script, values)
    db.close()
    return path.read_bytes()


def test_a_geometry_that_is_nested_without_end_is_left_out(tmp_path):
    nested = b"GP\0\1\0\0\0\0" + struct.pack("<BII", 1, 7, 1) * 300_000
    outcome = imported(geopackage_with(tmp_path, "UPDATE a SET geom = ? WHERE fid = 1", nested))
    assert (len(outcome.project.pipes), "feature 1" in said(outcome)) == (1, True)
    deep = "GEOMETRYCOLLECTION (" * 5000 + "POINT (0 0)" + ")" * 5000
    text = f'WKT,id\n"LINESTRING (500 0,900 0)",1\n"{deep}",2'
    assert len(project_of(text).pipes) == 1


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (zipped(("a.shp", bytes(101 * 2**20))), "100 MB in all"),
        (zipped(*((f"{n}.csv", "") for n in range(301))), "at most 300 files"),
        (zipped(("a.zip", zipped(("a.csv", "")))), "inside an archive"),
        (zipped(("read me.doc", "")), "no file that can be read"),
        (kml("<Folder>" * 50 + "</Folder>" * 50), "nested 40 deep"),
        ('<!DOCTYPE kml [<!ENTITY a SYSTEM "a.txt">]>' + kml("<name>&a;</name>"), "DOCTYPE"),
        (kml("<Placemark>"), "damaged at line 1"),
        (("a.dbf", b"\3"), "belongs with a Shapefile"),
        (
            geojson(([(500, 0), (900, 0)], {}), crs={"properties": {"name": "EPSG:999999"}}),
            "not known",
        ),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 30 else "",
)
def test_what_is_past_a_limit_is_refused(content, cause):
    assert cause in refusal_of(content)


def test_a_coordinate_system_cannot_name_a_file(tmp_path):
    write_layer(tmp_path / "a.shp", streets((61_000, 16_000)))
    wkt = (
        pyproj.CRS(5564).to_wkt("WKT1_ESRI")[:-1]
        + ',EXTENSION["PROJ4","+proj=merc +nadgrids=a.gsb"]]'
    )
    (tmp_path / "a.prj").write_text(wkt)
    outcome = imported(*files_in(tmp_path))
    assert (outcome.project.is_on_earth, "cannot be read" in said(outcome)) == (False, True)
    with pytest.raises(InputError):
        parse_project({"coordinate_system": wkt})


def test_the_layers_of_ky4(real_files):
    paths = sorted((real_files / "networks").glob("ky4_*.geojson"))
    project = project_of(*((path.name, path.read_bytes()) for path in paths))
    by_gdal = {path.stem[4:]: read_layer(path)[1] for path in paths}
    assert [
        (p.id, p.start, p.end, p.length_m, p.diameter_mm, p.hazen_williams_c) for p in project.pipes
    ] == [
        (
            p["name"],
            p["start_node_name"],
            p["end_node_name"],
            approx(p["length"]),
            approx(1000 * p["diameter"]),
            p["roughness"],
        )
        for p in by_gdal["pipes"]
    ]
    assert len(project.nodes) == sum(
        len(by_gdal[name]) for name in ("junctions", "tanks", "reservoirs")
    )
    assert sum(n.demand_l_s or 0 for n in project.nodes) == approx(
        1000 * sum(j["base_demand"] for j in by_gdal["junctions"])
    )
    assert [(link.power_kw, link.closed) for link in project.links] == [
        (approx(111.855), True),
        (approx(37.285), False),
    ]
    assert (project.sources[0].head_m, project.towers[0].head_m) == approx(
        (149.311, 220.98), abs=1e-3
    )
    assert len(project.towers) == len(by_gdal["tanks"])


def test_the_shapefiles_of_qwater(real_files):
    path = real_files / "networks" / "qwater-sample.zip"
    project = project_of(path.read_bytes())
    assert [(p.id, p.length_m) for p in project.pipes] == [
        (p["DC_ID"], p["LENGTH"]) for p in read_layer(path, "pipes")[1]
    ]
    assert [(s.node, s.head_m) for s in project.sources] == [("R1", 25)]
    assert [(link.kind, link.start) for link in project.links] == [("pump", "PUMP1")]


def test_the_workbook_of_jaltantra(real_files):
    from python_calamine import CalamineWorkbook

    path = real_files / "networks" / "jaltantra-HG_SP_1_1.xls"
    rows = CalamineWorkbook.from_path(path).get_sheet_by_index(0).to_python(skip_empty_area=False)
    project = project_of(path.read_bytes())
    assert [p.length_m for p in project.pipes] == [row[3] for row in rows[99:202] if row[3]]
    assert [n.demand_l_s or 0 for n in project.nodes[1:]] == [
        row[3] or 0 for row in rows[23:96] if row[0]
    ]
    [material], [source] = project.materials.values(), project.sources
    assert [[s.diameter_mm, 140, s.price_per_m] for s in material.sizes] == [
        row[:3] for row in rows[205:218] if row[0]
    ]
    assert (source.node, source.head_m, project.hydraulics.most_gradient_m_km) == ("1", 45, 100)
