"""The peak hour with rings, pumps and valves. Expected values are worked by hand."""

import random

import pytest
from pytest import approx

from app.calculation.hydraulics.design import design
from app.calculation.hydraulics.engine.steady import Case, SteadyNetwork, compile_steady
from app.model.checks import parse_project
from tests.calculation.hydraulics.test_demand_and_flows import column, designed, notes
from tests.calculation.hydraulics.test_heads import BORE_57, LOSS_M, NO_LOCAL, hillside
from tests.support.gradient_method import balance
from tests.support.networks import PE, SOURCE, network, pipe, structure, with_nodes

BOOSTER = {"id": "PS", "node": "1", "kind": "pump_station", "scheme": 1}


def line(link, source=None, draw_l_s=2, **fields):
    """0 — a kilometre — 1 — the link — 2 — a kilometre — 3, which draws. The ground is at 100 m."""
    data = network(
        pipe("0-1", **BORE_57),
        pipe("2-3", **BORE_57),
        links=[{"id": "L", "from": "1", "to": "2"} | link],
        sources=[SOURCE | ({"head_m": 150} if source is None else source)],
        hydraulics=NO_LOCAL,
        **fields,
    )
    return with_nodes(data, demand_l_s={"3": draw_l_s}, elevation_m=dict.fromkeys("0123", 100))


def heads_m(data):
    return column(designed(data), "nodes", "head_m")


def seeded_rings(seed, side):
    chance, names = random.Random(seed), range(side * side)
    pairs = [(n, n + 1) for n in names if (n + 1) % side] + [(n, n + side) for n in names[:-side]]
    pipes = [
        pipe(f"{a}-{b}", chance.uniform(50, 400), diameter_mm=chance.choice([63, 90, 110, 160]))
        | {
            "material": chance.choice(["pe", "steel", "asbestos"]),
            "loss_coefficient": chance.choice([0, 3]),
        }
        for a, b in pairs
    ]
    data = network(*pipes, materials=dict.fromkeys(["pe", "steel", "asbestos"], PE))
    draws_l_s = {str(n): chance.uniform(0, 50 / side**2) for n in names}
    return parse_project(
        with_nodes(data, demand_l_s=draws_l_s) | {"sources": [SOURCE | {"head_m": 200}]}
    )


@pytest.mark.parametrize(("seed", "side"), [*((seed, 5) for seed in range(12)), (1, 12), (2, 22)])
def test_shevelevs_heads_equal_those_of_an_independent_solver(seed, side):
    found = design(seeded_rings(seed, side))
    losses = [conduit.loss_m for conduit in found.flows.conduits.values()]
    draws_l_s = dict(enumerate(found.draws.node_flows_l_s))
    del draws_l_s[0]
    _, expected_m = balance(found.supply.ends, losses, draws_l_s, {0: 200.0}, [1.0] * len(losses))
    assert min(expected_m.values()) < 199
    assert found.flows.levels_m == approx(expected_m, abs=0.002)


@pytest.mark.parametrize(
    ("link", "gain_m"),
    [
        ({"kind": "pump", "curve": [[2, 30]]}, 30),
        ({"kind": "pump", "curve": [[1, 40], [3, 20]]}, 30),
        ({"kind": "pump", "curve": [[4, 120]], "speed": 0.5}, 30),
        ({"kind": "pump", "power_kw": 0.5886}, 30),
        ({"kind": "control_valve", "control": "PRV", "setting": 30}, LOSS_M - 20),
        ({"kind": "control_valve", "control": "PRV", "setting": 50}, 0),
        ({"kind": "control_valve", "control": "PRV", "setting": 5, "held_open": True}, 0),
        ({"kind": "control_valve", "control": "PBV", "setting": 7}, -7),
        ({"kind": "control_valve", "control": "GPV", "valve_curve": [[4, 6]]}, -3),
        # 2 l/s in 50 mm go at 1.0186 m/s, whose head is 0.05286 m.
        ({"kind": "control_valve", "control": "TCV", "setting": 100, "diameter_mm": 50}, -5.286),
        ({"kind": "valve", "loss_coefficient": 100, "diameter_mm": 50}, -5.286),
    ],
)
def test_a_pump_or_a_valve_in_line(link, gain_m):
    assert heads_m(line(link))["3"] == approx(150 - 2 * LOSS_M + gain_m, abs=0.03)


def test_a_booster_station_works_in_line():
    data = hillside({"head_m": 130}, facilities=[BOOSTER | {"curve": [[2, 25]]}])
    assert heads_m(data) == approx(
        {"0": 130, "1": 155 - LOSS_M, "2": 155 - 2 * LOSS_M, "3": 155 - LOSS_M}, abs=0.02
    )
    assert designed(data)["pumps"] == [
        {"id": "PS", "section": "facilities", "flow_l_s": approx(2), "lift_m": approx(25, abs=0.01)}
    ]


def test_a_pump_with_no_curve_lifts_just_enough_and_is_marked():
    data = line({"kind": "pump"}, {"head_m": 120})
    assert heads_m(data)["3"] == approx(110, abs=0.005)
    assert "“L” has no usable curve, and is assumed to lift 2.00 l/s by 19.8 m" in notes(data)


def test_a_source_with_no_head_just_reaches_the_pump_after_it():
    found = heads_m(line({"kind": "pump"}, {}))
    assert (found["0"], found["1"], found["3"]) == approx((100 + LOSS_M, 100, 110), abs=0.02)


def test_a_sources_pump_works_on_its_curve():
    data = hillside({"water_level_m": 60, "curve": [[1, 100], [3, 80]]})
    assert heads_m(data)["0"] == approx(150, abs=0.001)


