"""Files that are easy to misread in silence. Each is in `cases`, and was made to show one fault."""

import io
from pathlib import Path

import ezdxf
import pytest
from pytest import approx

from app.common.i18n import ENGLISH
from app.documents.exports import FORMATS
from app.documents.imports.maps import names
from app.model.checks import parse_project
from tests.documents.files.test_drawings import dxf, geojson
from tests.support.files import imported, pipes_in, project_of, refusal_of, said
from tests.support.networks import network, pipe

CASES = Path(__file__).parent / "cases"


def case(*files, **answers):
    outcome = imported(*((name, (CASES / name).read_bytes()) for name in files), **answers)
    assert outcome.project, said(outcome)
    return outcome


@pytest.mark.parametrize(
    ("files", "lengths_m", "diameters_mm", "node_count"),
    [
        ("survey-degrees.csv survey-pipes.csv", [500.5, 506.1], None, 3),
        ("feet-and-inches.geojson", [722.99, 555.96], [152.4, 101.6], 3),
        ("twin-mains.geojson", [500.2, 500.2], [110, 160], 2),
        ("osm-crossing.geojson", [361.4, 361.4, 556.1, 556.1], None, 5),
        ("length-zero.geojson", [100, 300.12], None, 3),
        ("diameter-metres.geojson", [100.04], [110], 2),
        ("wrong-code-page.dxf", [500], [110], 2),
        ("layers-not-water.dxf", [100], None, 2),
        ("layers-by-size.dxf", [100, 100, 100], [110, 110, 63], 4),
        ("wells-as-circles.dxf", [100, 100], None, 3),
        ("spline-fit.dxf", [310.3], None, 2),
        ("millimetres.dxf", [3, 5, 8, 120, 250], None, 6),
        ("unit-in-cell.csv", [500, 120], [90, 63], 3),
        ("joined-headings.csv", [500], [110], 2),
        ("stacked-tables.csv", [500, 300], [110, 90], 3),
        ("wkt.csv", [100, 300], [110, 90], 3),
        ("line.kml", [722.9], None, 2),
        ("shapefile.zip", [100], [110], 2),
    ],
)
def test_the_pipes_have_their_true_lengths_and_sizes(files, lengths_m, diameters_mm, node_count):
    project = case(*files.split()).project
    assert [p.length_m for p in project.pipes] == approx(lengths_m, rel=1e-3)
    assert [p.diameter_mm for p in project.pipes] == (diameters_mm or [None] * len(lengths_m))
    assert len(project.nodes) == node_count


@pytest.mark.parametrize("label", ["DC_ID", "unknown"])
def test_points_are_matched_to_the_ends_of_lines(label):
    points = (CASES / "ends-nodes.geojson").read_text().replace("DC_ID", label)
    project = project_of((CASES / "ends-pipes.geojson").read_bytes(), points)
    found = {node.id: (node.elevation_m, node.demand_l_s) for node in project.nodes}
    assert found == {"1": (110, 1), "2": (120, 0), "3": (100, 2)}


def test_a_surveyors_x_points_north():
    project = case("survey-nodes.csv", "survey-pipes.csv").project
    assert [(node.x, node.y) for node in project.nodes][1:] == [
        (6612000, 5496500),
        (6612300, 5496500),
    ]
    assert project.coordinate_system == "EPSG:5564"
    assert case("survey-degrees.csv", "survey-pipes.csv").project.origin.latitude_deg == approx(
        49.6, abs=0.01
    )
    either_way = "Вузол;X;Y\n1;5496000;5412000\n2;5496500;5412000"
    assert "X points" in refusal_of(either_way)
    assert project_of(either_way, axes="north").nodes[1].y == 5496500


@pytest.mark.parametrize("name", ["ucs-2000.geojson", "compound-crs.geojson"])
def test_a_survey_keeps_its_grid(name):
    project = case(name).project
    assert project.coordinate_system == "EPSG:5564"
    drawing = ezdxf.read(io.StringIO(FORMATS["dxf"].write(project, ENGLISH).decode()))
    first = drawing.modelspace().query("LWPOLYLINE")[0]
    assert first.get_points("xy") == [(6612000, 5496000), (6612500, 5496000)]


