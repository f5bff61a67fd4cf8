import math
import re

import pytest
from pytest import approx

from app.calculation.hydraulics.design import design
from app.calculation.reliability.textbook import assess
from app.common.i18n import ENGLISH
from app.documents.exports import FORMATS
from tests.support import epanet
from tests.support.files import imported, pipes_in, project_of, refusal_of, said
from tests.support.networks import example

INP = """[TITLE]
Село
[JUNCTIONS]
 A\t100.5\t1.5\t0
 B\t101\t9 ; replaced below
 C\t102
 D\t103\t0.25
[RESERVOIRS]
 Surface water-1\t140
[TANKS]
 T\t130\t2\t1\t4\t2\t0
[PIPES]
 p1\tSurface water-1\tA\t500.5\t100\t130\t0\tOpen
 p2\tB\tC\t300\t0\t120\tCV
 p3\tD\tT\t200\t80\t140
 p4\tA\tT\t900\t80\t140\t2.5\tClosed
[PUMPS]
 U\tA\tB\tHEAD 1
[VALVES]
 V\tC\tD\t80\tTCV\t0\t0
[DEMANDS]
 B\t0.5
 B\t0.25\tundefined
[CURVES]
 1\tNone\t129.4-163
[VERTICES]
 nowhere\t1\t1
[OPTIONS]
 Units\tLPS
 Pattern\t0
 Demand Multiplier\t2
[END]
"""
SAME_FILE = {
    "windows-1251": INP.replace("\n", "\r\n").encode("cp1251"),
    "utf-16": INP.encode("utf-16"),
    "byte-order mark": INP.encode("utf-8-sig"),
    "decimal commas": INP.replace(".", ","),
    "spaces": INP.replace("\t", " "),
    "quoted": INP.replace("Surface water-1", '"Surface water-1"'),
    "lower case": re.sub(r"\[\w+\]|LPS|Closed|TCV", lambda found: found[0].lower(), INP),
    "no end": INP.replace("[END]\n", ""),
    "options first": INP[INP.index("[OPTIONS]") : -6] + INP[: INP.index("[OPTIONS]")],
}


def test_what_becomes_of_each_element():
    outcome = imported(INP)
    found = outcome.project
    assert found.name == "Село"
    assert pipes_in(found, "diameter_mm", "one_way", "closed") == [
        ("Surface water-1", "A", 500.5, 100, False, False),
        ("B", "C", 300, None, True, False),
        ("D", "T", 200, 80, False, False),
        ("A", "T", 900, 80, False, True),
    ]
    assert [(link.id, link.kind) for link in found.links] == [("U", "pump"), ("V", "valve")]
    assert [node.demand_l_s for node in found.nodes[:4]] == [3, 1.5, None, 0.5]
    assert (found.sources[0].head_m, found.facilities[0].head_m) == (140, 131)
    assert (found.facilities[0].start_level_m, found.facilities[0].depth_m) == (1, 3)
    assert found.facilities[0].volume_m3 == approx(math.pi * 3, rel=1e-5)
    assert {*found.assumed} == {"pipes", "sources", "pumps", "valves", "towers"}
    for warning in ("curves of these pumps", "default pattern “0”", "of nothing declared"):
        assert warning in said(outcome)


def test_pumps_and_valves_count_in_series():
    worst = assess(project_of(INP)).worst
    rates_per_h = {12: 4.48e-4, 8: 0.5e-4 * 1.0005, 60: 1.25e-4, 6: 0.15e-4}  # by repair time
    rate_per_h = sum(rates_per_h.values())
    assert (worst.id, worst.indicators.mtbf_h) == ("T", approx(1 / rate_per_h))
    assert worst.indicators.mttr_h == approx(
        sum(h * w for h, w in rates_per_h.items()) / rate_per_h
    )


@pytest.mark.parametrize("content", SAME_FILE.values(), ids=SAME_FILE)
def test_a_file_as_people_save_it(content):
    assert project_of(content) == project_of(INP)


@pytest.mark.parametrize(
    ("unit", "l_s", "is_metric"),
    [
        *[("LPM", 1 / 60, True), ("MLD", 11.5741, True), ("CMH", 0.277778, True)],
        *[("CMD", 0.0115741, True), ("CMS", 1000, True), ("CFS", 28.3168, False)],
        *[("GPM", 0.0630902, False), ("MGD", 43.8126, False), ("IMGD", 52.6168, False)],
        ("AFD", 14.2764, False),
    ],
)
def test_every_flow_unit(unit, l_s, is_metric):
    text = f"[JUNCTIONS]\n1 10 1\n2 0 -1\n[PIPES]\n1 1 2 1000 4 0.5\n[OPTIONS]\nUNITS {unit}"
    text += "\nHEADLOSS D-W"
    found = project_of(text)
    pipe, node = found.pipes[0], found.nodes[0]
    figures = (pipe.length_m, pipe.diameter_mm, pipe.roughness_mm, node.elevation_m)
    assert figures == approx((1000, 4, 0.5, 10) if is_metric else (304.8, 101.6, 0.1524, 3.048))
    assert node.demand_l_s == approx(l_s, rel=1e-5)
    assert [source.node for source in found.sources] == ["2"]


