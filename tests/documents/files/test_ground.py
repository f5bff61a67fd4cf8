"""Elevations from made-up terrain equal its formula, and backgrounds lie where they belong."""

import base64
import io
import struct
import zlib

import numpy as np
import pyproj
import pytest
from PIL import Image
from pytest import approx

from app.calculation.analysis import Analysis
from app.calculation.elevations import with_interpolated
from app.calculation.hydraulics.profile import Profiles, ground_line
from app.common.errors import InputError
from app.model.checks import parse_project
from app.model.editing import drawing
from app.model.editing.document import Document
from app.model.editing.draft import revise
from app.model.editing.operations import set_field
from app.model.joining import with_joined_lines
from tests.calculation.waterworks.support import checks_of
from tests.documents.files.test_drawings import dxf
from tests.support.files import imported, project_of, refusal_of, said
from tests.support.maps import POLTAVA, geotiff, sampled, zipped
from tests.support.networks import SOURCE, network, pipe

X, Y = POLTAVA
PLACES = {"0": (X, Y), "1": (X + 600, Y), "2": (X + 600, Y + 410.5)}


def village(**fields):
    data = network(pipe("0-1", 600, diameter_mm=110), pipe("1-2", 410.5, diameter_mm=110))
    nodes = [
        {"id": name, "x": x, "y": y, "demand_l_s": 0.1 * (name == "2")}
        for name, (x, y) in PLACES.items()
    ]
    return parse_project(data | {"nodes": nodes, "coordinate_system": "EPSG:5564"} | fields)


def slope(x, y):
    return 120 + 0.01 * (x - X) - 0.02 * (y - Y)


def hill(x, y):
    return 100 + 40 * np.exp(-(((x - X - 200) / 60) ** 2)) + 0 * y


def terrain(formula):
    corner = X - 100, Y + 900
    return geotiff(sampled(formula, corner, 2.0, 500), corner, 2.0, 5564)


def levels_m(project):
    return [node.elevation_m for node in project.nodes]


@pytest.mark.parametrize(
    ("epsg", "step"), [(5564, 30.0), (32636, 30.0), (9854, 25.0), (4326, 1 / 3600)]
)
@pytest.mark.parametrize("is_point", [False, True])
def test_a_geotiff_in_any_grid(epsg, step, is_point):
    to_raster, to_plan = (
        pyproj.Transformer.from_crs(*way, always_xy=True).transform
        for way in ((5564, epsg), (epsg, 5564))
    )
    left, top = corner = to_raster(X - 300, Y + 800)
    cells = sampled(lambda x, y: slope(*to_plan(x, y)), corner, step, 70)
    tie = (left + step / 2, top - step / 2) if is_point else corner
    project = project_of(geotiff(cells, tie, step, epsg, is_point=is_point), into=village())
    assert levels_m(project) == approx([slope(*place) for place in PLACES.values()], abs=0.002)
    assert all(node.has_derived_elevation for node in project.nodes)


def test_an_srtm_tile():
    rows, columns = np.mgrid[:1201, :1201]
    tile = zipped(("N49E034.hgt", (columns + 2 * rows).astype(">i2").tobytes()))
    on_earth = map(
        pyproj.Transformer.from_crs(5564, 4326, always_xy=True).transform,
        *zip(*PLACES.values(), strict=True),
    )
    expected = [
        1200 * (longitude - 34) + 2400 * (50 - latitude) for longitude, latitude in on_earth
    ]
    assert levels_m(project_of(tile, into=village())) == approx(expected, abs=0.002)
    assert "not tied to the earth" in refusal_of(tile, into=village(coordinate_system=None))


def test_typed_elevations_stay_and_voids_give_none():
    corner = X - 100, Y + 900
    cells = sampled(slope, corner, 10.0, 100)
    cells[:60] = -1
    typed = village().with_changed({("nodes", 0): {"elevation_m": 125.0}})
    outcome = imported(geotiff(cells, corner, 10.0, 5564, no_data=-1), into=typed)
    assert levels_m(outcome.project) == [125, approx(126), None]
    assert "does not cover these nodes: 2" in said(outcome)
    assert "by up to 5.0 m, at node 0" in said(outcome)
    masked = geotiff(np.maximum(cells, 0), corner, 10.0, 5564)
    assert levels_m(project_of(masked, into=typed))[2] is None
    assert "covers none" in refusal_of(geotiff(cells, (0, 0), 10.0, 5564), into=typed)


