"""An EPANET file gives EPANET's heads, both in a simulation and when it is written back."""

import locale
from pathlib import Path

import epyt
import numpy as np
import pytest
from pytest import approx

from app.calculation.analysis import Analysis
from app.calculation.simulation.wording import warnings
from app.common.i18n import ENGLISH
from app.documents.exports import FORMATS
from app.model.rule_wording import rule_in_words
from tests.support.epanet import hourly_heads_m_by_epanet
from tests.support.files import imported, project_of, said
from tests.support.networks import example

pytestmark = pytest.mark.filterwarnings("ignore:WARNING")

CASES = Path(__file__).with_name("inp")
EPYT = {
    path.stem: path
    for path in sorted(Path(epyt.__file__).with_name("networks").rglob("*.inp"))
    if "_temp" not in path.name
}
LEFT_OUT = {
    "Net1broken": "EPANET refuses it",
    "Battle of the Calibration Networks System": "EPANET cannot solve it",
    "Richmond_standard": "EPANET stops, unbalanced, in its second hour",
    "anytown-exeter": "its diameters are placeholders, and EPANET's heads are -10²⁵ m",
    "gessler1985": "the same",
    "hanoi-exeter": "the same",
    "ky11": "EPANET's own results change by metres with the last digit of the input",
    "ky14": "the same",
    "ky15": "EPANET draws water through closed pipes, at heads of -500 km",
}
# In these EPANET lets an empty tank go on supplying, so they are compared until one is empty.
EMPTYING = {"ky1", "ky7", "ky8", "ky9", "ky10", "ky12", "ky13"}

EVERYTHING = """[JUNCTIONS]
A 10 2 day
B 12 1
C 11
D 14 1.5
E 9 1
F 8 0.5
G 8
[RESERVOIRS]
R 30 tide
[TANKS]
T 52 2 0.5 4 3 0 cone YES
[PIPES]
1 A B 500 100 {roughness} 2
2 B T 300 80 {roughness}
3 C D 300 80 {roughness} CV
4 D B 900 50 {roughness} Closed
5 E F 200 50 {roughness}
6 G F 200 50 {roughness}
[PUMPS]
U R A HEAD pump PATT speed
[VALVES]
V1 B C 80 PRV {pressure} 1
V2 A E 50 PCV 40 3 opening
V3 A G 50 FCV 0.4
[DEMANDS]
D 1 day
D 0.5
D -0.2 tide
[EMITTERS]
F 0.05
[LEAKAGE]
1 0.5 0.001
[STATUS]
V2 V3 0.6
V2 35
[PATTERNS]
day 0.4 0.6 1.6 1.2 1.5 0.7
tide 1 1.05 0.95
speed 1 1 0.95 1.05
1 1 0.8
[CURVES]
pump 0 45
pump 8 36
pump 16 15
cone 0 0
cone 2 60
cone 4 190
opening 25 20
opening 50 60
[CONTROLS]
LINK 4 OPEN AT CLOCKTIME 9:20 PM
LINK 4 CLOSED AT TIME 20.1
LINK 2 CLOSED AT TIME 1 DISABLED
[RULES]
RULE night
IF SYSTEM CLOCKTIME >= 11 PM
OR SYSTEM CLOCKTIME < 5 AM
AND TANK T LEVEL ABOVE 1
THEN VALVE V1 SETTING IS {lower}
ELSE VALVE V1 SETTING IS {pressure}
PRIORITY 2
[ENERGY]
GLOBAL EFFIC 60
[TIMES]
HYDR TIME 30 MIN
PATTERN TIMESTEP 2:00
PATTERN START 2
START CLOCKTIME 6 AM
[OPTIONS]
UNITS LPS
{options}
"""


def heads_m(project, hours=24):
    simulation = Analysis(project).simulation(hours)
    return dict(zip((n.id for n in project.nodes), simulation.hourly.heads_m.T, strict=True))


def written_back(project, folder, hours=24):
    (folder / "back.inp").write_bytes(FORMATS["inp"].write(project, ENGLISH))
    return hourly_heads_m_by_epanet(folder / "back.inp", folder, hours)


def share_within(metres, expected, found, hours=24):
    gaps_m = [np.subtract(expected[n][: hours + 1], found[n][: hours + 1]) for n in expected]
    assert np.shape(gaps_m) == (len(expected), hours + 1)
    return np.mean(np.abs(gaps_m) <= metres)


