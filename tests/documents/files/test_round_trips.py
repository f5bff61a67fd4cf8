"""What is written reads back the same, and what is damaged is refused by name."""

import csv
import io
import random
from functools import cache

import openpyxl
import pytest
from hypothesis import HealthCheck, Phase, given, settings
from hypothesis import strategies as st
from pytest import approx

from app.common.i18n import ENGLISH, LANGUAGES
from app.documents.exports import FORMATS
from app.model.checks import parse_project
from app.model.examples import EXAMPLES
from app.model.project import Origin
from tests.documents.files.test_drawings import dxf, geojson, street
from tests.documents.files.test_inp import INP
from tests.documents.files.test_tables import ROWS, UKRAINIAN, siting_files
from tests.support import epanet
from tests.support.damage import TRIES, damaged
from tests.support.files import imported, project_of, said, xls, xlsx
from tests.support.networks import PE, SOURCE, example, network, pipe, structure

AWKWARD = [
    "=1+1",
    "+7",
    "@a",
    "'q",
    "Разом",
    "1.янв",
    "2026-10-01",
    "a;b",
    'a "b"',
    "1.0",
    "m",
    "-",
]
AWKWARD += [
    "1-2",
    "2 - 1",
    "a  b",
    "Від",
    "[END]",
    "вузол " * 9 + "1",
    "stand-in-1",
    "1,200",
    "й\u0306",
]
labels = st.sampled_from(AWKWARD) | st.text("12abЖї _,.", min_size=1, max_size=5).filter(
    str.strip
).map(str.strip)
figures = st.integers(1, 3_000_000).map(lambda whole: whole / 1000)
places = st.tuples(figures, figures)
ends = st.sampled_from([[], ["from"], ["to"], ["from", "to"]])


@st.composite
def projects(draw):
    names = draw(st.lists(labels, min_size=2, max_size=6, unique=True))
    is_drawn, material = draw(st.booleans()), draw(labels)
    at = draw(st.lists(places, min_size=6, max_size=6, unique=True))
    node_fields = {"elevation_m": figures, "demand_l_s": figures.map(lambda f: round(f / 1000, 6))}
    nodes = [
        {"id": name, **draw(st.fixed_dictionaries({}, optional=node_fields))}
        | (dict(zip("xy", place, strict=True)) if is_drawn else {})
        for name, place in zip(names, at, strict=False)
    ]
    optional = {"valves": ends, "role": st.just("main"), "frontage": st.integers(0, 2)}
    optional |= dict.fromkeys(("existing", "closed", "one_way"), st.booleans())
    optional |= {
        "diameter_mm": st.sampled_from([63, 110, 152.4]),
        "wall_mm": st.sampled_from([0, 3.8]),
    }
    optional |= {
        "vertices": st.lists(places, max_size=2 * is_drawn),
        "loss_coefficient": st.just(1.5),
    }
    pipes, links = [], []
    for name in draw(st.lists(labels, min_size=1, max_size=7, unique=True)):
        start, end, *_ = draw(st.permutations(names))
        edge = {"id": name, "from": start, "to": end}
        if pipes and (
            kind := draw(st.sampled_from([None, None, "pump", "valve", "control_valve"]))
        ):
            links.append(
                edge
                | {"kind": kind, "valves": draw(ends)}
                | ({"setting": 20} if "_" in kind else {})
            )
        else:
            pipes.append(
                edge
                | {"material": material}
                | draw(st.fixed_dictionaries({"length_m": figures}, optional=optional))
            )
    district = {"name": draw(labels), "population": 300, "norm_l_per_day": 150}
    others = {
        "sources": st.just([SOURCE | {"node": names[0]}]),
        "facilities": st.just([structure("T", names[1], "tower", head_m=3100, volume_m3=25)]),
        "demand": st.just({"districts": [district], "k_day": 1.2, "alpha": 1.3}),
        "origin": st.just({"longitude_deg": 34.5, "latitude_deg": 49.6}),
        "name": labels,
    }
    given_ = {"materials": {material: PE}, "nodes": nodes, "pipes": pipes, "links": links}
    return parse_project(given_ | draw(st.fixed_dictionaries({}, optional=others)))


languages = st.sampled_from(list(LANGUAGES.values()))
quick = settings(max_examples=25, phases=[Phase.generate], suppress_health_check=list(HealthCheck))


def read_back(project, name, language=ENGLISH):
    return project_of((f"a.{name}", FORMATS[name].write(project, language)))


