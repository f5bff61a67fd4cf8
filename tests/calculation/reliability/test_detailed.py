"""Check the detailed model against hand calculations and independent references."""

import csv
import math
import random

import pytest
from pytest import approx

from app.calculation.reliability.detailed import cut_set_candidates, mesh
from app.calculation.reliability.detailed.assessment import assess_in_detail
from app.calculation.reliability.detailed.burst import burst_of
from app.calculation.reliability.detailed.segments import segments_of
from app.calculation.reliability.models import assess_network
from app.calculation.reliability.textbook import assess
from app.common.errors import InputError
from app.documents.figures.diagram import diagram_along
from app.model.checks import parse_project
from tests.support.files import project_of
from tests.support.networks import (
    SOURCE,
    example,
    example_data,
    network,
    pipe,
    project,
    ring,
    structure,
    with_nodes,
)
from tests.support.references import Plain, by_decision_diagrams, by_every_state, by_simulation

VALVE = {"failure_rate_per_h": 1.5e-5, "repair_h": 6}


def times_h(data, node):
    """Return a node's mean time between failures and mean time to restore."""
    figures = assess_in_detail(parse_project(data)).nodes[node].indicators
    return figures.mtbf_h, figures.mttr_h


@pytest.mark.parametrize(
    ("isolation", "node", "mtbf_h", "mttr_h"),
    [
        *[("valves", "1", 13841.0, 7.677), ("valves", "2", 15779.5, 6.662)],
        *[("valves", "3", 6702.1, 7.620), ("valves", "6", 6702.1, 7.620)],
        *[("valves", "4", 11875.6, 7.325), ("valves", "5", 14449.6, 7.174)],
        *[("every_pipe", "2", 54742.2, 8.318), ("every_pipe", "6", 15799.1, 8.091)],
    ],
)
def test_the_loop_with_two_sources(isolation, node, mtbf_h, mttr_h):
    found = times_h(ring() | {"isolation": isolation}, node)
    assert found == (approx(mtbf_h, abs=0.05), approx(mttr_h, abs=5e-4))


@pytest.mark.parametrize(
    ("isolation", "standby", "mtbf_h", "mttr_h"),
    [
        *[("every_pipe", 0, 1929.7, 11.465), ("every_pipe", 1, 13793.7, 8.134)],
        *[("valves", 0, 1633.2, 10.940), ("valves", 1, 6002.5, 8.062)],
    ],
)
def test_the_textbooks_village_with_a_standby_well(isolation, standby, mtbf_h, mttr_h):
    data = example_data("groundwater") | {"isolation": isolation}
    data["sources"][0]["standby"] = standby
    assert times_h(data, "4") == (approx(mtbf_h, abs=0.05), approx(mttr_h, abs=5e-4))


def test_without_valves_every_burst_shuts_the_whole_village():
    result = assess_in_detail(example("well-siting", isolation="valves"))
    assert result.worst.indicators.mtbf_h == approx(450, rel=0.03)


@pytest.mark.parametrize("key", ["surface-source", "with-valves", "well-siting"])
def test_on_a_tree_t_is_the_textbooks(key):
    textbook, detailed = (
        assess(example(key)),
        assess_in_detail(example(key, isolation="every_pipe")),
    )
    assert [d.id for d in detailed.directions] == [d.id for d in textbook.directions]
    for node, expected in textbook.nodes.items():
        assert detailed.nodes[node].indicators.mtbf_h == approx(
            expected.indicators.mtbf_h, rel=1e-12
        )
        assert detailed.nodes[node][:3] == expected[:3]


