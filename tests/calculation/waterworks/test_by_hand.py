"""Pumps, fires and tanks on a line of three pipes, against a calculation by hand."""

import pytest
from pytest import approx
from scipy.optimize import brentq

from app.calculation.waterworks import fire
from app.model.checks import parse_project
from tests.calculation.waterworks.support import analysed, checks_of, failed, line, loss_m
from tests.support.networks import SOURCE, network, pipe, with_nodes

DEPTH_M = 2
TOWER = {"head_m": 130, "depth_m": DEPTH_M, "volume_m3": 50}
HYDRANTS = {"supply": "hydrants", "flow_l_s": 5}


def with_fire(tower=TOWER, **fields):
    return with_nodes(line(tower=tower, fire=HYDRANTS | fields), hydrant={"2": True, "3": True})


def test_the_towers_level_serves_the_dictating_node():
    design = analysed(line()).design
    level_m = 106 + 10 + loss_m(2, 100, 300) + loss_m(1, 80, 500)
    assert design.found.project.towers[0].head_m == approx(level_m, abs=0.06)
    assert design.required.tower_heights_m == approx({"T": level_m - 108}, abs=0.06)


def test_a_pumps_head_lifts_into_the_full_tank():
    analysis = analysed(line(tower=TOWER))
    [duty] = analysis.design.found.duties
    assert failed(analysis) == {}
    assert duty.flow_l_s == approx(2)
    assert duty.pump_head_m == approx(130 + DEPTH_M - 60 + loss_m(2, 65, 400), abs=0.01)


def test_the_level_in_a_well_falls_with_its_flow():
    well = {"water_level_m": None, "static_level_m": 70, "yield_m3_h": 14.4, "drawdown_m": 12}
    [duty] = analysed(line(well, TOWER)).design.found.duties
    assert duty.pumping_level_m == approx(70 - 12 * 7.2 / 14.4)


def test_fewer_pumping_hours_need_more_flow_and_a_tank():
    analysis = analysed(line({"start_h": 22, "stop_h": 10}))
    assert analysis.design.found.duties[0].flow_l_s == approx(4)
    assert analysis.design.tower.regulating_m3 == approx(12 * 7.2)


def test_a_well_that_yields_too_little_fails_supply():
    assert "120" in failed(analysed(line({"yield_m3_h": 5})))["supply"]


def test_a_standby_well_takes_no_share():
    data = line(tower=TOWER)
    data["sources"].append(SOURCE | {"id": "spare", "node": "0", "is_standby": True})
    assert analysed(data).cases.shown["peak"].from_towers_l_s == approx({"T": 0}, abs=0.01)


def test_a_named_pump_works_where_its_curve_meets_the_systems():
    analysis = analysed(line({"pump_name": "ЕЦВ 6-10-80", "curve": [[10 / 3.6, 80]]}, TOWER))
    flow_l_s = brentq(
        lambda q: 80 * (4 - (q * 3.6 / 10) ** 2) / 3 - (72 + loss_m(q, 65, 400)), 0.1, 5
    )
    assert analysis.design.found.duties[0].flow_l_s == approx(flow_l_s, abs=0.01)
    point = analysis.system_curves[0].duty_point([(10 / 3.6, 80)])
    assert (point.flow_l_s, point.fit) == (approx(flow_l_s, abs=0.01), "fits")


def test_pumps_are_ranked_for_the_duty():
    [system] = analysed(line({"yield_m3_h": 12}, TOWER)).system_curves
    pumps = {"huge": (25, 110), "weak": (4, 70), "roomy": (10, 80), "snug": (8, 77)}
    ranked = system.ranked({name: [(m3_h / 3.6, m)] for name, (m3_h, m) in pumps.items()})
    assert [(name, point.fit) for name, point in ranked] == [
        ("snug", "fits"),
        ("roomy", "fits"),
        ("huge", "overdraws"),
        ("weak", "too_weak"),
    ]