def shape(project):
    pipes = [
        (p.id, p.start, p.end, p.length_m, p.diameter_mm, p.valves, p.role) for p in project.pipes
    ]
    links = [(link.id, link.start, link.end, link.kind, link.valves) for link in project.links]
    nodes = [(node.id, node.elevation_m, node.demand_l_s) for node in project.nodes]
    return pipes, links, nodes, [source.node for source in project.sources]


@pytest.mark.parametrize("name", ["json", "xlsx", "csv", "geojson", "gpkg"])
@quick
@given(projects(), languages)
def test_a_project_reads_back_whole(name, project, language):
    assert read_back(project, name, language) == project


@pytest.mark.parametrize("name", ["xlsx", "csv", "geojson", "gpkg"])
def test_the_examples_read_back_whole(name):
    for key in EXAMPLES:
        assert read_back(example(key), name) == example(key)


@quick
@given(projects(), languages)
def test_a_drawing_reads_back_as_the_same_network(project, language):
    assert shape(read_back(project, "dxf", language)) == shape(project)


@pytest.mark.filterwarnings("ignore:WARNING")
@quick
@given(project=projects())
def test_epanet_opens_and_solves_any_project_and_it_reads_back(project, tmp_path):
    path = tmp_path / "a.inp"
    path.write_bytes(FORMATS["inp"].write(project, ENGLISH))
    with epanet.solved(path, tmp_path, 1e-3) as api:
        assert api.errcode < epanet.FIRST_ERROR, path.read_text()
    back = project_of(path.read_bytes())
    # Short pipes follow where EPANET would refuse a valve as it stands.
    pipes, added = back.pipes[: len(project.pipes)], back.pipes[len(project.pipes) :]
    assert [p.length_m for p in pipes] == approx([p.length_m for p in project.pipes])
    assert all(pipe.length_m < 0.02 for pipe in added)
    renamed = {
        getattr(old, end): getattr(new, end)
        for old, new in zip(project.pipes, pipes, strict=True)
        for end in ("start", "end")
    }
    assert [(renamed[p.start], renamed[p.end]) for p in project.pipes] == [
        (p.start, p.end) for p in pipes
    ]
    assert all(old == new for old, new in renamed.items() if old.isalnum())
    assert len(back.nodes) >= len(project.nodes) + len(added)
    assert len(back.links) >= len(project.links)


def test_a_long_value_goes_on_in_the_next_rows():
    materials = {"pe": PE} | {f"{n} " + "м " * 35: PE for n in range(300)}
    long = parse_project(network("0-1", materials=materials))
    assert read_back(long, "xlsx") == long


def test_text_that_looks_like_a_formula_stays_text():
    data = network(pipe("0-1") | {"id": "=cmd|'/c calc'!A1"}, pipe("1-2") | {"id": "@SUM(1)"})
    risky = parse_project(data)
    book = openpyxl.load_workbook(io.BytesIO(FORMATS["xlsx"].write(risky, ENGLISH)))
    assert (book["Pipes"]["A2"].value, book["Pipes"]["A2"].data_type) == (risky.pipes[0].id, "s")
    rows = csv.reader(io.StringIO(FORMATS["csv"].write(risky, ENGLISH).decode()))
    assert not [cell for row in rows for cell in row if cell.startswith(("=", "@"))]


@cache
def samples():
    village = project_of(INP).model_copy(
        update={"origin": Origin(longitude_deg=34.5, latitude_deg=49.6)}
    )
    made = {name: written.write(village, ENGLISH) for name, written in FORMATS.items()}
    lines = geojson(([(34, 50), (34, 50.01)], {"id": 1, "d": 63}), ((34, 50), {"type": "well"}))
    texts = {"table": UKRAINIAN, "other inp": INP, "map": lines}
    others = {"workbook": xlsx(Труби=ROWS), "xls": xls(Труби=ROWS), "drawing": dxf(street)}
    return made | {k: v.encode() for k, v in texts.items()} | others | {"paper": siting_files()[1]}


@pytest.mark.parametrize(
    "name", [*FORMATS, "table", "other inp", "map", "workbook", "xls", "drawing", "paper"]
)
def test_damage_gives_a_project_or_a_named_cause(name):
    chance, is_slow = random.Random(name), name in ("xlsx", "workbook", "xls", "dxf", "drawing")
    for _ in range(TRIES // 8 if is_slow else TRIES):
        outcome = imported(
            ("broken", damaged(samples()[name], chance)), length_unit="km", material="pe"
        )
        assert outcome.project or "broken" in said(outcome)