def random_network(seed, nodes, loops, harshness=1.0, oddness=0.15, valves=0.3):
    """Return the data of a random project, with a little of every kind of element.

    The pipes that close loops join near neighbours, as streets do. `harshness` scales the failure
    rates, and `oddness` is the share of edges that are not plain pipes.
    """
    rng = random.Random(seed)
    ends = [(rng.randrange(max(node - 3, 0), node), node) for node in range(1, nodes)]
    for start in (rng.randrange(nodes - 1) for _ in range(loops)):
        ends.append((start, min(start + rng.randint(1, 4), nodes - 1)))
    pipes, links = [], []
    for number, pair in enumerate(ends):
        start, end = map(str, pair if rng.random() < 0.85 else pair[::-1])
        edge = {"id": f"e{number}", "from": start, "to": end}
        edge["valves"] = [side for side in ("from", "to") if rng.random() < valves]
        match (
            rng.choice(["pump", "valve", "one_way", "closed"]) if rng.random() < oddness else None
        ):
            case "pump":
                links.append(
                    edge | {"kind": "pump", "failure_rate_per_h": 1e-4 * harshness, "repair_h": 40}
                )
            case "valve":
                links.append(edge | {"kind": "valve"})
            case odd:
                edge |= {"length_m": rng.uniform(50, 2000), "material": rng.choice("ab")}
                pipes.append(edge | ({odd: True} if odd else {}))
    sources = [
        SOURCE
        | {"id": f"s{node}", "node": str(node), "failure_rate_per_h": 4e-4 * harshness}
        | rng.choice([{}, {}, {"standby": 2}, {"power_cuts": {"times_a_year": 9, "duration_h": 3}}])
        for node in {0, *rng.choices(range(nodes), k=rng.randrange(3))}
    ]
    return {
        "materials": {
            name: {"failure_rate_per_km_h": 5e-5 * harshness, "repair_h": hours}
            for name, hours in (("a", 8), ("b", 20))
        },
        "valve": {"failure_rate_per_h": 1.5e-5 * harshness, "repair_h": 6},
        "isolation": rng.choice(["valves", "every_pipe"]),
        "sources": sources,
        "facilities": [structure("F", str(rng.randrange(nodes)), "other", 1e-4 * harshness)][
            : rng.random() < oddness * 2
        ],
        "nodes": [{"id": str(node)} for node in range(nodes)],
        "pipes": pipes,
        "links": links,
    }


def assert_agrees(result, expected, **tolerance):
    """Check each node against a reference's unavailability and frequency of outages."""
    for node, (share, frequency) in expected.items():
        found = result.nodes[node].indicators
        if share > 1 - 1e-12:
            assert not found.is_supplied
        else:
            figures = (found.unavailability, found.mtbf_h, found.mttr_h)
            assert figures == approx(
                (share, (1 - share) / frequency, share / frequency), **tolerance
            )


@pytest.mark.parametrize("harshness", [1, 300])
def test_small_networks_against_every_state(harshness):
    rng = random.Random(harshness)
    drawn = (
        random_network(seed, rng.randint(2, 6), rng.randint(0, 3), harshness, 0.3, 0.2)
        for seed in range(150)
    )
    small = [data for data in drawn if len(Plain(data).elements) <= 10]
    assert len(small) > 60
    for data in small:
        result = assess_in_detail(parse_project(data))
        assert result.error == 0
        assert_agrees(result, by_every_state(data), rel=1e-7, abs=0)


@pytest.mark.parametrize(("nodes", "loops"), [(25, 3), (40, 8), (60, 25)])
def test_larger_networks_against_decision_diagrams(nodes, loops):
    for seed in range(6):
        data = random_network(seed, nodes, loops, oddness=0.06, valves=0.45)
        assert_agrees(assess_in_detail(parse_project(data)), by_decision_diagrams(data), rel=1e-3)


def test_a_large_mesh_is_approximate_and_within_its_stated_error(monkeypatch):
    monkeypatch.setattr(mesh, "THOROUGH", (100,))  # as if it were far larger
    monkeypatch.setattr(mesh, "FEW_UNITS", 0)
    errors = []
    for seed in range(12):
        data = random_network(seed, 36, 18, oddness=0.08, valves=0.6)
        result = assess_in_detail(parse_project(data))
        errors.append(result.error)
        for node, (share, _) in by_decision_diagrams(data).items():
            assert result.nodes[node].indicators.unavailability == approx(
                share, abs=result.error + 1e-14
            )
    assert 0 < max(errors) < 1e-4


@pytest.mark.parametrize("max_loops", [1, 7])
def test_the_candidates_for_cut_sets_give_what_all_pairs_give(monkeypatch, max_loops):
    monkeypatch.setattr(mesh, "THOROUGH", (1,))
    monkeypatch.setattr(cut_set_candidates, "_MAX_AROUND_A_JUNCTION", 2)  # so that no triple counts
    monkeypatch.setattr(cut_set_candidates, "_MAX_LOOPS_AT_A_UNIT", max_loops)
    for seed in range(40):
        project = parse_project(random_network(seed, 50, 22, oddness=0.04 * (seed % 5), valves=0.6))
        shares = []
        for few_units in (0, 10_000):
            monkeypatch.setattr(mesh, "FEW_UNITS", few_units)
            shares.append([own.unavailability for own in assess_in_detail(project).indicators])
        assert shares[0] == approx(shares[1], rel=1e-3, abs=1e-14)


def test_a_mesh_with_too_many_pairs_counts_the_likeliest_and_states_the_rest(monkeypatch):
    for name, value in {"THOROUGH": (100,), "FEW_UNITS": 0}.items():
        monkeypatch.setattr(mesh, name, value)
    data = random_network(3, 36, 18, oddness=0, valves=0.6)
    whole = assess_in_detail(parse_project(data))
    for name in ("_ENTRIES", "_ENTRIES_A_VERTEX"):
        monkeypatch.setattr(mesh, name, 1)
    result = assess_in_detail(parse_project(data))
    assert result.error > whole.error
    for node, (share, _) in by_decision_diagrams(data).items():
        assert result.nodes[node].indicators.unavailability == approx(share, abs=result.error)


