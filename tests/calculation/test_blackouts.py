"""Check the blackout planner against the balance of a tank, worked by hand."""

import json
import math

import pytest
from pytest import approx

from app.calculation.analysis import Analysis
from app.calculation.verdict import verdict_of
from app.common.errors import InputError
from app.model.checks import parse_project
from app.model.editing.blackouts import parse_spans
from tests.support.networks import SOURCE, blackout_village, network, pipe, structure, with_nodes


def analysed(data, **fields):
    return Analysis(parse_project(data | fields))


def hours_a_day(data, node="3", **fields):
    return analysed(data, **fields).blackouts.hours_a_day(node)


def state(data):
    return verdict_of(analysed(data)).checks[-1].state


def with_source(data, **fields):
    return data | {"sources": [source | fields for source in data["sources"]]}


@pytest.mark.parametrize(
    ("flow_l_s", "volume_m3", "wells", "hours"),
    [
        *[(2.5, None, 1, 12), (2.5, None, 3, 12), (2.5, 50, 1, 9), (2.5, 160, 1, 9)],
        *[(5, 20, 1, 11 / 3), (5, 50, 1, 0)],
        (3.9, 5000, 1, 0.6),  # it loses 4.3 m³ a day, and is empty after three years
    ],
)
def test_the_hours_without_water(flow_l_s, volume_m3, wells, hours):
    data = blackout_village(flow_l_s, volume_m3, wells)
    assert hours_a_day(data) == approx(hours, abs=0.02)
    assert state(data) == ("failed" if hours else "met")


def test_the_shared_case(real_files):
    data = json.loads((real_files / "cases" / "blackouts.json").read_bytes())
    assert hours_a_day(data, "4") == approx(9, abs=0.02)


def test_the_least_remedies_are_those_of_the_balance_and_each_works():
    analysis = analysed(blackout_village())
    found = {
        r.kind: (r.volume_m3, r.flow_l_s, r.generator_h) for r in analysis.remedies if r.changes
    }
    assert found == {
        "pump": (None, 4, None),
        "both": (28.8, 4, None),
        "generator": (None, None, 7.2),
    }
    for remedy in analysis.remedies[1:]:
        assert not Analysis(analysis.project.with_changed(remedy.changes)).blackouts.sufferers


def test_no_pump_is_offered_beyond_the_wells_yield():
    remedies = analysed(with_source(blackout_village(), yield_m3_h=12)).remedies
    assert [remedy.kind for remedy in remedies if remedy.changes] == ["generator"]


def test_a_week_runs_over_its_end_and_tells_when():
    sunday_night = [{"start_h": 20, "duration_h": 10, "days": ["sun"]}]
    outcome = analysed(blackout_village(5, 36), blackouts=sunday_night).blackouts
    assert outcome.dry_spells["3"] == [approx((1, 6), abs=0.01)]  # 36 m³ last for 5 h
    assert outcome.hours_a_day("3") == approx(5 / 7, abs=0.01)


@pytest.mark.parametrize(
    ("generator", "hours"),
    [({}, 0), ({"generator_h": 3}, 9), ({"generator_fuel_l": 12, "generator_use_l_h": 2}, 6)],
)
def test_a_generator_has_its_hours_or_its_fuel(generator, hours):
    data = with_source(blackout_village(volume_m3=None), has_generator=True, **generator)
    assert hours_a_day(data) == approx(hours, abs=0.01)


def test_a_towers_level_does_not_start_a_pump_that_has_no_power():
    data = with_source(blackout_village(5, 20), follows_tower="Tower", start_below_m=2.9)
    assert 11 / 3 - 0.02 < hours_a_day(data) < 11 / 3 + 0.3