@pytest.mark.parametrize(
    ("name", "node", "head_m"),
    [
        *[("closed-valve-export", "C", 58.54), ("reservoir-head-pattern", "A", 59.52)],
        *[("valve-status-open", "C", 58.66), ("valve-minor-loss", "C", 54.79)],
        *[("valve-gpv-curve", "C", 53.66), ("pump-speed", "C", 79.46), ("inflow-node", "B", 59.87)],
    ],
)
def test_a_case_has_epanets_first_head(name, node, head_m, tmp_path):
    project = project_of((CASES / f"{name}.inp").read_bytes())
    position = [each.id for each in project.nodes].index(node)
    assert heads_m(project)[node][0] == approx(head_m, abs=0.006)
    assert written_back(project, tmp_path)[node][0] == approx(head_m, abs=0.006)
    if name != "reservoir-head-pattern":
        assert Analysis(project).design.head_at(position).head_m == approx(head_m, abs=0.006)


@pytest.mark.parametrize(
    "path", sorted(CASES.glob("[!p]*.inp")) + sorted(CASES.glob("p[!o]*")), ids=lambda p: p.stem
)
def test_a_case_has_epanets_day(path, tmp_path):
    project, expected = project_of(path.read_bytes()), hourly_heads_m_by_epanet(path, tmp_path)
    assert share_within(0.002, expected, heads_m(project)) == 1
    assert share_within(0.002, expected, written_back(project, tmp_path)) == 1


def test_what_the_cases_become():
    def case(name):
        return imported((CASES / f"{name}.inp").read_bytes())

    assert case("kilopascals").project.links[0].setting == approx(30.6, abs=0.01)
    assert case("pump-control-number").project.links[0].starts_closed
    assert {pipe.id: pipe.closed for pipe in case("rule-condition").project.pipes}["p4"]
    assert len(case("tank-of-no-diameter").project.sources) == 1
    assert [source.node for source in case("inflow-node").project.sources] == ["R"]
    assert "no valve has them" in said(case("valve-1000-inch"))
    assert "taken as closed: 2" in said(case("placeholder-diameter"))
    assert [node.id for node in case("polish-cp1250").project.nodes][:2] == ["Łąka", "Źródło"]


@pytest.mark.parametrize(
    ("roughness", "pressure", "lower", "options"),
    [
        (130, 25, 18, ""),
        (0.1, 250, 180, "HEADLOSS D-W\nPRESSURE KPA\nSPECIFIC GRAVITY 1.1\nVISC 1.3"),
        (0.011, 2.5, 1.8, "HEADL C-M\nPRESSURE BAR\nEMITTER EXPONENT 0.7\nPATTERN tide"),
        (
            130,
            25,
            18,
            "DEMAND MODEL PDA\nMINIMUM PRESSURE 5\nREQUIRED PRESSURE 40\nPRESSURE EXP 0.7",
        ),
        (140, 25, 18, "HEADLOSS D-W\nDEMAND MULTIPLIER 0.3\nUNITS CMH"),
        (130, 10, 8, "UNITS GPM"),
    ],
)
def test_every_part_of_epanets_hydraulics(roughness, pressure, lower, options, tmp_path):
    text = EVERYTHING.format(roughness=roughness, pressure=pressure, lower=lower, options=options)
    (tmp_path / "a.inp").write_text(text)
    expected, project = hourly_heads_m_by_epanet(tmp_path / "a.inp", tmp_path), project_of(text)
    assert np.ptp(expected["C"]) > 1
    assert share_within(0.01, expected, heads_m(project)) == 1
    assert share_within(0.01, expected, written_back(project, tmp_path)) == 1
    assert (
        share_within(0.01, expected, heads_m(project_of((tmp_path / "back.inp").read_bytes()))) == 1
    )
    for name in ("json", "xlsx", "csv"):
        assert project_of((f"a.{name}", FORMATS[name].write(project, ENGLISH))) == project


def test_rules_can_be_read():
    project = project_of(EVERYTHING.format(roughness=130, pressure=25, lower=18, options=""))
    assert [ENGLISH.plain(rule_in_words(rule, project)) for rule in project.rules[::3]] == [
        "If the time of day = 21.333 h, open 4.",
        "If the time of day ≥ 23 h or the time of day < 5 h and the level at node T > 0.5 m, set V1"
        " to 18 m; otherwise set V1 to 25 m.",
    ]
    assert [rule.is_off for rule in project.rules] == [False, False, True, False]