EVEN = {"hydraulics": {"hourly_draw_percent": [1] * 24}}


def tower(node, **fields):
    return structure(f"T{node}", node, "tower", 0, **fields)


def test_a_tower_spares_what_is_below_it_the_short_outages():
    data = network("0-1", "1-2", facilities=[tower("1", reserve_h=6)])
    felt_per_h = {12: 4e-4 * math.exp(-6 / 12), 8: 5e-5 * math.exp(-6 / 8) + 5e-5}
    result = assess_in_detail(parse_project(data))
    assert result.nodes["2"].indicators.mtbf_h == approx(1 / sum(felt_per_h.values()))
    long_a_year = 8760 * sum(rate * math.exp(-24 / hours) for hours, rate in felt_per_h.items())
    assert result.long_outage_chance("2") == approx(1 - math.exp(-long_a_year))
    [first, *_] = result.main_causes("2")
    assert (first.cause.kind, first.share) == (
        "source",
        approx(felt_per_h[12] / sum(felt_per_h.values())),
    )
    # 1 l/s empties 21.6 m³ in the same six hours; with no demand the volume tells nothing.
    by_volume = data | {"facilities": [tower("1", volume_m3=21.6)]}
    even = with_nodes(by_volume, demand_l_s={"2": 1}) | EVEN
    assert times_h(even, "2") == approx(times_h(data, "2"))
    # A draw is that of the peak hour, and 2 l/s for half of the day are the same on the mean.
    by_day = {"hydraulics": {"hourly_draw_percent": [1] * 12 + [0] * 12}}
    peaked = with_nodes(by_volume, demand_l_s={"2": 2}) | by_day
    assert times_h(peaked, "2") == approx(times_h(data, "2"))
    assert times_h(by_volume, "2")[0] == approx(1 / 5e-4)


@pytest.mark.parametrize(
    ("pipes", "fields"),
    [
        ("0-1 1-2 2-3 1-4 4-5", {}),
        ("0-1 1-2 2-3 1-4 4-5", {"isolation": "valves"}),
        (
            "0-1 1-2 2-3 3-4 4-1 4-5",
            {
                "sources": [
                    SOURCE | {"failure_rate_per_h": 3e-3},
                    SOURCE | {"id": "V", "failure_rate_per_h": 3e-3},
                ]
            },
        ),
    ],
)
def test_towers_against_a_simulation(pipes, fields):
    data = network(
        *(pipe(name, 2500, valves=["from"]) for name in pipes.split()), valve=VALVE, **fields
    )
    data |= {"facilities": [tower("2", volume_m3=40), tower("4", volume_m3=25)], "category": 2}
    data = with_nodes(data, demand_l_s={"1": 0.5, "2": 0.3, "3": 1, "4": 0.4, "5": 0.8}) | EVEN
    result = assess_in_detail(parse_project(data))
    for node, (share, frequency, long) in by_simulation(data, 1500, limit_h=6).items():
        found = result.nodes[node].indicators
        count = frequency * 1500 * 8760
        spread = 0.02 + 3 / math.sqrt(count)  # three deviations, and the model's own assumptions
        assert found.outages_a_year == approx(frequency * 8760, rel=spread)
        assert found.unavailability == approx(share, rel=1.5 * spread)
        assert -math.log1p(-result.long_outage_chance(node)) == approx(long * 8760, rel=2 * spread)


def test_what_no_source_reaches_is_never_supplied_and_stops_nothing():
    result = assess_network(project("0-1", "2-3", pipe("1-4", closed=True)))
    assert (result.model, result.worst.id, result.meets_norm) == ("detailed", "1", False)
    assert [d.id for d in result.failing] == ["2", "3"]
    assert result.nodes["4"].indicators.unavailability == 1
    with pytest.raises(InputError, match="no source"):
        assess_network(project("0-1", sources=[]))


@pytest.mark.parametrize(
    ("short_cut", "stops"),
    [
        ({}, [("0", 0), ("1", 100), ("2", 300)]),
        ({"closed": True}, [("0", 0), ("2", 1000)]),
        ({"one_way": True}, [("0", 0), ("2", 1000)]),
    ],
)
def test_a_diagram_runs_along_the_shortest_way_that_water_can_take(short_cut, stops):
    found = project(pipe("0-2", 1000), pipe("0-1", 100), pipe("2-1", 200, **short_cut))
    result = assess_in_detail(found)
    points = diagram_along("", result, "2").points
    assert [(point.distance_m, point.indicators) for point in points] == [
        (distance_m, result.nodes[node].indicators) for node, distance_m in stops
    ]