@pytest.mark.parametrize(
    ("length_m", "answers", "apart_m", "is_on_earth"),
    [
        (1112, {}, 1112.3, True),  # a hundredth of a degree of the meridian at 50°
        (90, {}, 90, False),
        (90, {"coordinates": "degrees"}, 1112.3, True),
        (0.01, {}, 0.01, False),
    ],
)
def test_lengths_tell_degrees_from_a_schematic(length_m, answers, apart_m, is_on_earth):
    text = f"[JUNCTIONS]\n1\n2\n[PIPES]\np 1 2 {length_m} 100 100\n[OPTIONS]\nUNITS LPS\n"
    text += "[COORDINATES]\n1 34 50\n2 34 50.01\n[VERTICES]\np 34 50.005"
    found = project_of(text, **answers)
    one, other = found.nodes
    assert (other.y - one.y, found.origin is not None) == (approx(apart_m, rel=1e-4), is_on_earth)
    assert found.pipes[0].vertices[0][1] == approx((one.y + other.y) / 2, abs=0.01)
    assert found.pipes[0].length_m == length_m


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("p3\tD", "p3\tZ", "row 15: Link “p3” names node “Z”"),
        ("\t200\t80", "\t-200\t80", "row 15: length: must be greater than 0"),
        ("\t200\t80\t140", "", "row 15: length: is required"),
        ("100.5", "high", "row 4: elevation: “high” is not a number"),
        (" D\t103", " C\t103", "row 7: “C” is declared twice; the first is in row 6"),
        (" V\t", " p1\t", "“p1” is declared twice"),
        ("\t200\t80", "\t\t80", "row 15: A figure is missing"),
        ("\t200\t80", "\t1 200\t80", "row 15: A figure is missing, or has a space"),
        ("[VALVES]", "[VALVE]", "is it [VALVES]?"),
        ("[END]", "[STATUS]\np1 Close", "“CLOSE” is not one of these"),
        ("LPS", "BUCKETS", "row 29: “BUCKETS” is not one of these"),
        ("Closed", "Shut", "row 16: “Shut” is not one of these"),
    ],
)
def test_an_error_names_its_row(old, new, cause):
    assert cause in refusal_of(("a.inp", INP.replace(old, new)))


def test_an_id_that_ends_in_a_number():
    text = "[JUNCTIONS]\nWell 2  100  1\nWell 3  90\n[PIPES]\nP  Well 2  Well 3  500  110  130"
    assert pipes_in(project_of(text, flow_unit="LPS")) == [("Well 2", "Well 3", 500)]


def test_a_link_that_a_control_opens_is_open():
    text = INP.replace("[END]", "[STATUS]\nU Closed\nV Closed\n[CONTROLS]\nLink U OPEN AT TIME 1")
    assert [link.closed for link in project_of(text).links] == [False, True]


def test_a_valve_table_may_put_a_valve_on_any_link():
    found = project_of("link,node\nU,B\np1,A", INP)
    assert (found.links[0].valves, found.pipes[0].valves) == (("to",), ("to",))
    assert found.isolation == "valves"


def test_a_pump_that_faces_the_source_is_refused():
    with pytest.raises(Exception, match="backwards: U"):
        assess(project_of(INP.replace("U\tA\tB", "U\tB\tA")))


def counted_apart(path):
    """The pipes' count and length in metres, with nothing of the importer's."""
    text = path.read_text(encoding="latin-1")
    section = re.split(r"(?m)^\[", text.partition("[PIPES]")[2])[0]
    rows = [row.partition(";")[0].strip() for row in section.splitlines()]
    lengths = [float(row.split("\t" if path.name[0] == "2" else None)[3]) for row in rows if row]
    return len(lengths), approx(sum(lengths) * (0.3048 if "GPM" in text else 1))


@pytest.mark.filterwarnings("ignore:WARNING")  # of negative pressures in some of them
def test_real_networks_import_and_go_back_to_epanet(real_files, tmp_path):
    paths = sorted((real_files / "networks").glob("*.inp"))
    assert paths
    for path in paths:
        found = project_of(path.read_bytes())
        assert (len(found.pipes), sum(p.length_m for p in found.pipes)) == counted_apart(path)
        assert (found.origin is not None) == path.name.startswith("204")
        (tmp_path / "back.inp").write_bytes(FORMATS["inp"].write(found, ENGLISH))
        with epanet.solved(tmp_path / "back.inp", tmp_path, 1e-3) as api:
            assert api.errcode < epanet.FIRST_ERROR, path


def test_epanet_finds_the_heads_of_our_design(tmp_path):
    designed = example("groundwater", hydraulics={"formula": "hazen_williams"})
    (tmp_path / "a.inp").write_bytes(FORMATS["inp"].write(designed, ENGLISH))
    found = design(designed)
    ours_m = {node.id: found.head_at(n).head_m for n, node in enumerate(designed.nodes)}
    assert epanet.heads_m_by_epanet(tmp_path / "a.inp", tmp_path) == approx(ours_m, abs=0.02)