def test_lengths_that_disagree_with_their_lines_are_told_of():
    outcome = case("stale-length.geojson")
    assert outcome.project.coordinate_system == "EPSG:32636"
    assert "add up to 800 m, but they are drawn 400 m long" in said(outcome)
    drawn = case("stale-length.geojson", lengths="drawn").project
    assert [p.length_m for p in drawn.pipes] == approx([100.04, 300.12], abs=0.01)


def test_a_point_of_a_valve_is_one_valve():
    project = case("valve-points.geojson").project
    assert [p.valves for p in project.pipes] == [("to",), ()]
    assert [(source.node, source.kind) for source in project.sources] == [("W", "well")]


def test_no_data_is_no_elevation():
    outcome = case("nodata-height.geojson")
    assert [node.elevation_m for node in outcome.project.nodes] == [120, None]
    assert "-9999" in said(outcome)
    assert project_of("Вузол;Позначка\n1;-9999\n2;5").nodes[0].elevation_m is None


def test_a_status_closes_a_pipe():
    assert [p.closed for p in case("status-closed.geojson").project.pipes] == [False, True]
    table = "from,to,length,status\n1,2,50,Open\n2,3,50,CV\n3,4,50,недіючий"
    assert [(p.closed, p.one_way) for p in project_of(table).pipes] == [(0, 0), (0, 1), (1, 0)]


def test_a_roughness_of_140_is_hazen_williams():
    project = case("roughness-c.csv").project
    assert (project.pipes[0].hazen_williams_c, project.hydraulics.formula) == (
        140,
        "hazen_williams",
    )


def test_sizes_that_fit_no_unit_are_asked_about():
    assert "diameter" in refusal_of("from,to,length,diameter\n1,2,50,11\n2,3,50,6.3")


def test_one_bad_feature_does_not_stop_a_file():
    good = [(500, 0), (900, 0)]
    content = geojson(
        (good, {"diameter": 110}),
        ([(900, 0)], {}),
        ([(900, 0), (900, 300)], {"diameter": "?", "length": 300}),
        ([(900, 300), (900, 700)], {"diameter": 99999}),
        ([(9e8, 9e8), (9e8, 8e8)], {}),
    ).replace('"features": [', '"features": [{"type": "Feature", "geometry": null}, ')
    outcome = imported(content)
    assert pipes_in(outcome.project, "diameter_mm") == [
        ("1", "2", 400, 110),
        ("2", "3", 300, None),
        ("3", "4", 400, None),
    ]
    assert all(f"feature {number}" in said(outcome) for number in (1, 3, 4, 5, 6))


def test_mains_in_one_trench_are_not_joined_at_their_bends():
    line = [(500, 0), (700, 0), (900, 50), (1200, 50)]
    project = project_of(geojson((line, {"diameter": 110}), (line, {"diameter": 160})))
    assert (len(project.pipes), len(project.nodes)) == (2, 2)


def test_a_line_that_is_drawn_backwards_keeps_its_nodes_in_place():
    lines = (
        ([(900, 0), (500, 0)], {"from": "a", "to": "b"}),
        ([(900, 0), (900, 300)], {"from": "b", "to": "c"}),
    )
    assert {n.id: (n.x, n.y) for n in project_of(geojson(*lines)).nodes} == {
        "a": (500, 0),
        "b": (900, 0),
        "c": (900, 300),
    }


def test_blocks_are_points_and_texts_are_sizes():
    def draw(space):
        for name in ("Свердловина", "Засувка", "ПГ", "Дерево"):
            space.doc.blocks.new(name).add_circle((0, 0), 1)
        for line in (((1, 0), (300, 0)), ((300, 0), (300, 200))):
            space.add_line(*line, {"layer": "Водопровід"})
        space.add_line((0, 6), (300, 6), {"layer": "Газ"})
        for name, point in (
            ("Свердловина", (0, 0)),
            ("Засувка", (300, 50)),
            ("ПГ", (300, 200)),
            ("Дерево", (9, 9)),
        ):
            space.add_blockref(name, point)
        space.add_text("ПЕ 100 %%c110", height=2).set_placement((100, 0.5))
        space.add_text("Ø57", height=2).set_placement((200, 6.5))
        space.add_mtext("сталь d=76", {"insert": (299, 100), "char_height": 2, "rotation": 90})

    project = project_of(dxf(draw))
    assert [(p.length_m, p.diameter_mm, p.material, p.valves) for p in project.pipes] == [
        (300, 110, "Polyethylene", ()),
        (50, 76, "Steel", ("to",)),
        (150, 76, "Steel", ()),
    ]
    at = {node.id: (node.x, node.y) for node in project.nodes}
    assert [(at[source.node], source.kind) for source in project.sources] == [((0, 0), "well")]
    assert [at[node.id] for node in project.nodes if node.hydrant] == [(300, 200)]