def test_a_rule_whose_link_is_gone_is_named_and_not_followed():
    project = project_of(EVERYTHING.format(roughness=130, pressure=25, lower=18, options=""))
    without = project.model_copy(update={"pipes": tuple(p for p in project.pipes if p.id != "4")})
    notes = " ".join(ENGLISH.plain(w.message) for w in warnings(Analysis(without).simulation()))
    assert "cannot do as they say: control-1, control-2." in notes


@pytest.mark.parametrize("unit", ["LPS", "GPM"])
def test_a_pump_of_constant_power_obeys_physics(unit, tmp_path):
    # 5 kW / (9.81 kN/m³ · 0.010 m³/s) = 51.0 m
    flow, power = {"LPS": (10, 5), "GPM": (158.503, 6.7051)}[unit]
    text = f"[JUNCTIONS]\nA 0 {flow}\n[RESERVOIRS]\nR 0\n[PUMPS]\nU R A POWER {power}\n"
    project = project_of(f"{text}[OPTIONS]\nUNITS {unit}")
    assert Analysis(project).design.head_at(0).head_m == approx(51.0, abs=0.05)
    assert heads_m(project)["A"] == approx(51.0, abs=0.05)
    assert written_back(project, tmp_path)["A"] == approx([51.0] * 25, abs=0.05)


def test_the_engine_reads_its_input_where_the_decimal_mark_is_a_comma(monkeypatch):
    for name in ("uk_UA.UTF-8", "de_DE.UTF-8", "C"):
        monkeypatch.setenv("LC_ALL", name)
        project = project_of((CASES / "valve-minor-loss.inp").read_bytes())
        assert heads_m(project, 0)["C"] == approx(54.79, abs=0.006)
        assert locale.localeconv()["decimal_point"] == "."


def test_a_design_of_our_own_starts_at_its_peak_hour(tmp_path):
    project = example("groundwater")
    design, found = Analysis(project).design, written_back(project, tmp_path)
    for position, node in enumerate(project.nodes):
        assert found[node.id][0] == approx(design.head_at(position).head_m, abs=0.005)
        assert found[node.id][0] == approx(min(found[node.id]), abs=0.005)


def assert_agrees_with_epanet(path, folder, *, until_empty=False):
    project, expected = project_of(path.read_bytes()), hourly_heads_m_by_epanet(path, folder)
    simulation, hours = Analysis(project).simulation(), 24
    if until_empty:
        hours = int(min(t.first_empty_h for t in simulation.towers if t.first_empty_h))
    found = dict(zip((n.id for n in project.nodes), simulation.hourly.heads_m.T, strict=True))
    assert share_within(0.1, expected, found, hours) >= 0.99
    assert share_within(0.1, expected, written_back(project, folder)) >= 0.99


@pytest.mark.parametrize("name", sorted(EPYT.keys() - LEFT_OUT.keys()))
def test_the_networks_that_ship_with_epyt(name, tmp_path):
    assert_agrees_with_epanet(EPYT[name], tmp_path, until_empty=name in EMPTYING)


@pytest.mark.parametrize("name", ["Net1", "Net3", "Net6"])
def test_epanets_own_examples(name, real_files, tmp_path):
    assert_agrees_with_epanet(real_files / "networks" / f"{name}.inp", tmp_path)


def test_every_real_network_gets_heads_and_a_day_that_conserves_water(real_files):
    paths = sorted((real_files / "networks").glob("*.inp"))
    assert len(paths) == 15
    for path in paths:
        analysis = Analysis(project_of(path.read_bytes()))
        design, simulation = analysis.design, analysis.simulation()
        assert (design.missing, simulation.unconverged_h) == ([], []), path
        assert len(design.heads.nodes) >= len(analysis.project.nodes) - 3, path
        supplied_m3, *went_m3 = simulation.balance
        assert sum(went_m3) == approx(supplied_m3, rel=0.005), path
        lacks_a_curve = any(
            k.kind == "pump" and not (k.curve or k.power_kw) for k in analysis.project.links
        )
        assumed = " ".join(ENGLISH.plain(problem.message) for problem in simulation.assumed)
        assert ("no usable curve, and is assumed" in assumed) == lacks_a_curve, path
