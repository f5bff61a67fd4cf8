"""Check reliability by pressure against EPANET's values, a simulation over time, and by hand."""

import math
import random

import pytest
from pytest import approx

from app.calculation.advice.advice import Goal, advise
from app.calculation.analysis import Analysis
from app.calculation.reliability import verdict
from app.calculation.reliability.chains import direction_chain, in_series
from app.calculation.reliability.detailed import wording
from app.calculation.reliability.pressure import layout
from app.common.i18n import ENGLISH
from app.documents.figures.diagram import diagram_along
from app.model.checks import parse_project
from app.model.lines import lines_of
from tests.support import pressure_simulation
from tests.support.files import project_of
from tests.support.networks import (
    SOURCE,
    blackout_village,
    hill_village,
    network,
    pipe,
    ring,
    structure,
    with_nodes,
)


def analysed(data):
    return Analysis(parse_project(data))


def real(real_files, name):
    [path] = (real_files / "networks").glob(f"*{name}*.inp")
    return Analysis(project_of((path.name, path.read_bytes())))


def burst(analysis, name):
    return analysis.burst([each.id for each in analysis.project.pipes].index(name))


@pytest.mark.parametrize(
    ("name", "by_pressure", "by_connection", "burst_pipe", "dry"),
    [
        ("Hanoi", {"30": 860, "13": 888, "26": 1073}, {"13": 1245, "26": 1920}, "20", 13),
        (
            "Balerma",
            {"272": 883, "59": 916, "359": 1327},
            {"59": 3_036_631, "359": 3668},
            "338",
            208,
        ),
    ],
)
def test_the_values_from_epanet(real_files, name, by_pressure, by_connection, burst_pipe, dry):
    analysis = real(real_files, name)
    for method, expected in (("detailed", by_pressure), ("connection", by_connection)):
        nodes = analysis.reliability_by(method).nodes
        assert {node: nodes[node].indicators.mtbf_h for node in expected} == approx(
            expected, rel=0.01
        )
    assert analysis.detailed.worst.id == next(iter(by_pressure))
    found = burst(analysis, burst_pipe)
    assert len(found.among_consumers(found.dry)) == dry


def test_the_loss_of_one_of_balermas_sources(real_files):
    result = real(real_files, "Balerma").detailed
    causes = (each for d in result.directions for each in result.main_causes(d.id))
    assert sum(bool(c.cause and c.cause.members[0][:2] == ("sources", "38")) for c in causes) == 199


def test_no_tower_protects_a_node_above_it(real_files):
    analysis = real(real_files, "Agatare")
    spring_h = 1 / analysis.project.sources[0].failure_rate_per_h
    assert analysis.detailed.nodes["Node-1"].indicators.mtbf_h == approx(spring_h, rel=0.01)
    assert analysis.reliability_by("connection").nodes["Node-1"].indicators.mtbf_h > 4 * spring_h


def test_rusuri_gets_a_standby_pump_and_its_spring_none(real_files, monkeypatch):
    monkeypatch.setattr("app.calculation.advice.trials._WORK_EDGES", 0)
    advice = advise(real(real_files, "Rusuri").project, Goal(aim="norm"))
    [step] = advice.plan
    assert (step.measure.kind, step.measure.pump, step.after.failing) == ("pump", "Pump-442", 0)
    assert (step.before.hours, step.after.hours) == approx((83, 28), rel=0.1)
    assert "standby" not in {each.measure.kind for each in advice.ranking}


@pytest.mark.parametrize(
    ("source", "years"),
    [({}, 6000), ({"flow_l_s": 2.6, "power_cuts": {"times_a_year": 700, "duration_h": 4}}, 60)],
)
def test_a_tower_against_a_simulation_over_time(source, years):
    data = hill_village(**source)
    if source:  # the weak pump could not serve the hill
        data = with_nodes(data, elevation_m={"H": 100})
    result = analysed(data).detailed
    for node, expected in pressure_simulation.simulate(data, years).items():
        found = result.nodes[node].indicators
        assert (found.outages_a_year, found.hours_a_year) == approx(expected, rel=0.03), node


def test_a_burst_tells_who_lacks_head_and_how_long_the_tower_lasts():
    analysis = analysed(hill_village())
    narrow_side = burst(analysis, "2-3")
    assert (narrow_side.dry, narrow_side.lacking_head, narrow_side.reduced) == (["4"], ["4"], ["3"])
    main = burst(analysis, "0-1")
    shares, inflow_l_s = pressure_simulation.solve(hill_village(), frozenset(["0-1"]), True)
    assert main.towers_last_h == approx({"Tower": 30 / 3.6 / -inflow_l_s}, rel=0.01)
    assert main.dry_after_h["H"] == 0
    assert main.dry_after_h["2"] == main.towers_last_h["Tower"]
    assert 0.7 < shares[2] < 0.99
    assert "2" in main.reduced
    ways = {
        c.cause.members[0].id: c.lacks_head for c in analysis.detailed.main_causes("H") if c.cause
    }
    assert (ways["W"], ways["1-H"]) == (True, False)
    assert analysis.detailed.reduced("2").hours_a_year > 10