def test_an_open_outlet_gives_the_root_of_its_head():
    data = with_nodes(
        hillside({"head_m": 95 + 16 + 2 * LOSS_M}), demand_l_s={"2": 0}, emitter_l_s={"2": 0.5}
    )
    assert column(designed(data), "pipes", "flow_l_s")["1-2"] == approx(2, abs=0.002)


def test_an_inflow_raises_the_head_beyond_it():
    data = with_nodes(
        hillside({"head_m": 130}), demand_l_s={"2": 0}, demands={"2": [{"flow_l_s": -2}]}
    )
    assert heads_m(data)["2"] == approx(130 + 2 * LOSS_M, abs=0.02)


def test_the_peak_hour_is_that_of_the_greatest_total_draw():
    patterns = [{"id": "a", "factors": [1, 3, 2]}, {"id": "b", "factors": [1, 0, 2]}]
    data = hillside(patterns=patterns, simulation={"as_in_epanet": True})
    data = with_nodes(data, demand_l_s={"2": 1, "3": 0.8}, demand_pattern={"2": "a", "3": "b"})
    assert column(designed(data), "nodes", "demand_l_s") == {"0": 0, "1": 0, "2": 2, "3": 1.6}


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (
            line({"kind": "pump", "curve": [[0.5, 30]]}),
            "2.00 l/s, which is beyond the end of its curve",
        ),
        (
            line(
                {"kind": "pump", "curve": [[2, 10]]},
                facilities=[structure("T", "2", "tower", head_m=190)],
            ),
            "“L” gives no water: it would have to lift 40.0 m",
        ),
        (line({"kind": "valve"}, {"head_m": 120}), "The pressure is negative at these nodes: 3."),
        (
            line({"kind": "pump", "curve": [[2, 10]], "from": "2", "to": "1"}),
            "so they get no water: 2, 3.",
        ),
        (line({"kind": "control_valve"}), "“L” has no setting, and is assumed to be fully open."),
        (
            line({"kind": "control_valve", "control": "FCV", "setting": 1}),
            "more than these can give",
        ),
        (line({"kind": "valve"}, {"head_m": 150, "flow_l_s": 1}), "are not calculated: W."),
    ],
)
def test_what_goes_wrong_is_said_in_words(data, words):
    assert words in notes(data)
    assert all(head_m is None or head_m > 0 for head_m in heads_m(data).values())


@pytest.mark.parametrize("link", [{"kind": "valve"}, {"kind": "pump", "curve": [[2, 30]]}])
def test_a_pipe_with_no_loss_blanks_only_what_lies_beyond_it(link):
    data = line(link)
    data["pipes"][1]["diameter_mm"] = 4
    found = heads_m(data)
    assert (found["1"], found["3"]) == (approx(150 - LOSS_M, abs=0.02), None)
    assert "are their diameters in mm? 2-3" in notes(data)
    assert designed(data)["heads"] is None


def test_a_part_with_two_headless_sources_does_not_blank_another():
    sources = [SOURCE | {"head_m": 150}, *(SOURCE | {"id": n, "node": n} for n in "57")]
    data = network(
        *(pipe(name, **BORE_57) for name in ("0-1", "5-6", "6-7")),
        sources=sources,
        hydraulics=NO_LOCAL,
    )
    data = with_nodes(data, demand_l_s={"1": 2, "6": 1}, elevation_m=dict.fromkeys("01567", 100))
    found = heads_m(data)
    assert (found["1"], found["6"]) == (approx(150 - LOSS_M, abs=0.02), None)
    assert "Give it for: 5, 7." in notes(data)


def test_a_pipe_with_no_diameter_takes_its_neighbours():
    pipes = pipe("0-1", material="steel", diameter_mm=101), pipe("1-2", material="steel")
    data = with_nodes(network(*pipes, materials={"steel": PE}), demand_l_s={"2": 5})
    first, second = designed(data)["pipes"]
    assert (second["diameter_mm"], second["head_loss_m"]) == (101, first["head_loss_m"])
    assert "a neighbour's is assumed: 1-2" in notes(data)


def test_one_compilation_solves_many_cases():
    pipes = pipe("0-1", one_way=True, **BORE_57), pipe("1-2", **BORE_57)
    tower = structure("T", "2", "tower", head_m=130)
    data = network(
        *pipes, sources=[SOURCE | {"head_m": 130}], facilities=[tower], hydraulics=NO_LOCAL
    )
    project = parse_project(
        with_nodes(data, demand_l_s={"1": 4}, elevation_m={"1": 130 - LOSS_M - 4})
    )
    steady = SteadyNetwork(compile_steady(project, design(project).flows.conduits))
    source, tank = ("sources", 0), ("facilities", 0)
    for case, head_m in [
        (Case([0, 4, 0]), 130 - LOSS_M),
        (Case([0, 2, 0], shut_edges=[0]), 130 - LOSS_M),
        (Case([0, 2, 0], stopped=[source], levels_m={tank: 133}), 133 - LOSS_M),
        (Case([0, 2, 0], stopped=[tank]), 130 - LOSS_M),
        (Case([0, 0, 0]), 130),
        # With a quarter of the head that it needs, a node gets half its draw.
        (Case([0, 8, 0], full_draw_heads_m=[0, 16, 0]), 130 - LOSS_M),
    ]:
        assert steady.solve(case).heads_m[1] == approx(head_m, abs=0.02)
    assert steady.solve(Case([0, 2, 0], shut_edges=[0, 1])).is_cut_off[:3].tolist() == [
        False,
        True,
        False,
    ]