def test_a_spring_flows_on_and_the_pump_after_it_stops():
    booster = {"id": "P", "kind": "pump", "from": "1", "to": "2", "curve": [[1, 40]]}
    data = network(
        *(pipe(name, 100, diameter_mm=110) for name in ("0-1", "2-3")),
        sources=[SOURCE | {"head_m": 131}],
        links=[booster],
        blackouts=[{"start_h": 22, "duration_h": 5}],
    )
    levels = {"0": 130, "1": 100, "2": 100, "3": 140}
    data = with_nodes(data, elevation_m=levels, demand_l_s={"1": 0.5, "3": 0.5})
    assert [hours_a_day(data, node) for node in "13"] == approx([0, 5], abs=0.01)
    assert hours_a_day(with_source(data, drive="pump"), "1") == approx(5, abs=0.01)


def test_the_longest_blackout_starts_when_most_is_drawn():
    assert analysed(blackout_village()).endurance.hours == approx(50 / 7.2, abs=0.01)
    data = blackout_village()
    data["hydraulics"]["hourly_draw_percent"] = [1] * 10 + [4] * 8 + [1] * 6
    assert analysed(data).endurance[:2] == approx((50 / 7.2, 10), abs=0.01)
    assert analysed(with_source(data, has_generator=True)).endurance.hours == math.inf


def test_a_simulation_follows_the_schedule():
    delivered_l_s = analysed(blackout_village(volume_m3=None)).simulation().hourly.delivered_l_s
    assert delivered_l_s[:10, 3] == approx([0] * 4 + [0.8] * 4 + [0] * 2, abs=0.01)


def test_without_heads_a_schedule_can_fail_but_never_pass():
    data = network("0-1", "1-3", blackouts=blackout_village()["blackouts"])
    assert (hours_a_day(data), state(data)) == (12, "failed")
    for reserve_h, hours, expected in ((3, 3, "failed"), (5, 0, "not_checked")):
        data["facilities"] = [structure("T", "1", "tower", 0, reserve_h=reserve_h)]
        assert (hours_a_day(data), state(data)) == (approx(hours), expected)


def test_a_schedule_stays_out_of_the_mean_times():
    with_one, without = (analysed(blackout_village(), **more) for more in ({}, {"blackouts": []}))
    assert with_one.detailed.indicators == without.detailed.indicators


@pytest.mark.parametrize("text", ["4", "0-25", "3:70-5", "0-4 tomorrow", "5-5", "0-4|8-9"])
def test_times_that_cannot_be_read_are_refused(text):
    with pytest.raises(InputError, match="not a list of times"):
        parse_spans(text)


def test_a_tower_that_sinks_slowly_is_found_out_though_its_level_switches_the_pump():
    data = with_source(blackout_village(2.95, 160), follows_tower="Tower")
    evening = [{"start_h": 16, "duration_h": 8}]
    assert hours_a_day(data, blackouts=evening) == approx(24 - 16 * 2.95 / 2, abs=0.03)


@pytest.mark.parametrize("pump", [{}, {"curve": [[5, 54]]}])
def test_a_well_gives_no_more_than_its_yield(pump):
    data = with_source(blackout_village(5, 50), yield_m3_h=9, **pump)
    assert hours_a_day(data) == approx(9, abs=0.03)


def test_a_tower_that_is_known_by_its_hours_lasts_that_long():
    data = blackout_village(5)
    data["facilities"][0] |= {"volume_m3": None, "reserve_h": 1}
    assert hours_a_day(data, blackouts=[{"start_h": 9, "duration_h": 2}]) == approx(1, abs=0.02)


def test_a_standby_well_with_a_generator_takes_over():
    data = blackout_village(5, 20, wells=2)
    data["sources"][1] |= {"is_standby": True, "has_generator": True}
    assert hours_a_day(data) == 0


def test_a_source_at_the_towers_node_fills_it():
    assert hours_a_day(with_source(blackout_village(5, 20), node="1")) == approx(11 / 3, abs=0.02)


def test_a_station_that_is_not_simulated_keeps_the_check_open():
    data = blackout_village(5, 50)
    data["facilities"].append({"id": "B", "node": "1", "kind": "pump_station", "scheme": 3})
    assert state(data) == "not_checked"
