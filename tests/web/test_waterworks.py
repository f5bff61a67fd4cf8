"""A whole design in the pages and the API, and its one verdict."""

import pytest
from pytest import approx

from app.documents.exports import FORMATS
from tests.support.networks import example_data, ring, village_data
from tests.support.site import words

VILLAGE = example_data("ringed-village")


def submit(engineer, form):
    engineer.do(form["action"], **{each["name"]: each["value"] for each in form.select("input")})


def states(engineer, url):
    checks = engineer.api("GET", f"{url}/checks").json()["checks"]
    return {check["id"]: check["state"] for check in checks}


@pytest.mark.parametrize(
    ("name", "check"), [("tower-drains-into-wells", "supply"), ("negative-heads", "heads")]
)
def test_a_failed_check_turns_the_banner_red_and_leads_to_its_place(engineer, name, check):
    url = engineer.store(village_data(name))
    banner = engineer.page(f"{url}/plan").find(id="verdict")
    assert "bad" in banner["class"]
    assert states(engineer, url)[check] == "failed"
    for link in banner.select(".failed a"):
        engineer.page(link["href"])


def test_a_green_banner_says_what_was_not_checked_and_what_is_assumed(engineer):
    url = engineer.store(example_data("groundwater"))
    banner = engineer.page(f"{url}/plan").find(id="verdict")
    assert "good" in banner["class"]
    assert "Not checked: supply of water, storage, fire" in words(banner)
    assert "valves, which are not drawn" in words(banner)


def test_the_api_places_hydrants_and_sizes_the_pipes(engineer):
    url = engineer.store(village_data("two-wells-and-a-tower"))
    assert engineer.api("POST", f"{url}/hydrants").is_success
    first, *_ = engineer.api("GET", f"{url}/diameters").json()
    assert engineer.api("POST", f"{url}/diameters", json={"pipes": first["pipes"]}).is_success
    assert states(engineer, url)["fire"] == "met"
    design = engineer.api("GET", f"{url}/design").json()
    assert [source["flow_l_s"] for source in design["sources"]] == approx([1.754] * 2, abs=5e-4)
    assert min(hydrant["available_flow_l_s"] for hydrant in design["hydrants"]) > 9.98


def test_a_pump_of_the_library_is_ranked_taken_and_undone(engineer):
    url = engineer.store(VILLAGE)
    for name in ("ЕЦВ 6-25-100", "ЕЦВ 5-5-65"):
        engineer.do("/failures/me/pumps", name=name)
    assert engineer.post("/failures/me/pumps", name="A pump").status_code == 422
    before = engineer.stored(url)
    best, worst = engineer.page(f"{url}/hydraulics/wells").select(".ranked tbody tr")[:2]
    assert "overdraws the well" in words(worst)
    submit(engineer, best.form)
    assert engineer.stored(url)["sources"][0]["curve"] == [approx([5 / 3.6, 65])]
    engineer.do(f"{url}/undo")
    assert engineer.stored(url) == before


def test_a_consumer_joins_the_balance(engineer):
    url = engineer.store(VILLAGE)
    engineer.do(f"{url}/edits/consumers", usual="sheep", node="15", count="300")
    uses = engineer.api("GET", f"{url}/design").json()["balance"]
    assert {use["name"]: use["day_m3"] for use in uses}["Sheep"] == approx(3)
    refusal = engineer.post(f"{url}/edits/consumers", usual="hen", node="99", count="1")
    assert refusal.status_code == 422


def test_a_well_in_a_ring_is_sited_by_the_detailed_model(engineer, workers_in_process):
    url = engineer.store(VILLAGE)
    offer = engineer.page(f"{url}/hydraulics/site").select_one("#siting .switch a")
    tried = engineer.page(f"{url}/hydraulics/site{offer['href']}")
    submit(engineer, tried.select_one("#siting form"))
    assert engineer.stored(url)["sources"][0]["node"] != VILLAGE["sources"][0]["node"]


def test_a_tower_is_placed_with_no_failure_rate(engineer):
    url = engineer.store(ring())
    engineer.do(f"{url}/edits/facilities", kind="tower", node="3")
    assert "towers" in engineer.stored(url)["assumed"]


@pytest.mark.parametrize(
    ("section", "change", "said"),
    [
        ("facilities", {"parts": [{"name": "T", "failure_rate_per_h": 0.1, "repair_h": 9}]}, "876"),
        ("sources", {"static_level_m": 400}, "above the ground"),
        ("pipes", {"diameter_mm": 4}, "in metres or inches"),
    ],
)
def test_doubtful_input_is_questioned(engineer, section, change, said):
    first, *rest = VILLAGE[section]
    url = engineer.store(VILLAGE | {section: [first | change, *rest]})
    assert said in words(engineer.page(f"{url}/plan").find(id="verdict"))


def test_every_view_and_file_of_the_whole_village(engineer):
    url = engineer.store(VILLAGE)
    for case in ("peak", "least_draw", "filling", "fire"):
        assert "Closure" in words(engineer.page(f"{url}/hydraulics/cases", case=case))
    for key in FORMATS.keys() - {"kml"}:  # the village is not on the earth
        assert engineer.api("GET", f"{url}/files/{key}").is_success, key