@pytest.mark.parametrize("name", ["xlsx", "csv"])
def test_an_id_that_looks_like_an_error_reads_back(name):
    project = parse_project(network(pipe("0-1") | {"id": "#N/A"}))
    assert project_of(FORMATS[name].write(project, ENGLISH)) == project


def test_a_layer_that_numbers_alike_moves_and_replaces_nothing():
    street = project_of(geojson(([(500, 0), (900, 0)], {"id": 1})))
    hydrant = ("hydrants.geojson", geojson(((600, 0), {"id": 1})))
    marked = project_of(hydrant, into=street)
    assert [(node.x, node.hydrant) for node in marked.nodes] == [
        (500, False),
        (900, False),
        (600, True),
    ]
    branch = geojson(([(900, 0), (900, 300)], {"id": 1}))
    assert [(p.id, p.length_m) for p in project_of(branch, into=street).pipes] == [
        ("1", 400),
        ("1 (2)", 300),
    ]
    assert [p.length_m for p in project_of(branch, into=street, namesakes="moved").pipes] == [300]


def test_a_crossing_on_a_vertex_of_the_project_is_a_junction():
    street = project_of(geojson(([(500, 0), (600, 0), (700, 0)], {})))
    assert len(project_of(geojson(([(600, -50), (600, 0), (600, 50)], {})), into=street).pipes) == 4


def test_a_layer_far_from_the_plan_has_to_name_its_system():
    in_utm = geojson(([(612000, 5494000), (612400, 5494000)], {}))
    assert "Coordinate system" in refusal_of(in_utm, into=case("ucs-2000.geojson").project)


def test_zeros_are_no_nodes_and_named_ends_keep_their_heights():
    unfilled = ([(900, 0, 7), (900, 300, 9)], {"from": 0, "to": 0})
    project = project_of(geojson(([(500, 0, 5), (900, 0, 7)], {"from": "a", "to": "b"}), unfilled))
    assert sorted(node.elevation_m for node in project.nodes) == [5, 7, 9]


@pytest.mark.parametrize(
    ("text", "size"),
    [
        ("ст 20 Ø108х4", "108x4"),
        ("Ø 110 х 6,6", "110x6,6"),
        ("Водопровід_сталь_1975", None),
        ("ПЕ100", None),
    ],
)
def test_a_size_is_told_from_a_grade_and_a_year(text, size):
    assert names.pipe_figures_in(text).get("diameter_mm") == size


def test_names_are_not_taken_for_what_they_resemble():
    assert not any(
        map(names.holds_no_pipes, ["Мережі водоканалу", "Водопровід Теплик", "Дорогинка"])
    )
    assert all(
        map(names.holds_no_pipes, ["Мережа К1", "Трубопровід Т1", "Сети связи", "Межа села"])
    )
    labels = [
        "вул. Джерельна, 5",
        "Баштанка",
        "Св. Миколая",
        "Каналізаційна насосна",
        "Пож. резервуар",
    ]
    assert [*map(names.point_kind, labels)] == [None] * 4 + ["fire_reservoir"]
    lines = (
        ([(500, 0), (900, y)], {"name": name})
        for y, name in enumerate(["вул. Газова", "Газопровід"])
    )
    assert [pipe.id for pipe in project_of(geojson(*lines)).pipes] == ["вул. Газова"]


def test_a_long_main_in_a_surveys_grid_is_in_metres():
    drawing = dxf(lambda space: space.add_line((6612000, 5496000), (6618000, 5496000)), units=4)
    assert project_of(drawing).pipes[0].length_m == 6000