def test_contours_and_spot_heights():
    def draw(space):
        for x in (X - 100, X + 300, X + 700):
            space.add_lwpolyline(
                [(x, Y - 50), (x, Y + 500)],
                dxfattribs={"layer": "Горизонталі", "elevation": slope(x, Y)},
            )
        space.add_line((X, Y + 5), (X + 50, Y + 5), {"layer": "Паркан"})

    def write(space):
        for x, y in ((X - 50, Y - 50), (X + 900, Y - 50), (X + 600, Y + 700)):
            space.add_text(
                f"{slope(x, y):.2f}".replace(".", ","),
                dxfattribs={"layer": "Відмітки", "insert": (x, y)},
            )

        space.add_text(
            "1.80", dxfattribs={"layer": "Відмітки", "insert": (X + 1, Y + 1)}
        )  # a depth

    contoured = project_of(dxf(draw), into=village())
    assert (levels_m(contoured), len(contoured.pipes)) == (approx([120, 126, 126]), 2)
    assert levels_m(project_of(dxf(write), into=village())) == approx([120, 126, 117.79])


def test_interpolation_stays_between_known_nodes():
    data = network(pipe("0-1", 100), pipe("1-2", 300), pipe("1-3", 50), pipe("2-4", 50))
    data["nodes"] = [
        {"id": n} | {"0": {"elevation_m": 100}, "2": {"elevation_m": 108}}.get(n, {})
        for n in "01234"
    ]
    found = with_interpolated(parse_project(data)).project
    assert levels_m(found) == [100, 102, 108, None, None]
    assert [node.has_derived_elevation for node in found.nodes[:3]] == [False, True, False]
    with pytest.raises(InputError, match="lies between"):
        with_interpolated(found)


@pytest.mark.parametrize(("head_m", "state"), [(135, "failed"), (141, "met")])
def test_a_hill_between_nodes_is_drawn_and_checked(head_m, state):
    analysis = Analysis(
        project_of(terrain(hill), into=village(sources=[SOURCE | {"head_m": head_m}]))
    )
    assert max(ground_line(Profiles(analysis.design).to(2)), key=lambda point: point[1]) == approx(
        (200, 140), abs=0.1
    )
    found, message = checks_of(analysis)["heads"]
    assert (found, "200 m from node 0, where the free head is −4.99" in message) == (
        state,
        state == "failed",
    )


def test_derived_levels_follow_the_edits():
    document = Document.of(project_of(terrain(hill), into=village()))
    node, first = document.key_of("nodes", "1"), document.key_of("pipes", "0-1")

    def after(operation):
        return revise(document, operation)[0].project

    assert after(lambda draft: drawing.split_pipe(draft, first, 200)).nodes[
        -1
    ].elevation_m == approx(140, abs=0.1)
    assert (
        not after(lambda draft: set_field(draft, node, ("elevation_m",), 101))
        .nodes[1]
        .has_derived_elevation
    )
    assert after(lambda draft: drawing.move_nodes(draft, [node], (3, 0))).pipes[0].ground
    moved = after(lambda draft: drawing.move_nodes(draft, [node], (0, -80)))
    assert (moved.nodes[1].elevation_m, moved.pipes[0].ground) == (None, ())


def test_joining_a_real_network_keeps_its_shape_length_and_results(real_files):
    pieces = project_of((real_files / "networks" / "2048_Agatare.inp").read_bytes())
    joined = with_joined_lines(pieces)
    assert len(joined.pipes) < len(pieces.pipes) / 3
    assert sum(p.length_m for p in joined.pipes) == approx(sum(p.length_m for p in pieces.pipes))

    def results(project):
        analysis = Analysis(project)
        heads_m = {
            n.id: analysis.design.head_at(i).head_m for i, n in enumerate(project.nodes) if n.draws
        }
        times_h = {d.id: d.indicators.mtbf_h for d in analysis.reliability.directions}
        points = {(n.x, n.y) for n in project.nodes} | {
            bend for p in project.pipes for bend in p.vertices
        }
        return heads_m, times_h, points

    before, after = results(pieces), results(joined)
    assert after == (approx(before[0], abs=0.01), approx(before[1], rel=0.005), before[2])


