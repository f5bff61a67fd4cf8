"""Schemes, facilities and cooling circuits, as they are edited in the pages."""

import json

import plotly.graph_objects as go
import pytest

from tests.support.networks import example_data, network
from tests.support.site import Cell, words


@pytest.fixture
def village(engineer):
    """Its address, and that of its station's page below it."""
    url = engineer.store(example_data("surface-source"))
    link = engineer.page(f"{url}/sources").select_one("a[href*='/stations/']")
    return url, link["href"].removeprefix(f"{url}/")


def press(person, url, tab, button_id, **query):
    button = person.page(f"{url}/{tab}", **query).find(id=button_id).button
    response = Cell(person, url, button).enter(button["value"])
    assert response.is_success, words(response)


def reliability(person, url):
    return person.api("GET", f"{url}/reliability").json()


def test_schemes_are_filtered_and_one_is_looked_at_without_applying_it(engineer, village):
    url, tab = village
    page = engineer.page(f"{url}/{tab}", working=2, standby=2, scheme=33)
    assert len(page.select("#schemes tbody tr")) == 12
    assert "Schemes 39, 40 are unavailable" in words(page)
    assert "two compositions" in words(page.find(id="scheme"))
    assert [words(item) for item in page.select(".faults li")] == [
        "block 3 fails during the repair of 5",
        "block 5 fails during the repair of 3 or 4",
        "block 6 fails",
    ]
    assert [go.Figure(json.loads(p["data-figure"])).data[0].type for p in page.select(".plot")] == [
        "bar",
        "bar",
    ]
    assert "unavailable" in words(engineer.get(f"{url}/{tab}", scheme=39))
    assert engineer.stored(url)["sources"][0]["scheme"] == 3


def test_an_own_scheme_from_a_catalogue_entry(engineer, village):
    url, tab = village
    press(engineer, url, tab, "own-copy", scheme=21)
    assert reliability(engineer, url)["sources"][0]["mtbf_h"] == pytest.approx(146_960, abs=1)
    # Without its second pump, scheme 21 is scheme 2.
    removal = engineer.cell(url, "Delete: Source НС-2, scheme, block 2", tab)
    assert removal.enter().is_success
    assert reliability(engineer, url)["sources"][0]["mtbf_h"] == pytest.approx(587_841, abs=1)
    for _ in range(2):
        engineer.do(f"{url}/undo")
    assert engineer.stored(url)["sources"][0]["scheme"] == 3


def test_an_own_scheme_from_nothing(engineer, village):
    url, tab = village
    press(engineer, url, tab, "own-empty")
    press(engineer, url, tab, "add-block")
    engineer.cell(url, "Source НС-2, scheme, block 2, equipment, pump unit", tab).enter("2")
    stops = engineer.cell(url, "Source НС-2, scheme, block 1, stops the station", tab)
    assert stops.value == "alone"
    assert "like 2 + 3*4" in words(stops.enter("2 +"))
    assert "does not exist" in words(stops.enter("2·3"))
    assert stops.enter("2").is_success
    rate_per_h = reliability(engineer, url)["sources"][0]["failure_rate_per_h"]
    assert rate_per_h == pytest.approx(1.25e-4 * 2.5e-4 * 60)
    assert "stops the station alone → 2" in words(engineer.page(f"{url}/history"))


def test_the_ranking_in_the_api(engineer, village):
    [first] = engineer.api("GET", "/stations?working=1&standby=0").json()["schemes"]
    assert (round(first["mtbf_h"]), first["meets_norm"]) == (4926, None)
    [first] = engineer.api("GET", f"{village[0]}/stations?standby=0").json()["schemes"]
    # 2.03e-4 for the station, and 2.96 km at 0.5e-4.
    assert (first["worst_mtbf_h"], first["meets_norm"]) == (pytest.approx(1 / 3.51e-4), False)


def test_facilities_are_added_and_follow_their_node(engineer):
    url = engineer.store(network("0-1", "1-2"))
    assert "no published figure" in words(
        engineer.post(f"{url}/edits/facilities", kind="treatment", node="1")
    )
    engineer.do(
        f"{url}/edits/facilities", kind="tower", node="1", failure_rate_per_h="1e-4", repair_h="20"
    )
    engineer.do(f"{url}/edits/facilities", kind="pump_station", node="1")
    engineer.cell(url, "Node 1, label", table="nodes").enter("Б")
    [direction] = reliability(engineer, url)["directions"]
    assert direction["failure_rate_per_h"] == pytest.approx(6e-4 + 1 / 8256.8)
    assert "Water tower" in words(engineer.page(f"{url}/reliability", direction="2"))
    engineer.cell(url, "Delete: Node Б", table="nodes").enter()
    assert "facilities" not in engineer.stored(url)


def test_a_cooling_system_is_built_from_nothing(engineer):
    url = engineer.store(network(sources=[], nodes=[]))
    add = f"{url}/edits/cooling-elements"
    engineer.do(add, kind="pipe", id="Труба", length_m="2 000", diameter_mm="300", material="pe")
    engineer.do(add, kind="cooling_towers", count="2", failure_rate_per_h="2e-4", repair_h="30")
    engineer.do(add, kind="valve")
    engineer.do(f"{url}/edits/circuits", id="Цех", element="Труба")
    form = engineer.page(f"{url}/cooling").select_one("[action$=circuit-elements]")
    target = form.select_one("[name=target]")["value"]
    for option in form.select("option")[:0:-1]:
        engineer.do(form["action"], target=target, element=option["value"])
    for label, typed in (
        ("Move up: Circuit Цех, element 3", ""),
        ("Cooling element Труба, label", "Самоплив"),
        ("Delete: Cooling element Valve", ""),
    ):
        assert engineer.cell(url, label, "cooling").enter(typed).is_success
    assert engineer.stored(url)["circuits"][0]["elements"] == ["Самоплив", "Cooling towers"]
    assert reliability(engineer, url)["circuits"][0]["summer"]["mtbf_h"] == pytest.approx(2000)
    page = engineer.page(url)
    assert "“Цех, summer”: an outage once in 2.8 months" in words(page.find(id="verdict"))
    assert len([go.Figure(json.loads(p["data-figure"])) for p in page.select(".plot")]) == 2
    assert "used by" in words(engineer.cell(url, "Delete: Material pe", table="materials").enter())


def test_the_time_for_p_is_chosen_on_the_page(engineer):
    url = engineer.store(network("0-1", "1-2"))
    engineer.cell(url, "Project, time for P(t), h", "reliability").enter("2000")
    assert "2–0 0.3679" in words(engineer.page(f"{url}/reliability").find(id="continuity"))
