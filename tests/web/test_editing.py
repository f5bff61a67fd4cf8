import pytest

from tests.support.networks import example_data, network, pipe
from tests.support.site import words


@pytest.fixture
def url(engineer):
    return engineer.store(network("0-1", "1-2"))


def verdict_of(person, url):
    return words(person.page(url).find(id="verdict"))


def test_a_network_is_typed_in_from_nothing(engineer):
    url = engineer.do("/projects", name="Нове").headers["HX-Redirect"].removesuffix("/plan")
    assert "no source" in verdict_of(engineer, url)
    for ends, typed in (({"from": "1", "to": "2"}, "1 200"), ({"from": "2", "to": "3"}, "800,0")):
        engineer.do(f"{url}/edits/pipes", **ends, length_m=typed, material="Polyethylene")
    engineer.do(f"{url}/edits/sources", kind="well", node="1")
    # 1 / (4.4811e-4 + 2 km · 0.5e-4) = 1824 h
    assert "Worst direction 3–1: an outage once in 2.5 months" in verdict_of(engineer, url)


def test_a_bad_value_is_explained_and_changes_nothing(engineer, url):
    cell = engineer.cell(url, "Pipe 0-1, length, m")
    for typed, cause in (("5 ft", "not a number"), ("-5", "greater than 0"), ("", "is required")):
        refused = cell.enter(typed)
        assert refused.status_code == 422
        assert cause in words(refused)
    assert engineer.lengths_m(url) == [1000, 1000]


def test_a_refused_form_names_its_field_and_leaves_no_new_node(engineer, url):
    form = {"from": "2", "to": "3", "length_m": "0", "material": "pe"}
    assert 'data-field="length_m"' in engineer.post(f"{url}/edits/pipes", **form).text
    assert len(engineer.stored(url)["nodes"]) == 3


def test_a_rate_is_entered_per_hour_or_per_year(engineer, url):
    def cell(unit):
        return engineer.cell(url, f"Material pe, failure rate per km, {unit}", table="materials")

    assert cell("1/(km·year)").value == "0.438"
    cell("1/(km·year)").enter("0,876")
    assert cell("1/(km·h)").value == "1·10⁻⁴"


def test_renaming_a_node_keeps_its_pipes_and_its_source(engineer, url):
    label = engineer.cell(url, "Node 0, label", table="nodes")
    assert "duplicate id" in words(label.enter("1"))
    assert label.enter("ВЗ").is_success
    data = engineer.stored(url)
    assert (data["sources"][0]["node"], data["pipes"][0]["id"]) == ("ВЗ", "ВЗ-1")


def test_deleting_a_node_takes_its_pipes_and_is_undone_as_one(engineer, url):
    before = engineer.stored(url)
    assert engineer.cell(url, "Delete: Node 1", table="nodes").enter().is_success
    assert engineer.lengths_m(url) == []
    engineer.do(f"{url}/undo")
    assert engineer.stored(url) == before


def test_a_material_in_use_is_not_deleted(engineer, url):
    refused = engineer.cell(url, "Delete: Material pe", table="materials").enter()
    assert "used by these pipes: 0-1, 1-2" in words(refused)


def test_valves_and_their_figures(engineer):
    url = engineer.store(network(pipe("0-1", 2000)))
    engineer.cell(url, "Pipe 0-1, valves").choose(["from", "to"])
    label = "Project, network valve, failure rate, 1/h"
    engineer.cell(url, label, table="materials").enter("2,5e-4")
    [direction] = engineer.api("GET", f"{url}/reliability").json()["directions"]
    assert direction["mtbf_h"] == pytest.approx(1000)


def test_a_source_changes_its_kind(engineer, url):
    engineer.cell(url, "Source W, kind", "sources").choose("pump_station")
    [source] = engineer.api("GET", f"{url}/reliability").json()["sources"]
    assert source["mtbf_h"] == pytest.approx(8257, abs=0.5)


def test_a_wells_parts_are_added_changed_and_removed(engineer):
    url = engineer.store(example_data("groundwater"))
    target = engineer.page(f"{url}/sources").select_one("[action$=parts] [name=target]")["value"]
    engineer.do(
        f"{url}/edits/parts",
        target=target,
        name="Лічильник",
        failure_rate_per_h="0,876",
        per="per_year",
    )
    engineer.cell(url, "Свердловина, Обсадна труба, length, m", "sources").enter("220")
    engineer.cell(url, "Delete: Свердловина, Засувка", "sources").enter()
    [well] = engineer.api("GET", f"{url}/reliability").json()["sources"]
    assert well["failure_rate_per_h"] == pytest.approx(4.4811e-4 + 1e-4 + 0.012e-4 - 0.6e-4)


def test_a_made_up_target_is_refused(engineer, url):
    cell = engineer.cell(url, "Pipe 0-1, length, m")
    for target in ("", "pipes", "pipes/99/length_m", "project/0/pipes/0", "nodes/2/x/y"):
        assert cell.enter("5", target=target).status_code in (409, 422)
    assert engineer.api("GET", url).headers["ETag"] == '"1"'