def test_who_the_consumers_are():
    def consumers(data):
        return "".join(d.id for d in assess_in_detail(parse_project(data)).directions)

    assert consumers(ring()) == "2356"
    assert consumers(with_nodes(ring(), demand_l_s={"5": 1})) == "56"
    assert consumers(with_nodes(network("0-1", "1-2"), demand_l_s={"1": 1})) == "2"


def test_the_systems_figures_and_the_ranking_of_pipes():
    district = {"population": 400, "norm_l_per_day": 150}
    demand = {"districts": [district], "k_day": 1.2, "alpha": 1.3}
    result = assess_in_detail(project("0-1", "1-2", demand=demand))
    # Half of the residents live along each pipe, and lose their water when it is shut.
    hours = 8760 * (4e-4 * 12 + 5e-5 * 8 * (1 + 1 / 2))
    assert result.totals == approx((8760 * 4.75e-4, hours, hours * 2.5), rel=0.01)
    assert result.hours_by_pipe == approx({"0-1": 3.504, "1-2": 3.504 / 2})
    assert burst_of(result.project, 1).residents == approx(200)
    around = assess_in_detail(project("0-1", "1-2", "2-0", demand=demand))
    assert around.hours_by_pipe["1-2"] == approx(3.504 / 3)
    assert (burst_of(around.project, 1).dry, burst_of(around.project, 1).residents) == (
        [],
        approx(400 / 3),
    )


def test_what_a_burst_shuts():
    result = assess_in_detail(parse_project(ring()))
    burst = burst_of(result.project, 5)  # 3-6
    assert {(j.edge.id, j.node) for j in burst.valves} == {("2-3", "2"), ("3-4", "4")}
    assert ([e.id for e in burst.shut], burst.dry) == (["2-3", "3-4", "3-6"], ["3", "6"])
    fed = assess_in_detail(project("0-1", "1-2", "0-3", facilities=[tower("2", reserve_h=5)]))
    assert (burst_of(fed.project, 0).dry, burst_of(fed.project, 0).on_reserve) == (
        ["1", "2"],
        ["1", "2"],
    )


def test_a_burst_names_what_no_valve_holds_back_and_only_real_reserves():
    pipes = "0-1", pipe("1-2", valves=["from"])
    for fields, on_reserve in (
        ({"reserve_h": 5}, ["2"]),
        ({"volume_m3": 20}, []),
        ({"volume_m3": 20, "reserve_h": 0}, []),
    ):
        found = project(*pipes, isolation="valves", facilities=[tower("2", **fields)])
        near, far = burst_of(found, 0), burst_of(found, 1)
        assert (near.inflows, far.inflows) == ([*found.sources], [*found.facilities])
        assert near.on_reserve == on_reserve


def test_a_tower_that_is_cut_off_from_every_draw_stays_full():
    data = network("0-1", "0-2", facilities=[tower("2", volume_m3=36)])
    result = assess_in_detail(parse_project(with_nodes(data, demand_l_s={"1": 1}) | EVEN))
    # Only the source's outages drain it: 36 m³ last 10 h, against a mean repair of 12 h.
    assert result.nodes["2"].indicators.failure_rate_per_h == approx(4e-4 * math.exp(-10 / 12))


def test_net3s_segments_are_wntrs(real_files):
    folder = real_files / "networks"
    found = project_of(
        (folder / "Net3.inp").read_bytes(), (folder / "valve_layer_random.csv").read_bytes()
    )
    theirs = {}
    for kind, items in (("node", found.nodes), ("link", found.edges)):
        listed = dict(csv.reader((folder / f"{kind}_segments_random.csv").read_text().splitlines()))
        theirs |= {(kind, item.id): listed[item.id] for item in items}
    pairs = set(zip(theirs.values(), segments_of(found), strict=True))
    assert len(pairs) == len({a for a, _ in pairs}) == len({b for _, b in pairs}) > 20


def test_every_real_network_gets_a_result(real_files):
    folder = real_files / "networks"
    inputs = [[path] for path in sorted(folder.glob("*.inp"))]
    for paths in [*inputs, [folder / "Net6.inp", folder / "Net6_valves.csv"]]:
        found = project_of(*(path.read_bytes() for path in paths))
        result = assess_in_detail(found)
        assert 0 < result.worst.indicators.mtbf_h < 1e6, paths
        assert result.error < 0.02 * result.worst.indicators.unavailability
    assert len(set(segments_of(found))) == 1009