def random_village(seed, *, is_ample):
    """Return a ringed network with one or two sources. Many of its nodes draw nothing."""
    rng, count = random.Random(seed), 24
    ends = {(rng.randrange(max(n - 2, 0), n), n) for n in range(1, count)}
    ends |= {(n, min(n + rng.randint(4, 12), count - 1)) for n in rng.sample(range(count - 1), 3)}
    sizes_mm = [900] if is_ample else [50, 63, 90, 110]
    pipes = [
        pipe(f"{a}-{b}", rng.uniform(50, 500), diameter_mm=rng.choice(sizes_mm), wall_mm=0)
        | {"valves": rng.sample(["from", "to"], rng.randrange(3))}
        for a, b in sorted(ends)
    ]
    sources = [
        SOURCE | {"id": f"W{n}", "node": str(n), "head_m": 135} for n in (0, 15)[: 1 + seed % 2]
    ]
    data = network(
        *pipes, sources=sources, isolation=rng.choice(["valves", "every_pipe", "every_pipe"])
    )
    return with_nodes(
        data,
        elevation_m={str(n): 100 if is_ample else rng.uniform(95, 128) for n in range(count)},
        demand_l_s={str(n): rng.uniform(0.3, 1.5) for n in rng.sample(range(count), 6)},
    )


def hours(result):
    return [own.hours_a_year for own in result.indicators]


def test_without_towers_pressure_never_gives_fewer_hours_than_connection():
    worse = 0
    for seed in range(25):
        analysis = analysed(random_village(seed, is_ample=False))
        assert analysis.detailed.pressure.is_counted
        pairs = [
            *zip(
                hours(analysis.detailed), hours(analysis.reliability_by("connection")), strict=True
            )
        ]
        assert all(by_pressure >= connected * (1 - 1e-9) for by_pressure, connected in pairs)
        worse += any(by_pressure > 1.01 * connected for by_pressure, connected in pairs)
    assert worse > 10


def test_with_wide_pipes_on_flat_ground_the_two_are_equal():
    for seed in range(25):
        analysis = analysed(random_village(seed, is_ample=True))
        connected = analysis.reliability_by("connection")
        assert hours(analysis.detailed) == approx(hours(connected), rel=1e-9)
        assert analysis.detailed.totals == approx(connected.totals, rel=1e-9)


def test_skipping_dead_ends_and_the_middles_of_runs_changes_nothing(monkeypatch):
    villages = [random_village(seed, is_ample=False) for seed in range(15)]
    quick = [hours(analysed(data).detailed) for data in villages]
    monkeypatch.setattr(layout.Layout, "_runs", lambda *_: {})
    monkeypatch.setattr(layout.Layout, "matters", lambda *_: True)
    for data, expected in zip(villages, quick, strict=True):
        assert hours(analysed(data).detailed) == approx(expected, rel=1e-9)


def test_the_result_says_what_pressure_lacks():
    def said(data):
        return " ".join(map(ENGLISH.plain, wording.about_pressure(analysed(data).detailed)))

    assert "Pressure is not counted" in said(ring())
    assert "Flows need a demand" in said(ring())
    assert "elevation" in said(with_nodes(hill_village(), elevation_m={"3": None}))
    assert "flatters them: H." in said(with_nodes(hill_village(), elevation_m={"H": 143}))
    assert "give no reserve: Tower." in said(hill_village(flow_l_s=1.0))


def with_cuts(data, times_a_year=1095, **fields):
    cuts = {"times_a_year": times_a_year, "duration_h": 4}
    sources = [s | {"power_cuts": cuts, "failure_rate_per_h": 0} | fields for s in data["sources"]]
    never = {"pe": {"failure_rate_per_km_h": 0, "repair_h": 8}}
    return data | {"blackouts": [], "sources": sources, "materials": never}


@pytest.mark.parametrize("method", ["detailed", "connection"])
@pytest.mark.parametrize(
    ("village", "times", "hours_a_year"),
    [
        ({"volume_m3": None}, 100, 400),
        ({"volume_m3": None, "wells": 3}, 1095, 4380),
        ({"volume_m3": 160}, 1095, 3285),
    ],
)
def test_power_cuts_go_by_the_calendar_and_by_the_grid(method, village, times, hours_a_year):
    result = analysed(with_cuts(blackout_village(**village), times)).reliability_by(method)
    assert result.nodes["3"].indicators.hours_a_year == approx(hours_a_year, rel=1e-5)


