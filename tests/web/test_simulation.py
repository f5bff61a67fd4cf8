import io
import json

import openpyxl
import pytest
from pytest import approx

from tests.calculation.test_simulation import village
from tests.documents.files.test_inp_hydraulics import EVERYTHING
from tests.support.files import project_of
from tests.support.networks import network
from tests.support.server import vodohin
from tests.support.site import words

IMPORTED = EVERYTHING.format(roughness=130, pressure=25, lower=18, options="")


@pytest.fixture
def engineer(site):
    return site.person("engineer")


@pytest.fixture
def imported(engineer):
    return engineer.store(project_of(IMPORTED).to_data())


def test_the_command_and_the_api_give_the_same(engineer, tmp_path):
    data = village({"flow_l_s": 1})
    (tmp_path / "a.json").write_text(json.dumps(data))
    run = vodohin(
        "simulate", tmp_path / "a.json", "--hours", 12, "--json", "-o", tmp_path / "a.xlsx"
    )
    found = json.loads(run.stdout)
    assert (
        found
        == engineer.api("GET", f"{engineer.store(data)}/simulation", params={"hours": 12}).json()
    )
    assert found["times_h"] == list(range(13))
    assert found["towers"][0]["volume_m3"][5] == approx(18, abs=0.01)
    assert found["nodes"][2]["delivered_l_s"][11] == approx(1, abs=1e-3)
    assert [link["flow_l_s"][0] for link in found["links"]] == approx([1, 2], abs=1e-3)
    assert openpyxl.load_workbook(tmp_path / "a.xlsx")["Consumers"]["D2"].value == approx(
        2, abs=0.01
    )
    assert "short for longest: 14.00 h" in vodohin("simulate", tmp_path / "a.json").stdout


def test_what_cannot_be_simulated_says_why(engineer, tmp_path):
    url = engineer.store(network("0-1"))
    assert "Flows need a demand" in words(engineer.page(f"{url}/simulation").find(id="obstacles"))
    assert engineer.api("GET", f"{url}/simulation").status_code == 422
    (tmp_path / "a.json").write_text(json.dumps(network("0-1")))
    run = vodohin("simulate", tmp_path / "a.json")
    assert (run.returncode, "Flows need a demand" in run.stderr) == (2, True)


def test_the_page_its_frames_and_its_table(engineer):
    url = engineer.store(village({"flow_l_s": 1}))
    page = engineer.page(f"{url}/simulation")
    assert "short for longest: 14.00 h" in words(page.find(id="conclusion"))
    page = engineer.page(page.find(id="on-the-plan")["href"] + "&node=2")
    assert len(page.select("#panel [data-figure]")) == 2
    marks = [engineer.get(f"{url}/simulation/frame", hour=h).json()["nodes"][2][2] for h in (9, 11)]
    assert marks == [False, True]
    for quantity in ("flow", "age"):
        assert engineer.get(f"{url}/simulation/frame", quantity=quantity).json()["legend"]
    book = openpyxl.load_workbook(io.BytesIO(engineer.get(f"{url}/simulation/table").content))
    assert book["In the towers, m³"]["G2"].value == approx(18, abs=0.01)


def test_a_pump_is_set_to_follow_a_tower_on_the_page(engineer):
    url = engineer.store(village({"flow_l_s": 6}))
    assert (
        engineer.cell(url, "Source W, follows the tower", "simulation/equipment")
        .choose("T")
        .is_success
    )
    engineer.cell(url, "Source W, starts below the level, m", "simulation/equipment").enter("1")
    refused = engineer.cell(
        url, "Source W, stops above the level, m", "simulation/equipment"
    ).enter("0.5")
    assert "must be below that of the stop" in words(refused)
    engineer.cell(url, "Facility T, label", "sources").enter("Башта")
    assert engineer.api("GET", f"{url}/simulation").json()["pumps"][0]["starts"] == 5
    assert (
        engineer.stored(url)["format"],
        engineer.stored(url)["sources"][0]["follows_tower"],
    ) == (2, "Башта")


def test_a_rule_is_read_switched_off_and_deleted(engineer, imported):
    def closes_at_night():
        heads_m = engineer.api("GET", f"{imported}/simulation").json()["nodes"][2]["head_m"]
        return heads_m[21] == approx(11 + 18, abs=0.01)

    assert "otherwise set V1 to 25 m" in words(engineer.page(f"{imported}/simulation/rules"))
    assert closes_at_night()
    engineer.cell(imported, "Rule night, switched off", "simulation/rules").choose(True)
    assert not closes_at_night()
    engineer.cell(imported, "Delete: Rule night", "simulation/rules").enter()
    assert len(engineer.stored(imported)["rules"]) == 3
    engineer.do(f"{imported}/undo")
    engineer.do(f"{imported}/undo")
    assert closes_at_night()


def test_rules_and_patterns_follow_what_is_renamed(engineer, imported):
    before = engineer.stored(imported)
    heads_m = engineer.api("GET", f"{imported}/simulation").json()["nodes"][2]["head_m"]
    engineer.cell(imported, "Pattern day, label", "simulation/patterns").enter("доба")
    engineer.do(f"{imported}/drawing/renumber")
    assert engineer.stored(imported)["nodes"][0]["demand_pattern"] == "доба"
    after = engineer.api("GET", f"{imported}/simulation").json()["nodes"][2]["head_m"]
    assert after == approx(heads_m, abs=0.01)
    engineer.do(f"{imported}/undo")
    engineer.do(f"{imported}/undo")
    assert engineer.stored(imported) == before
    refused = engineer.cell(imported, "Delete: Pattern day", "simulation/patterns").enter()
    assert "there is no pattern “day”" in words(refused)


def test_patterns_and_further_draws_are_added(engineer):
    url = engineer.store(village({"flow_l_s": 6}))
    engineer.do(f"{url}/edits/patterns", id="farm", factors="0\t1.5")
    target = engineer.page(f"{url}/plan", node="2").select_one("#draws [name=target]")["value"]
    engineer.do(f"{url}/edits/draws", target=target, flow_l_s="2", name="Farm")
    engineer.cell(url, "Node 2, Farm, pattern", node="2").choose("farm")
    delivered_l_s = engineer.api("GET", f"{url}/simulation").json()["nodes"][2]["delivered_l_s"]
    assert delivered_l_s[:2] == approx([2, 5], abs=1e-3)
    engineer.cell(
        url, "Project, simulation, convergence, accuracy of flows", "simulation/settings"
    ).enter("0.0001")
    assert engineer.stored(url)["simulation"] == {"convergence": {"accuracy": 0.0001}}
    assert "accuracy of flows 0.001 → " in words(engineer.page(f"{url}/history"))


def test_every_view_opens_for_an_imported_file(engineer, imported):
    for view in ("", "/equipment", "/patterns", "/rules", "/settings", "?hours=0", "?hours=744"):
        assert engineer.page(f"{imported}/simulation{view}").select(".views [aria-current]")
    assert "Pumps at the peak hour" in words(engineer.page(f"{imported}/hydraulics/heads"))
