"""The textbook's sections 3.1–3.4 and 4.1–4.5, and what follows from Kirchhoff's law."""

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from app.calculation.analysis import Analysis
from app.calculation.hydraulics.demand import beta_for
from app.common.i18n import ENGLISH
from app.common.working import Expression
from app.documents.replies.design import design_data
from app.model.checks import parse_project
from tests.support.networks import PE, SOURCE, example_data, network, pipe, with_nodes

VILLAGE = {"districts": [{"population": 864, "norm_l_per_day": 100}], "k_day": 1, "alpha": 1}
ONE_LITRE = VILLAGE | {"beta": 1}  # 86 400 l a day, evenly


def designed(data):
    return design_data(Analysis(parse_project(data)), ENGLISH)


def column(result, section, key):
    return {item["id"]: item[key] for item in result[section]}


def notes(data):
    return " ".join(designed(data)["notes"])


def test_chapter_3():
    data = example_data("surface-source")
    printed_mm = {item["id"]: item.pop("diameter_mm") for item in data["pipes"]}
    result = designed(data)
    printed = {"population": 960, "mean_day_m3": 201.6, "max_day_m3": 252, "beta": 2.032}
    assert result["demand"] == approx(printed | {"k_hour": 2.64, "peak_flow_l_s": 7.70}, abs=0.005)
    flows = {"17-18": 7.70, "12-17": 7.22, "16-12": 3.34, "11-12": 2.83, "15-16": 2.24}
    for name, flow_l_s in (flows | {"10-11": 1.39}).items():
        assert column(result, "pipes", "flow_l_s")[name] == approx(flow_l_s, abs=0.005)
    assert len(printed_mm) == 17
    assert column(result, "pipes", "suggested_diameter_mm") == printed_mm


def test_chapter_4():
    result = designed(example_data("groundwater"))
    demand = result["demand"]
    assert demand["population"] == approx(1223, abs=0.5)
    assert (demand["mean_day_m3"], demand["max_day_m3"]) == approx((203.0, 253.8), abs=0.05)
    assert demand["peak_flow_l_s"] == approx(7.64, abs=0.005)
    # Tables 4.4 and 4.5, which start from 7.6 l/s. Node 10's 0.99 is a misprint for 1.92 / 2.
    path_flows = [1.24, 1.21, 1.20, 1.26, 0.55, 0.45, 1.02, 0.33, 0.13, 0.10, 0.11, 0, 0]
    assert [item["path_flow_l_s"] for item in result["pipes"]] == approx(path_flows, abs=0.012)
    node_flows = [0.62, 0.61, 0.60, 0.62, 0.28, 0.23, 0.85, 0.72, 0.70, 0.96, 0.90, 0.51, 0, 0]
    assert [item["demand_l_s"] for item in result["nodes"]] == approx(node_flows, abs=0.015)
    assert column(result, "pipes", "suggested_diameter_mm")["12-13"] == 125


@pytest.mark.parametrize(
    ("residents", "beta"),
    [(0, 4.5), (100, 4.5), (175, 3.75), (1000, 2), (15_000, 1.25), (1e6, 1.1)],
)
def test_beta(residents, beta):
    assert beta_for(Expression(residents)).value == approx(beta)


def test_frontage_weighs_lengths_and_a_concentrated_draw_comes_on_top():
    pipes = pipe("0-1", 500, frontage=0), pipe("2-1", 300), pipe("1-3", 200, frontage=1)
    result = designed(with_nodes(network(*pipes, demand=ONE_LITRE), demand_l_s={"3": 2}))
    assert column(result, "pipes", "path_flow_l_s") == approx({"0-1": 0, "2-1": 0.75, "1-3": 0.25})
    assert column(result, "pipes", "flow_l_s") == approx({"0-1": 3, "2-1": 0.375, "1-3": 2.125})
    assert column(result, "pipes", "flows_to") == {"0-1": "1", "2-1": "2", "1-3": "3"}
    assert result["demand"]["peak_flow_l_s"] == approx(1)


@pytest.mark.parametrize(
    ("flow_l_s", "size_mm"), [(0, 63), (2.1, 63), (2.11, 75), (90.4, 315), (90.5, None)]
)
def test_the_first_size_whose_limit_is_not_exceeded(flow_l_s, size_mm):
    result = designed(with_nodes(network("0-1"), demand_l_s={"1": flow_l_s}))
    assert result["demand"] is None
    assert result["pipes"][0]["suggested_diameter_mm"] == size_mm
    assert (result["pipes"][0]["head_loss_m"] is None) == (size_mm is None)


