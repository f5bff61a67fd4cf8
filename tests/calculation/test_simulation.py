"""A project through time. Expected values follow from a balance of the tank, worked by hand."""

import math

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from pytest import approx

from app.calculation.analysis import Analysis
from app.calculation.simulation import wording
from app.common.errors import InputError
from app.common.i18n import ENGLISH
from app.model.checks import parse_project
from tests.calculation.hydraulics.test_heads import BORE_57, LOSS_M, NO_LOCAL
from tests.support.networks import SOURCE, example, network, pipe, structure, with_nodes

EVEN = {"hourly_draw_percent": [1] * 24}


def village(source, tower=None, draw_l_s=2, **fields):
    """A well at 0 feeds a tower at 1, from which 2 draws evenly."""
    tank = {"head_m": 120, "depth_m": 3, "volume_m3": 36} | (tower or {})
    data = network(
        pipe("0-1", 200, diameter_mm=110),
        pipe("1-2", 400, diameter_mm=110),
        sources=[SOURCE | source],
        facilities=[structure("T", "1", "tower", **tank)],
        **{"hydraulics": EVEN} | fields,
    )
    return with_nodes(data, demand_l_s={"2": draw_l_s}, elevation_m=dict.fromkeys("012", 100))


def simulated(data, hours=24):
    return Analysis(parse_project(data)).simulation(hours)


def said(simulation):
    problems = (*wording.warnings(simulation), *simulation.assumed)
    return " ".join(
        map(ENGLISH.plain, [wording.conclusion(simulation), *(p.message for p in problems)])
    )


def test_a_weak_pump_lets_the_tower_run_empty():
    found = simulated(village({"flow_l_s": 1}))  # 36 m³ last 10 h at 1 l/s
    assert found.hourly.tower_volumes_m3[:12, 0] == approx(
        [*np.arange(36, 0, -3.6), 0, 0], abs=0.01
    )
    assert found.hourly.delivered_l_s[[9, 11, 24], 2] == approx([2, 1, 1], abs=1e-3)
    assert (found.nodes.hours_short[2], found.towers[0].hours_empty) == approx((14, 14), abs=0.01)
    assert "Node 2 is short for longest: 14.00 h of 24" in said(found)
    assert "run empty, the first after 10.0 h: T" in said(found)


def test_a_strong_pump_keeps_the_tower_full_and_the_head_beyond_it_at_its_level():
    found = simulated(village({"flow_l_s": 5, "head_m": 170}))
    assert found.hourly.tower_volumes_m3[:, 0] == approx(36, abs=0.01)
    assert found.hourly.heads_m[:, 1] == approx(123, abs=0.01)
    assert found.pumps[0].volume_m3 == approx(172.8, rel=1e-3)
    assert "Every consumer has its water" in said(found)


def test_a_tower_that_overflows_spills_the_excess():
    found = simulated(village({"flow_l_s": 5}, {"overflows": True}))
    assert found.balance.spilled_m3 == approx(3 * 86.4, rel=1e-3)


def test_a_pump_follows_the_towers_level():
    # 24 m³ between the levels empty in 3⅓ h at 2 l/s, and fill in 1⅔ h at 4 l/s.
    control = {"follows_tower": "T", "start_below_m": 1, "water_level_m": 70, "head_m": 130}
    found = simulated(village({"flow_l_s": 6, "efficiency_percent": 60} | control), 20)
    [pump] = found.pumps
    assert np.array(pump.runs_h) == approx(
        np.array([[5 * n - 5 / 3, 5 * n] for n in (1, 2, 3, 4)]), abs=0.01
    )
    assert (pump.starts, pump.hours) == (4, approx(20 / 3, abs=0.01))
    assert pump.energy_kwh == approx(9.81 * 0.006 * 60 / 0.6 * 20 / 3, rel=3e-3)


@pytest.mark.parametrize(
    ("start_h", "stop_h", "runs_h"), [(22, 6, [[0, 6], [22, 24]]), (8.5, 20, [[8.5, 20]])]
)
def test_a_pump_runs_by_the_clock(start_h, stop_h, runs_h):
    found = simulated(
        village({"flow_l_s": 3, "start_h": start_h, "stop_h": stop_h}, {"volume_m3": 500})
    )
    assert np.array(found.pumps[0].runs_h) == approx(np.array(runs_h), abs=1e-3)