def test_the_regulating_volume_of_a_pump_that_runs_by_night_is_no_reserve():
    data = with_cuts(blackout_village(6.5, 120), 100, start_h=22, stop_h=6)
    # 16 hours without the pump take 115.2 m³, and the rest lasts for 40 minutes.
    found = analysed(data).detailed.nodes["3"].indicators
    assert found.hours_a_year == approx(400 * math.exp(-2 / 3 / 4), rel=0.02)


def test_a_well_cannot_make_up_for_another_beyond_its_yield():
    data = blackout_village(None, None, wells=2) | {"hydraulics": {}, "blackouts": []}
    data["sources"] = [source | {"head_m": 125, "yield_m3_h": 4.3} for source in data["sources"]]
    assert analysed(data).detailed.nodes["2"].indicators.mtbf_h == approx(1 / 8.3e-4, rel=0.01)


def test_grids_that_are_named_apart_fail_apart():
    data = with_cuts(blackout_village(volume_m3=None, wells=2))
    for source in data["sources"]:
        source["power_cuts"] = source["power_cuts"] | {"grid": source["id"]}
    assert analysed(data).detailed.nodes["3"].indicators.hours_a_year == approx(8760 / 4)


@pytest.mark.parametrize(
    ("pump", "hours_a_year"),
    [
        ({}, 400),
        ({"has_generator": True}, 0),
        ({"has_generator": True, "generator_h": 4}, 400 / math.e),
    ],
)
def test_cuts_reach_a_pump_in_line_though_the_well_has_a_generator(pump, hours_a_year):
    link = {
        "id": "P",
        "kind": "pump",
        "from": "1",
        "to": "2",
        "failure_rate_per_h": 0,
        "repair_h": 1,
    }
    data = with_cuts(network("0-1", "2-3", links=[link | pump]), 100, has_generator=True)
    nodes = analysed(data).detailed.nodes
    assert [nodes[node].indicators.hours_a_year for node in "13"] == approx([0, hours_a_year])


def surveyed(count=30):
    """Return a main of many short pieces, with two longer pipes at its end."""
    pieces = (pipe(f"{n}-{n + 1}", 50) for n in range(count))
    return network(*pieces, pipe(f"{count}-a", 400), pipe(f"{count}-b", 300))


def test_the_pieces_of_a_line_count_as_one():
    analysis = analysed(surveyed())
    result = analysis.detailed
    assert [len(line.pipes) for line, _ in result.hours_by_line] == [30, 1, 1]
    names = [ENGLISH.plain(wording.cause_name(each.cause)) for each in result.main_causes("a")]
    assert names == ["Source W", "Line 0 … 30 (pieces: 30)", "Pipe 30-a"]
    assert [each.share for each in result.main_causes("a")] == approx(
        [400 / 495, 75 / 495, 20 / 495]
    )
    assert [point.label for point in diagram_along("", result, "a").ordinates] == ["0", "30", "a"]
    chain = direction_chain(analysis.textbook, "a")
    assert [stage.length_m for stage in chain] == [0, 1500, 400]
    assert in_series(chain).failure_rate_per_h == approx(4.95e-4)


def test_a_ring_of_mere_pieces_is_one_line():
    loose = network("0-9", "1-2", "2-3", "3-4", "4-1")
    assert sorted(len(line.pipes) for line in lines_of(parse_project(loose))) == [1, 4]


def test_a_tower_is_no_consumer():
    data = network("0-1", "1-2", "1-3", facilities=[structure("T", "3", "tower", 0, reserve_h=5)])
    assert [direction.id for direction in analysed(data).detailed.directions] == ["2"]


def test_a_mean_that_fails_the_better_served_is_explained():
    old = {"failure_rate_per_km_h": 1e-4, "repair_h": 60}
    data = network(
        *("0-a", pipe("0-1", 1), pipe("1-b", 50, material="old")),
        facilities=[structure("T", "1", "tower", 0, reserve_h=100)],
    )
    data["materials"]["old"] = old
    assert "b is without water" in ENGLISH.plain(verdict.about_the_mean(analysed(data).detailed))
    assert verdict.about_the_mean(analysed(ring()).detailed) is None


def test_advice_widens_the_pipe_that_lacks_head():
    advice = advise(parse_project(hill_village()), Goal())
    assert "4-1" in {step.measure.pipe for step in advice.ranking if step.measure.kind == "wider"}
