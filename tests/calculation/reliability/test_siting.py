import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from app.calculation.reliability.siting import choose_site
from app.calculation.reliability.textbook import assess
from app.model.checks import parse_project
from app.model.reshaping import AtNodeSite, OnPipeSite, with_source_at
from tests.calculation.hydraulics.test_demand_and_flows import designed, notes
from tests.support.networks import (
    SOURCE,
    example,
    example_data,
    network,
    pipe,
    structure,
    with_nodes,
)


def siting_of(data):
    return choose_site(assess(parse_project(data)))


def test_the_siting_paper():
    siting = designed(example_data("well-siting"))["siting"]
    centre = siting.pop("centre")
    assert siting == {"best_node": "4", "worst": "9", "mtbf_h": approx(1414.71, abs=0.005)}
    assert centre == {
        "pipe": "4-6",
        "offset_m": approx(27.4, abs=0.05),
        "mtbf_h": approx(1428.6, abs=0.05),
    }


def test_the_papers_directions_from_node_4():
    result = assess(with_source_at(example("well-siting"), AtNodeSite(node="4")))
    printed = [
        2062.75,
        1442.73,
        1929.74,
        1493.30,
        1414.71,
        1504.86,
        1630.50,
        2096.84,
        1820.43,
        1836.61,
    ]
    assert [d.indicators.mtbf_h for d in result.directions] == approx(printed, abs=0.01)


def test_mains_to_the_old_site_are_abandoned_and_their_facilities_move():
    plant = structure("Plant", "13", "treatment", 1e-4)
    siting = siting_of(example_data("groundwater") | {"facilities": [plant]})
    # From 12 to 4 is 1182 m, and its middle lies 591 − 542 = 49 m past node 7.
    assert (siting.best_node, siting.centre.pipe, siting.centre.offset_m) == (
        "8",
        "7-8",
        approx(49),
    )
    moved = siting.result_at(siting.centre)
    assert moved.worst.indicators.failure_rate_per_h == approx(4.4811e-4 + 1e-4 + 0.591 * 5e-5)
    assert {"13", "15"}.isdisjoint(moved.nodes)
    assert moved.project.facilities[0].node == moved.source.node


def test_a_main_that_feeds_a_farm_stays():
    data = with_nodes(example_data("groundwater"), demand_l_s={"13": 1})
    moved = with_source_at(parse_project(data), AtNodeSite(node="8"))
    assert [p.id for p in moved.pipes if p.role == "main"] == ["12-13"]


def test_sites_that_are_ruled_out():
    data = with_nodes(network("0-1", "1-2", pipe("2-3", 900)), site_ruled_out={"1": True})
    siting = siting_of(data)
    assert (siting.best_node, siting.centre.pipe, siting.centre.offset_m) == (
        "2",
        "1-2",
        approx(450),
    )
    data["pipes"][1]["site_ruled_out"] = True
    assert siting_of(data).centre_mtbf_h == approx(1 / (4e-4 + 1.9001 * 5e-5))


@pytest.mark.parametrize(
    "pipes", [("0-1", 100, "1-2", 200, "to"), ("1-2", 100, "0-1", 200, "from")]
)
def test_a_centre_at_a_valve_lies_on_the_pipe_and_gives_what_is_promised(pipes):
    siting = siting_of(network(pipe(*pipes[:2]), pipe(*pipes[2:4], valves=[pipes[4]])))
    assert siting.result_at(siting.centre).worst.indicators.mtbf_h == approx(siting.centre_mtbf_h)


def test_a_cut_pipe_keeps_its_valves_at_their_ends():
    data = network(pipe("0-1", valves=["from", "to"]), sources=[SOURCE | {"head_m": 90}])
    data = with_nodes(
        data, x={"0": 0, "1": 100}, y={"0": 0, "1": 0}, elevation_m={"0": 10, "1": 20}
    )
    moved = with_source_at(parse_project(data), OnPipeSite(pipe="0-1", offset_m=250)).to_data()
    parts = [(p["id"], p["length_m"], p["valves"]) for p in moved["pipes"]]
    assert parts == [("0-2", 250, ["from"]), ("2-1", 750, ["to"])]
    assert moved["nodes"][2] == {"id": "2", "x": 25, "y": 0, "elevation_m": 12.5}
    assert moved["sources"] == [SOURCE | {"node": "2"}]


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (example_data("surface-source"), "A pump station stands at its intake"),
        (network(pipe("0-1", role="main")), "All the pipes are mains"),
        (network("0-1", "1-2", "2-0"), "form a ring"),
        (with_nodes(network("0-1"), site_ruled_out={"0": True, "1": True}), "Every node"),
    ],
)
def test_where_no_site_is_offered(data, cause):
    assert designed(data)["siting"] is None
    assert cause in notes(data)


@st.composite
def trees(draw):
    count = draw(st.integers(1, 12))
    pipes = [
        pipe("-".join(draw(st.permutations([str(draw(st.integers(0, node - 1))), str(node)]))))
        | {"length_m": draw(st.sampled_from([100, 250]) | st.floats(1, 3000))}
        | {"valves": draw(st.sampled_from([[], [], ["from"], ["to"], ["from", "to"]]))}
        for node in range(1, count + 1)
    ]
    at = draw(st.sets(st.integers(1, count), max_size=2))
    return network(*pipes, facilities=[structure(f"F{n}", str(n), "other", 3e-5) for n in at])


@given(trees())
def test_the_best_node_and_the_centre_equal_a_brute_force_search(data):
    def least_mtbf_h(node):
        moved = parse_project(data | {"sources": [SOURCE | {"node": node}]})
        return assess(moved).worst.indicators.mtbf_h

    siting = siting_of(data)
    by_node = {node["id"]: least_mtbf_h(node["id"]) for node in data["nodes"]}
    assert siting.mtbf_h == approx(by_node)
    assert by_node[siting.best_node] == approx(max(by_node.values()))
    assert siting.result_at(siting.centre).worst.indicators.mtbf_h == approx(siting.centre_mtbf_h)
    for item in data["pipes"]:
        for share in (0.2, 0.5, 0.8):
            elsewhere = siting.result_at(
                OnPipeSite(pipe=item["id"], offset_m=share * item["length_m"])
            )
            assert elsewhere.worst.indicators.mtbf_h <= siting.centre_mtbf_h * (1 + 1e-9)