def test_a_pump_with_levels_and_hours_needs_both():
    control = {"follows_tower": "T", "start_below_m": 1, "start_h": 4, "stop_h": 10}
    found = simulated(village({"flow_l_s": 6} | control))
    # At 4 h the tank holds 7.2 m³, and fills in 2 h. It is low again at 9⅓ h.
    assert np.array(found.pumps[0].runs_h) == approx(np.array([[4, 6], [9.333, 10]]), abs=0.04)


def test_a_pump_in_line_takes_the_energy_of_its_lift():
    links = [
        {
            "id": "P",
            "from": "0",
            "to": "1",
            "kind": "pump",
            "curve": [[2, 40]],
            "efficiency_percent": 50,
        }
    ]
    data = network(
        pipe("1-2", **BORE_57), links=links, sources=[SOURCE | {"head_m": 100}], hydraulics=EVEN
    )
    found = simulated(with_nodes(data, demand_l_s={"2": 2}, elevation_m={"2": 100}))
    assert [pump.energy_kwh for pump in found.pumps] == [
        None,
        approx(9.81 * 0.002 * 40 / 0.5 * 24, rel=3e-3),
    ]


def test_each_node_gets_its_draw_by_its_own_least_free_head():
    pipes = (pipe(f"0-{n}", 1, diameter_mm=315) for n in (1, 2, 3))
    data = network(*pipes, sources=[SOURCE | {"head_m": 9}], hydraulics=EVEN)
    data = with_nodes(
        data,
        demand_l_s=dict.fromkeys("123", 1),
        elevation_m=dict.fromkeys("0123", 0),
        least_free_head_m={"2": 36, "3": 0},
    )
    found = simulated(data, 1)
    assert found.hourly.delivered_l_s[0] == approx([0, math.sqrt(0.9), 0.5, 1], abs=1e-3)
    assert found.nodes.hours_short.tolist() == [0, 1, 1, 0]


def test_shevelevs_losses_hold_at_every_hour():
    hydraulics = NO_LOCAL | {"hourly_draw_percent": [2, 1] * 12}
    data = network(
        pipe("0-1", **BORE_57), sources=[SOURCE | {"head_m": 150}], hydraulics=hydraulics
    )
    found = simulated(with_nodes(data, demand_l_s={"1": 2}, elevation_m={"1": 100}), 3)
    assert 150 - found.hourly.heads_m[:, 1] == approx([LOSS_M, LOSS_M / 2**1.774] * 2, abs=0.01)


def test_residents_draw_the_greatest_day():
    project = example("groundwater")
    analysis = Analysis(project)
    concentrated_l_s = sum(node.demand_l_s or 0 for node in project.nodes)
    assert concentrated_l_s == 0
    assert analysis.simulation().nodes.wanted_m3.sum() == approx(analysis.demand.max_day_m3)


def test_what_a_tower_lacks_is_assumed_and_marked():
    found = simulated(village({}, {"head_m": None, "depth_m": None, "volume_m3": None}))
    assert "a depth of 3 m; a standard tank of 15 m³" in said(found)
    assert "“W” has no head, and is assumed to hold" in said(found)
    assert found.nodes.hours_short[2] == 0


def test_water_ages_by_volume_over_flow_and_stands_in_a_dead_end():
    data = village({"flow_l_s": 5})
    data["pipes"].append(pipe("2-3", diameter_mm=110))
    data["nodes"].append({"id": "3"})
    per_m_h = math.pi * 0.0968**2 / 4 / 7.2
    assert simulated(data).ages_h[1:] == approx(
        [200 * per_m_h + 5, 600 * per_m_h + 5, math.inf], rel=1e-3
    )


def test_a_tower_that_is_still_falling_is_pointed_out():
    assert "may run empty later" in said(simulated(village({"flow_l_s": 1.8})))


def test_a_cut_off_consumer_gets_nothing():
    data = village({"flow_l_s": 5})
    data["pipes"][1]["closed"] = True
    found = simulated(data)
    assert (found.nodes.delivered_m3[2], found.nodes.hours_short[2]) == (0, approx(24))
    assert found.hourly.heads_m[:, 2] == approx(100)


