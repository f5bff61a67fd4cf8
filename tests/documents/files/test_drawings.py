import io
import json

import ezdxf
import pytest
from pytest import approx

from app.common.i18n import ENGLISH, UKRAINIAN
from app.documents.exports import FORMATS
from tests.support.files import imported, pipes_in, project_of, refusal_of, said
from tests.support.networks import example


def geojson(*features, **members):
    def feature(places, properties):
        kind = "LineString" if isinstance(places[0], tuple) else "Point"
        geometry = {"type": kind, "coordinates": places}
        return {"type": "Feature", "geometry": geometry, "properties": properties}

    listed = [feature(*given) for given in features]
    return json.dumps({"type": "FeatureCollection", "features": listed} | members)


def dxf(draw, version="R2010", encoding="utf-8", **options):
    document, text = ezdxf.new(version, **options), io.StringIO()
    document.encoding = "cp1251"
    draw(document.modelspace())
    document.write(text)
    return text.getvalue().encode(encoding)


def street(space):
    space.add_lwpolyline([(0, 0), (300, 0), (300, 400)], dxfattribs={"layer": "В1 сталь Ду100"})
    space.add_line((100, 0.3), (100, 50), {"layer": "Водогін"})
    space.add_line((300.2, 400.2), (400, 400.2), {"layer": "Водогін"})
    space.add_line((200, -50), (200, 50), {"layer": "Дороги"})
    space.add_line((250, -50), (250, 50), {"layer": "Газопровід сталь"})
    space.add_text("Іванівка")


def test_dxf_ends_are_snapped_and_lines_split_at_tees():
    outcome = imported(dxf(street))
    assert pipes_in(outcome.project, "diameter_mm", "material", "role", "vertices") == [
        ("1", "3", 100, 100, "Steel", "network", ()),
        ("3", "2", 600, 100, "Steel", "network", ((300, 0),)),
        ("3", "4", 49.7, None, "Polyethylene", "main", ()),
        ("2", "5", 99.8, None, "Polyethylene", "main", ()),
    ]
    assert "Layers: Газопровід сталь, Дороги" in said(outcome)


def test_the_user_chooses_layers_unit_and_tolerance():
    assert len(project_of(dxf(street), snap="0,1").nodes) == 6
    roads = project_of(dxf(street), coordinates="ft", **{"layer": "skip", "layer:Дороги": "pipes"})
    assert pipes_in(roads) == [("1", "2", 30.48)]


def test_an_old_drawing_in_a_code_page_and_a_binary_one():
    old = project_of(dxf(street, "R2000", "cp1251"))
    binary = io.BytesIO()
    ezdxf.read(io.StringIO(dxf(street).decode())).write(binary, fmt="bin")
    assert old == project_of(binary.getvalue()) == project_of(dxf(street))


def test_rings_arcs_stubs_and_doubles():
    def draw(space):
        space.add_lwpolyline([(0, 0), (9e4, 0), (9e4, 9e4), (0, 9e4)], close=True)
        space.add_arc((-1e5, 0), 1e5, 0, 180)
        space.add_line((0, 0), (0, -100))
        for _ in range(2):
            space.add_line((9e4, 9e4), (9e4, 2e5))

    outcome = imported(dxf(draw, units=4))
    assert [p.length_m for p in outcome.project.pipes] == approx([180, 180, 314.16, 110], rel=1e-3)
    assert "too short" in said(outcome)
    assert "lie on others" in said(outcome)