def test_pieces_that_differ_or_have_a_valve_between_them_stay_apart():
    pipes = [
        pipe("0-1", 10),
        pipe("2-1", 20),
        pipe("2-3", 30, valves=["from"]),
        pipe("3-4", 40, diameter_mm=63),
    ]
    joined = with_joined_lines(parse_project(network(*pipes)))
    assert {p.id: p.length_m for p in joined.pipes} == {"0-2": 30, "2-3": 30, "3-4": 40}


def ink_at(project, x, y):
    underlay = project.underlay
    picture = Image.open(io.BytesIO(base64.b64decode(project.images[underlay.image]))).convert("L")
    column, row = (
        (x - underlay.x) / underlay.pixel_m,
        underlay.height_px - (y - underlay.y) / underlay.pixel_m,
    )
    return picture.crop((column - 1, row - 1, column + 2, row + 2)).getextrema()[0] < 128


@pytest.mark.parametrize("kind", ["geotiff", "world file"])
def test_a_georeferenced_picture_lies_in_its_place(kind):
    left, top = pyproj.Transformer.from_crs(5564, 9854, always_xy=True).transform(X + 600, Y)
    cells = np.full((300, 400), 255, np.uint8)
    cells[198:202, 348:352] = 0
    left, top = left - 700, top + 400
    files = [geotiff(cells, (left, top), 2.0, 9854)]
    if kind == "world file":
        Image.fromarray(cells).save(png := io.BytesIO(), "PNG")
        prj = pyproj.CRS(9854).to_wkt("WKT1_ESRI")
        files = [
            ("a.png", png.getvalue()),
            ("a.pgw", f"2 0 0 -2 {left + 1} {top - 1}"),
            ("a.prj", prj),
        ]
    project = project_of(*files, into=village())
    assert [ink_at(project, X + 600, Y + north) for north in (0, 10, -10)] == [True, False, False]


def test_a_drawn_survey_lies_under_the_plan():
    def draw(space):
        space.doc.blocks.new("house").add_lwpolyline([(0, 0), (10, 0), (10, 10)])
        space.add_blockref("house", (X + 50, Y + 20))
        space.add_line((X, Y), (X + 100, Y + 100))
        space.add_text("Садова", height=3).set_placement((X + 10, Y + 80))

    project = project_of(dxf(draw), into=village(), underlay="yes", layer="skip")
    assert (project.pipes, project.underlay.is_scaled) == (village().pipes, True)
    assert [ink_at(project, X + x, Y + y) for x, y in ((30, 30), (60, 25), (70, 25))] == [
        True,
        True,
        False,
    ]


@pytest.mark.parametrize("order", "<>")
@pytest.mark.parametrize("kind", ["i2", "f4", "f8"])
def test_a_packed_geotiff_of_any_depth_and_byte_order(order, kind):
    cells = zlib.compress(np.full((2, 2), 123, order + kind).tobytes())
    place = struct.pack(f"{order}9d", 900, 900, 0, 0, 0, 0, X - 100, Y + 900, 0)
    numbers = {
        256: 2,
        257: 2,
        258: 8 * int(kind[1]),
        259: 8,
        262: 1,
        273: 80,
        278: 2,
        279: len(cells),
        339: {"i": 2, "f": 3}[kind[0]],
    }
    tags = [(tag, 4, 1, value) for tag, value in numbers.items()] + [
        (33550, 12, 3, 8),
        (33922, 12, 6, 32),
    ]
    head = {"<": b"II", ">": b"MM"}[order] + struct.pack(f"{order}HI", 42, 80 + len(cells))
    listed = struct.pack(f"{order}H", len(tags)) + b"".join(
        struct.pack(f"{order}HHII", *tag) for tag in tags
    )
    assert (
        levels_m(project_of(head + place + cells + listed + bytes(4), into=village())) == [123] * 3
    )