def test_a_simulation_needs_elevations_and_a_sensible_length():
    data = village({"flow_l_s": 5})
    with pytest.raises(InputError, match="0 to 744 hours"):
        simulated(data, 745)
    del data["nodes"][2]["elevation_m"]
    with pytest.raises(InputError, match="elevation at these nodes: 2"):
        simulated(data)


@st.composite
def systems(draw):
    """Small villages whose towers fill and empty, with rings, controls and either convention."""
    count = draw(st.integers(3, 8))
    ends = [(draw(st.integers(0, node - 1)), node) for node in range(1, count)]
    ends += draw(st.lists(st.permutations(range(1, count)).map(lambda p: p[:2]), max_size=2))
    pipes = [
        pipe(
            f"{a}-{b}",
            draw(st.integers(50, 900)),
            id=f"p{n}",
            diameter_mm=draw(st.sampled_from([63, 110])),
        )
        for n, (a, b) in enumerate(ends)
    ]
    at = draw(st.lists(st.integers(1, count - 1), min_size=1, max_size=2, unique=True))
    towers = [
        structure(f"T{n}", str(n), "tower", head_m=draw(st.integers(115, 125)), depth_m=3)
        | {
            "volume_m3": draw(st.integers(5, 60)),
            "start_level_m": draw(st.sampled_from([0, 1.3, 3])),
        }
        for n in at
    ]
    source = SOURCE | {"flow_l_s": draw(st.integers(1, 60)) / 10, "head_m": 160}
    source |= draw(
        st.sampled_from([{}, {"follows_tower": towers[0]["id"]}, {"start_h": 7.3, "stop_h": 15}])
    )
    settings = {"as_in_epanet": draw(st.booleans()), "step_min": draw(st.sampled_from([15, 60]))}
    data = network(*pipes, sources=[source], facilities=towers, simulation=settings)
    names = [str(node) for node in range(count)]
    return with_nodes(
        data,
        demand_l_s={
            name: draw(st.integers(0, 20)) / 10 for name in names if int(name) not in (0, *at)
        }
        | {"0": 0.0},
        elevation_m={name: draw(st.integers(90, 108)) for name in names},
    )


def test_a_simulation_conserves_water_or_says_that_it_does_not():
    outcomes = []

    @given(systems())
    def simulate(data):
        found = simulated(data, 30)
        outcomes.append(found.is_sound)
        if found.is_sound:
            assert_conserves_water(found)
        else:
            assert "uncertain" in said(found)

    simulate()
    assert sum(outcomes) >= 0.95 * len(outcomes)


def assert_conserves_water(found):
    supplied_m3, *went_m3 = found.balance
    # Each time that a tank reaches a limit is rounded to a second.
    assert sum(went_m3) == approx(supplied_m3, abs=0.3, rel=0.004)
    assert (found.nodes.delivered_m3 <= found.nodes.wanted_m3 * 1.001 + 1e-3).all()


@given(systems())
def test_an_empty_tower_gives_no_water(data):
    data["sources"][0] |= {"start_h": 23.5, "stop_h": 23.6, "follows_tower": None}
    found = simulated(data, 23)
    assume(found.is_sound)
    held_m3 = found.hourly.tower_volumes_m3[0].sum()
    assert found.nodes.delivered_m3.sum() <= held_m3 + 0.1
    all_empty = (found.hourly.tower_volumes_m3 < 1e-9).all(axis=1)
    assert found.hourly.delivered_l_s[all_empty] == approx(0, abs=2e-3)


def test_no_water_is_forced_into_two_full_towers():
    towers = [
        structure("A", "2", "tower", head_m=115, depth_m=3, volume_m3=18, start_level_m=1.3),
        structure("B", "3", "tower", head_m=121, depth_m=3, volume_m3=52),
    ]
    data = network(
        *(pipe(name, 50, diameter_mm=110) for name in ("0-1", "0-2", "0-3", "2-3")),
        sources=[SOURCE | {"flow_l_s": 1.8, "head_m": 160}],
        facilities=towers,
        simulation={"step_min": 60},
    )
    data = with_nodes(data, elevation_m=dict.fromkeys("0123", 100), demand_l_s={"1": 0.01})
    found = simulated(data, 30)
    assert found.is_sound
    assert found.nodes.max_heads_m.max() < 160.01