def test_geojson_in_degrees_with_properties_and_a_layer_of_points():
    lines = geojson(
        ([(34, 50), (34, 50.01)], {"name": "Шевченка", "Діаметр": "110x6.6", "owner": "ОТГ"}),
        ([(34, 50.005), (34.01, 50.005)], {"name": "Франка", "Матеріал": "чавун", "Діаметр": 100}),
    )
    points = geojson(((34, 50, 120.5), {"id": "W", "type": "well"}))
    found = project_of(lines, points)
    # The lengths of a degree of the meridian and of the parallel at 50° on WGS 84.
    assert [p.length_m for p in found.pipes] == approx([556.15, 556.15, 716.88], rel=2e-4)
    assert [p.id for p in found.pipes] == ["Шевченка", "Шевченка (2)", "Франка"]
    assert (found.pipes[0].start, found.pipes[1].wall_mm) == ("W", 6.6)
    assert (found.sources[0].node, found.nodes[0].elevation_m) == ("W", 120.5)


def test_the_parts_of_a_feature_share_its_length():
    lines = [[[0, 0], [500, 0]], [[500, 0], [500, 1500]]]
    geometry = {"type": "MultiLineString", "coordinates": lines}
    content = json.dumps({"type": "Feature", "geometry": geometry, "properties": {"length": 2100}})
    assert [pipe.length_m for pipe in project_of(content).pipes] == [525, 1575]


def test_geojson_in_a_projection_has_true_lengths():
    crs = {"type": "name", "properties": {"name": "urn:ogc:def:crs:EPSG::3857"}}
    content = geojson(([(3784863, 6446276), (3785863, 6446276)], {}), crs=crs)
    assert project_of(content).pipes[0].length_m == approx(644.05, rel=1e-3)  # at 50°


def test_plane_coordinates_that_look_like_degrees_are_asked_about():
    content = geojson(([(0, 0), (30, 40)], {}))
    assert "Coordinates" in refusal_of(content)
    assert pipes_in(project_of(content, coordinates="m")) == [("1", "2", 50)]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (geojson(([(0, 0)], {})), "feature 1: The coordinates must be pairs"),
        (geojson(([(0, 0), (500, "x")], {})), "feature 1: The coordinates must be pairs"),
        (geojson(), "no lines or points"),
        ('{"type": "GeometryCollection", "geometries": [' * 9 + "]}" * 9, "too deep"),
        ("0\nSECTION\n2\nENTITIES\n0\nLINE\n", "cut short"),
        ("0\nSECTION\n2\nENTITIES\n0\nLINE\n10\nfar\n0\nEOF\n", "is damaged"),
    ],
)
def test_a_bad_drawing_says_why(content, cause):
    assert cause in refusal_of(content)


def test_geojson_holds_the_results():
    written = json.loads(FORMATS["geojson"].write(example("groundwater"), ENGLISH))
    by_id = {f["properties"]["id"]: f["properties"] for f in written["features"]}
    assert (by_id["4"]["mtbf_h"], by_id["4"]["meets_norm"]) == (approx(1930, rel=1e-3), True)
    assert max(p.get("flow_l_s", 0) for p in by_id.values()) == approx(7.64, abs=0.01)


def test_the_dxf_plan_has_layers_and_labels():
    village = example("surface-source")
    document = ezdxf.read(io.StringIO(FORMATS["dxf"].write(village, UKRAINIAN).decode()))
    assert not document.audit().has_errors
    on = document.modelspace().groupby("layer")
    assert len(on["VODOHIN-PIPES"]) + len(on["VODOHIN-MAINS"]) == 17
    main = next(pipe for pipe in village.pipes if pipe.role == "main")
    assert f"{main.length_m:g} – 125×7,4" in [text.dxf.text for text in on["VODOHIN-PIPE-LABELS"]]


def test_a_line_that_was_moved_in_cad_is_measured_anew():
    drawn = project_of(dxf(street))
    document = ezdxf.read(io.StringIO(FORMATS["dxf"].write(drawn, ENGLISH).decode()))
    document.modelspace().query("LWPOLYLINE")[2].set_points([(100, 0.3), (100, -80)])
    document.write(text := io.StringIO())
    assert sorted(p.length_m for p in project_of(text.getvalue()).pipes) == [80.3, 99.8, 100, 600]
