import json

import pytest
from pytest import approx

from tests.support.networks import SOURCE, example_data, jaltantra, network, pipe, with_nodes
from tests.support.site import words

VIEWS = ("", "/heads", "/tower", "/cost", "/site", "/catalogue")
VIEWS += ("/wells", "/fire", "/fire?propose=true", "/cases", "/sizes")


def form_of(page, button):
    form = page.find(id=button).parent
    return form["action"], {field["name"]: field["value"] for field in form.select("input")}


def diameters_mm(engineer, url):
    return [item.get("diameter_mm") for item in engineer.stored(url)["pipes"]]


def test_suggested_diameters_are_one_edit_that_spares_existing_pipes(engineer):
    url = engineer.store(example_data("groundwater"))
    assert engineer.cell(url, "Pipe 13-15, existing", "hydraulics").choose(True).is_success
    before = diameters_mm(engineer, url)
    action, fields = form_of(engineer.page(f"{url}/hydraulics"), "apply-diameters")
    engineer.do(action, **fields)
    assert diameters_mm(engineer, url) == [63] * 6 + [110, 110, 90, 75, 63, 125, 110]
    assert engineer.page(f"{url}/hydraulics").find(id="apply-diameters") is None
    engineer.do(f"{url}/undo")
    assert diameters_mm(engineer, url) == before


@pytest.mark.parametrize(("view", "button"), [("", "apply-diameters"), ("/site", "move-source")])
def test_a_stale_proposal_is_not_applied(engineer, view, button):
    url = engineer.store(example_data("groundwater"))
    action, fields = form_of(engineer.page(f"{url}/hydraulics{view}"), button)
    engineer.set_length(url, "1-7", "900")
    before = engineer.stored(url)
    assert engineer.post(action, **fields).status_code == 409
    assert engineer.stored(url) == before


def test_the_source_moves_to_the_centre_and_back(engineer):
    url = engineer.store(example_data("well-siting"))
    before = engineer.stored(url)
    action, fields = form_of(engineer.page(f"{url}/hydraulics/site"), "move-source")
    engineer.do(action, **fields)
    result = engineer.api("GET", f"{url}/reliability").json()
    assert min(d["mtbf_h"] for d in result["directions"]) == approx(1428.6, abs=0.05)
    assert "The source is there now" in words(engineer.page(f"{url}/hydraulics/site"))
    engineer.do(f"{url}/undo")
    assert engineer.stored(url) == before


def test_the_api_designs_and_applies(engineer):
    url = engineer.store(jaltantra())
    cheapest = engineer.api("GET", f"{url}/design?least_cost=split").json()["least_cost"]
    assert engineer.api("POST", f"{url}/diameters", json={"pipes": cheapest["pipes"]}).is_success
    bill = engineer.api("GET", f"{url}/design").json()["bill"]
    assert sum(line["pipe_cost"] for line in bill) == approx(12_196_217, rel=5e-4)
    assert engineer.api("POST", f"{url}/source-site", json={"node": "2"}).is_success
    assert engineer.stored(url)["sources"][0]["node"] == "2"


@pytest.mark.parametrize(
    ("route", "body", "cause"),
    [
        ("source-site", {"node": "x"}, "Node x is not in the project"),
        ("source-site", {"pipe": "0-1", "offset_m": 2000}, "cannot be cut at 2000 m"),
        (
            "diameters",
            {"pipes": [{"id": "x", "segments": [{"diameter_mm": 63, "length_m": 1}]}]},
            "Pipe x",
        ),
        (
            "diameters",
            {"pipes": [{"id": "0-1", "segments": [{"diameter_mm": 63, "length_m": 1}]}]},
            "1000 m",
        ),
    ],
)
def test_the_api_refuses_what_does_not_fit(engineer, route, body, cause):
    url = engineer.store(network("0-1"))
    response = engineer.api("POST", f"{url}/{route}", json=body)
    assert (response.status_code, cause in response.text) == (422, True), response.text


def test_districts_settings_and_prices_are_edited_and_told_in_history(engineer):
    url = engineer.store(network("0-1"))
    refused = engineer.post(f"{url}/edits/districts", area_ha="2", norm_l_per_day="150")
    assert "give a head count" in words(refused)
    engineer.do(f"{url}/edits/districts", area_ha="2,5", density_per_ha="40", norm_l_per_day="150")
    assert engineer.api("GET", f"{url}/design").json()["demand"]["mean_day_m3"] == approx(15)
    hour = engineer.cell(url, "Project, hydraulics, inflow in hour 3", "hydraulics/tower")
    assert "each of the 24 hours" in words(hour.enter(""))
    assert hour.enter("0").is_success
    assert "inflow in hour 3 1 → 0" in words(engineer.page(f"{url}/history"))


def test_a_renamed_material_stays_what_it_was(engineer):
    url = engineer.store(example_data("well-siting"))
    engineer.cell(url, "Material cast_iron, label", table="materials").enter("Old pipes")
    assert engineer.stored(url)["materials"]["Old pipes"]["kind"] == "cast_iron"


def test_every_view_opens_at_every_stage_and_its_notes_lead_somewhere(engineer):
    drawn = with_nodes(network("0-1", "1-2", "2-0", "3-4"), demand_l_s={"1": 1})
    steel = network(
        pipe("0-1", material="M"), materials={"M": drawn["materials"]["pe"] | {"kind": "steel"}}
    )
    stages = (
        {"format": 1},
        drawn | {"sources": []},
        drawn | {"sources": [SOURCE, SOURCE | {"id": "X", "node": "2"}]},
        drawn | {"sources": [SOURCE | {"head_m": 50}]},
        with_nodes(steel, demand_l_s={"1": 1}),
        jaltantra(formula="darcy_weisbach"),
        example_data("surface-source"),
    )
    for data in stages:
        url = engineer.store(data)
        pages = [engineer.page(f"{url}/hydraulics{view}", opened="8-9") for view in VIEWS]
        pages += [engineer.page(f"{url}/demand", table=t, opened="1") for t in ("pipes", "nodes")]
        for link in {a["href"] for page in pages for a in page.select(".notes a")}:
            anchor = link.partition("#")[2]
            page = engineer.page(link)
            assert not anchor or page.find(id=anchor), link
        for page in pages:
            for chart in page.select("[data-figure]"):
                assert json.loads(chart["data-figure"])["data"]