def test_own_sizes_the_least_for_a_street_and_an_existing_pipe():
    sizes = [{"diameter_mm": mm, "limiting_flow_l_s": q} for mm, q in ((100, 9), (40, 1), (70, 3))]
    pipes = pipe("0-1", role="main"), "1-2", pipe("2-3", diameter_mm=200, existing=True)
    data = network(*pipes, materials={"pe": PE | {"sizes": sizes}})
    result = designed(with_nodes(data, demand_l_s={"3": 0.5}))
    assert column(result, "pipes", "suggested_diameter_mm") == {"0-1": 40, "1-2": 70, "2-3": 200}


def test_only_a_dead_end_line_is_warned_of_for_its_bore():
    wide = {"diameter_mm": 125}
    ring = [pipe(name, **wide) for name in ("1-2", "2-3", "3-1")]
    spurs = pipe("3-4", **wide), pipe("3-5", diameter_mm=110), pipe("3-6", role="main", **wide)
    data = with_nodes(network(pipe("0-1", **wide), *ring, *spurs), demand_l_s={"4": 1})
    assert "over 100 mm inside: 3-4. " in notes(data)


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (network("0-1"), "Flows need a demand"),
        (network(demand=VILLAGE), "Flows need a network"),
        (network(pipe("0-1", frontage=0), demand=VILLAGE), "no pipe has a built-up side"),
        (network("0-1", demand=VILLAGE, sources=[]), "no source"),
        (
            network("0-1", demand=VILLAGE, sources=[SOURCE, SOURCE | {"id": "X", "node": "1"}]),
            "W, X",
        ),
    ],
)
def test_flows_that_lack_their_input_are_null_with_the_reason(data, cause):
    assert all(item["flow_l_s"] is None for item in designed(data)["pipes"])
    assert cause in notes(data)


def test_a_part_that_is_cut_off_does_not_stop_the_rest():
    data = network("0-1", "2-3", demand=ONE_LITRE)
    assert column(designed(data), "pipes", "flow_l_s") == {"0-1": approx(0.25), "2-3": None}
    assert "left out of the flows: 2, 3." in notes(data)


@st.composite
def villages(draw):
    count = draw(st.integers(1, 14))
    ends = [(draw(st.integers(0, node - 1)), node) for node in range(1, count + 1)]
    ends += draw(st.lists(st.permutations(range(count + 1)).map(lambda p: p[:2]), max_size=4))
    pipes = [
        pipe(
            f"{a}-{b}" if draw(st.booleans()) else f"{b}-{a}", draw(st.floats(1, 2000)), id=f"p{n}"
        )
        | {"frontage": draw(st.integers(0 if n else 1, 2))}
        | {"material": (material := draw(st.sampled_from(["pe", "steel", "asbestos"])))}
        | {"diameter_mm": draw(st.sampled_from([50, 110, 400] + [None] * 3 * (material == "pe")))}
        for n, (a, b) in enumerate(ends)
    ]
    materials = dict.fromkeys(["pe", "steel"], PE) | {
        "asbestos": PE | {"hazen_williams_c": 140, "roughness_mm": 0.1}
    }
    formula = draw(st.sampled_from(["shevelev", "hazen_williams", "darcy_weisbach"]))
    data = network(*pipes, demand=VILLAGE, materials=materials, hydraulics={"formula": formula})
    draws = draw(st.dictionaries(st.integers(0, count).map(str), st.floats(0, 5)))
    return with_nodes(data, demand_l_s=draws) | {"sources": [SOURCE | {"head_m": 100}]}


@given(villages())
def test_flow_balances_at_every_node_and_every_pipe_loses_its_fall(data):
    result = designed(data)
    net_l_s, heads_m = (
        dict.fromkeys(column(result, "nodes", "id"), 0),
        column(result, "nodes", "head_m"),
    )
    for item, found in zip(data["pipes"], result["pipes"], strict=True):
        upper, lower = sorted((item["from"], item["to"]), key=lambda n: n == found["flows_to"])
        net_l_s[lower] += found["flow_l_s"]
        net_l_s[upper] -= found["flow_l_s"]
        assert heads_m[upper] - heads_m[lower] == approx(found["head_loss_m"], rel=1e-4, abs=1e-4)
    draws_l_s = column(result, "nodes", "demand_l_s")
    given_l_s = sum(node.get("demand_l_s", 0) for node in data["nodes"])
    assert sum(draws_l_s.values()) == approx(result["demand"]["peak_flow_l_s"] + given_l_s)
    draws_l_s["0"] -= sum(draws_l_s.values())
    assert net_l_s == approx(draws_l_s, abs=1e-5)