@pytest.mark.parametrize(
    ("nominal", "said"), [((25, 110), "is overdrawn"), ((4, 70), "the greatest day takes")]
)
def test_a_pump_too_strong_or_too_weak_fails_supply(nominal, said):
    well = {"yield_m3_h": 12, "curve": [[nominal[0] / 3.6, nominal[1]]]}
    assert said in failed(analysed(line(well, TOWER)))["supply"]


def test_heads_in_a_fire():
    near, far = analysed(with_fire()).cases.hydrants
    assert near.free_head_m == approx(130 - loss_m(7, 100, 300) - 104, abs=0.01)
    assert far.free_head_m == approx(130 - loss_m(7, 100, 300) - loss_m(6, 80, 500) - 106, abs=0.01)


def test_the_flow_available_leaves_10_m_at_every_consumer():
    near_l_s = brentq(lambda q: 14 - loss_m(q + 2, 100, 300) - loss_m(1, 80, 500), 0, 99)
    far_l_s = brentq(lambda q: 14 - loss_m(q + 2, 100, 300) - loss_m(q + 1, 80, 500), 0, 99)
    assert analysed(with_fire()).hydrant_flows_l_s == approx({2: near_l_s, 3: far_l_s}, rel=0.01)


def test_a_hydrant_that_lacks_head_fails_and_a_blank_level_is_raised_for_it():
    assert "fire at node 3" in failed(analysed(with_fire(flow_l_s=10)))["fire"]
    raised = analysed(with_fire({}, flow_l_s=10))
    level_m = 116 + loss_m(12, 100, 300) + loss_m(11, 80, 500)
    assert raised.design.found.project.towers[0].head_m == approx(level_m, abs=0.01)


def test_wider_pipes_are_proposed_for_a_fire():
    [choice] = analysed(with_fire(flow_l_s=10)).size_choices
    assert choice.failed == []
    assert choice.proposal.sizings


def test_the_tank_keeps_ten_minutes_of_a_fire():
    analysis = analysed(with_fire(TOWER | {"volume_m3": 4}))
    assert f"has to hold {(5 + 2) * 0.6:.1f} m³" in failed(analysis)["storage"]


@pytest.mark.parametrize(("each_m3", "state"), [(27, "met"), (25, "failed")])
def test_reservoirs_hold_three_hours_of_a_fire(each_m3, state):
    data = line(fire={"supply": "reservoirs", "flow_l_s": 5, "reservoir_m3": each_m3})
    checks = checks_of(analysed(with_nodes(data, fire_reservoir={"2": True, "3": True})))
    assert checks["fire"][0] == state
    assert "Fires need 54 m³" in checks["fire"][1]


def test_a_pipe_over_its_pressure_class_fails_heads():
    data = line(tower=TOWER)
    data["materials"] = {"pe": data["materials"]["pe"] | {"pressure_class_bar": 3}}
    assert "Pipe 0-1" in failed(analysed(data))["heads"]


def test_hoses_reach_along_streets_and_hydrants_are_proposed_for_the_rest():
    data = network(pipe("0-1", 150), pipe("1-2", 900), format=2, fire={"supply": "hydrants"})
    project = parse_project(with_nodes(data, hydrant={"0": True}))
    assert fire.out_of_reach_m(project) == {"1-2": 850}
    proposed = fire.with_proposed_hydrants(project)
    assert fire.out_of_reach_m(proposed) == {}
    assert sum(item.length_m for item in proposed.pipes) == approx(1050)


def test_consumers_join_the_days_balance_and_the_peak():
    school = [0] * 8 + [1] * 5 + [0] * 11
    consumers = [
        {"id": "Farm", "node": "3", "count": 200, "use_l_per_day": 108},
        {"id": "School", "node": "2", "count": 150, "use_l_per_day": 12},
    ]
    consumers[1]["hourly_draw_percent"] = school
    design = analysed(line(consumers=consumers)).design
    assert design.balance.day_m3 == approx(172.8 + 21.6 + 1.8)
    assert design.draws.total_l_s == approx(2 + 21.6 / 86.4 + 1.8 / 5 / 3.6)
