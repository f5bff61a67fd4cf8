import itertools
import random

import pytest
from pytest import approx

from app.calculation.hydraulics.design import design
from app.calculation.hydraulics.least_cost import least_cost
from app.common.errors import InputError
from app.model.checks import parse_project
from app.model.pipe_catalogue import polyethylene_sizes
from app.model.reshaping import with_sizes
from tests.support.networks import PE, SOURCE, jaltantra, network, pipe, structure, with_nodes


def cheapest(data, way="split"):
    return least_cost(design(parse_project(data)), way)


def test_the_sample_of_jaltantra():
    found = cheapest(jaltantra())
    assert found.cost == approx(12_196_217, rel=5e-4)
    assert found.present_cost == approx(21_045 * 1762)
    assert sum(line.length_m for line in found.bill.lines) == approx(21_045)


@pytest.mark.parametrize("way", ["single", "split"])
def test_the_applied_design_keeps_the_limits_and_costs_what_was_said(way):
    data = jaltantra(most_free_head_m=200)
    data["pipes"][1] |= {"from": "3", "to": "9", "valves": ["from", "to"]}
    found = cheapest(data, way)
    applied = parse_project(with_sizes(found.design.project, found.sizings()).to_data())
    after = design(applied)
    assert (len(applied.pipes) > 8) == (way == "split")
    assert sum(len(item.valves) for item in applied.pipes) == 2
    assert sum(line.valve_count for line in found.bill.lines) == 2
    assert max(flow.gradient_m_km for flow in after.flows.pipes.values()) <= 10
    assert all(after.head_at(node).free_head_m > 6.999 for node in range(1, 9))
    assert least_cost(after, "single").present_cost == approx(found.cost)


PRICES = {50: 10, 70: 17, 100: 35}


def loss_m(flow_l_s, bore_mm, length_m):
    return 10.667 * length_m * (flow_l_s / 1000 / 140) ** 1.852 / (bore_mm / 1000) ** 4.871


@pytest.mark.parametrize("seed", range(6))
def test_one_size_a_pipe_equals_trying_every_combination(seed):
    chance = random.Random(seed)
    above = {node: chance.randrange(node) for node in range(1, 7)}
    lengths_m, draws = (
        {node: chance.uniform(*span) for node in above} for span in ((200, 900), (0.5, 2))
    )

    def way_to(node):
        return [node, *way_to(above[node])] if node else []

    flows = {n: sum(draws[other] for other in above if n in way_to(other)) for n in above}
    costs = [
        sum(PRICES[mm] * lengths_m[n] for n, mm in sizes.items())
        for combination in itertools.product(PRICES, repeat=6)
        for sizes in [dict(zip(above, combination, strict=True))]
        if all(
            sum(loss_m(flows[n], sizes[n], lengths_m[n]) for n in way_to(end)) <= 25
            for end in above
        )
    ]
    sizes = [{"diameter_mm": mm, "price_per_m": price} for mm, price in PRICES.items()]
    data = network(
        *(pipe(f"{above[n]}-{n}", lengths_m[n], diameter_mm=100) for n in above),
        materials={"pe": PE | {"sizes": sizes}},
        sources=[SOURCE | {"head_m": 35}],
        hydraulics={"formula": "hazen_williams", "local_loss_percent": 0, "least_diameter_mm": 50},
    )
    data = with_nodes(
        data, demand_l_s={str(n): draws[n] for n in above}, elevation_m={str(n): 0 for n in above}
    )
    assert cheapest(data, "single").cost == approx(min(costs))
    assert cheapest(data).cost <= min(costs) + 1e-6


@pytest.mark.parametrize("way", ["single", "split"])
@pytest.mark.parametrize("seed", range(12))
def test_a_street_or_a_tower_breaks_no_limit_once_the_design_is_applied(seed, way):
    chance = random.Random(seed)
    pipes = [pipe(f"{chance.randrange(1, n)}-{n}", chance.uniform(200, 1200)) for n in range(2, 7)]
    sizes = [
        size.model_dump() | {"price_per_m": size.diameter_mm**2} for size in polyethylene_sizes(17)
    ]
    data = network(
        pipe("0-1", 2000, role="main", frontage=0, diameter_mm=200),
        *pipes,
        materials={"pe": PE | {"sizes": sizes}},
        demand={
            "districts": [{"population": 2000, "norm_l_per_day": 210}],
            "k_day": 1.25,
            "alpha": 1.3,
        },
        hydraulics={"most_velocity_m_s": 1.2, "most_free_head_m": 200},
        facilities=[structure("T", "1", "tower", head_m=132)] if seed % 2 else [],
        sources=[SOURCE if seed % 2 else SOURCE | {"head_m": 140}],
    )
    data = with_nodes(data, elevation_m={str(n): chance.uniform(85, 120) for n in range(7)})
    found = cheapest(data, way)
    after = design(parse_project(with_sizes(found.design.project, found.sizings()).to_data()))
    assert not any(head.is_low for head in after.heads.nodes.values())
    assert max(flow.velocity_m_s for flow in after.flows.pipes.values()) <= 1.2
    assert after.head_at(0).head_m <= found.design.head_at(0).head_m + 1e-3


def test_a_pipe_that_no_source_reaches_is_no_saving():
    data = jaltantra()
    data["nodes"] += [{"id": "a"}, {"id": "b"}]
    data["pipes"].append(pipe("a-b", diameter_mm=250))
    assert cheapest(data).present_cost == approx(21_045 * 1762)


def test_an_existing_pipe_stays_and_costs_nothing():
    data = jaltantra()
    data["pipes"][0] |= {"existing": True, "diameter_mm": 300}
    found = cheapest(data)
    assert "8-9" not in [sizing.id for sizing in found.sizings()]
    assert sum(line.length_m for line in found.bill.lines) == approx(21_045 - 2686)


def test_limits_of_velocity():
    found = cheapest(jaltantra(most_velocity_m_s=0.6))
    # 24.9 l/s at 0.6 m/s take 230 mm.
    assert found.lengths[0][0].size.diameter_mm == 250


def test_too_little_head_names_the_node_and_the_metres():
    data = jaltantra()
    data["sources"][0]["head_m"] = 520
    # Node 9 needs 517 + 7, and 24.9 l/s lose 0.90 m in 2686 m of 315 mm.
    with pytest.raises(InputError, match=r"node 9 lacks 4\.91 m"):
        cheapest(data)


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"materials": {"pe": PE}}, "Give the prices of material pe"),
        (
            {"hydraulics": {"most_velocity_m_s": 0.2}},
            "velocity and gradient in these pipes: 8-9, 9-3",
        ),
        ({"nodes": [{"id": n["id"], "demand_l_s": 1} for n in jaltantra()["nodes"]]}, "elevation"),
    ],
)
def test_refusals(changes, cause):
    with pytest.raises(InputError, match=cause):
        cheapest(jaltantra() | changes)
