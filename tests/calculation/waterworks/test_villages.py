"""Whole villages, from their blanks to a design that works when it is simulated."""

import random

import pytest
from pytest import approx

from app.calculation.analysis import Analysis
from app.calculation.verdict import verdict_of
from app.calculation.waterworks.fire import with_proposed_hydrants
from app.calculation.waterworks.rings import rings_of
from app.model.checks import parse_project
from app.model.reshaping import with_sizes
from tests.calculation.waterworks.support import analysed, checks_of, failed
from tests.support.networks import PE, SOURCE, example, pipe, structure, village_data


def two_wells(**fields):
    return village_data("two-wells-and-a-tower") | {"format": 2} | fields


def assert_works_for_three_days(analysis):
    days = analysis.simulation(72)
    assert days.nodes.hours_short.max() == 0
    assert [tower.hours_empty for tower in days.towers] == [0]


def finished(project):
    """The project after the clicks that add the proposed hydrants and take the first diameters."""
    with_hydrants = Analysis(with_proposed_hydrants(project))
    sizings = with_hydrants.size_choices[0].proposal.sizings
    return Analysis(with_sizes(with_hydrants.project, sizings))


def test_two_wells_share_the_greatest_day_with_no_head_typed():
    design = analysed(two_wells()).design
    assert design.balance.day_m3 == approx(303.0, abs=0.05)
    assert [duty.flow_l_s for duty in design.found.duties] == approx([1.754] * 2, abs=5e-4)


def test_the_towers_level_for_given_diameters():
    design = analysed(two_wells(pipes=village_data("negative-heads")["pipes"])).design
    assert design.found.project.towers[0].head_m == approx(188.04, abs=0.01)


def test_a_few_clicks_give_two_wells_a_design_that_fails_no_check():
    analysis = finished(parse_project(two_wells()))
    states = [state for state, _ in checks_of(analysis).values()]
    assert states == ["met"] * 5 + ["not_checked"]
    assert_works_for_three_days(analysis)


def test_a_tower_that_the_wells_cannot_fill_fails_supply():
    analysis = analysed(village_data("tower-drains-into-wells"))
    assert "wells cannot fill the tower" in failed(analysis)["supply"]
    assert not verdict_of(analysis).passes


def test_negative_heads_fail_and_the_consumer_is_named():
    analysis = analysed(village_data("negative-heads"))
    assert failed(analysis)["heads"].startswith("Node ")
    assert not verdict_of(analysis).passes


def test_reliability_uses_the_tank_that_was_found():
    found = analysed(two_wells())
    tower = two_wells()["facilities"][0]
    volume_m3 = found.design.found.project.towers[0].volume_m3
    typed, small = (
        analysed(two_wells(facilities=[tower | {"volume_m3": m3}])) for m3 in (volume_m3, 1)
    )
    assert found.reliability.worst.indicators.mtbf_h == approx(
        typed.reliability.worst.indicators.mtbf_h
    )
    assert found.reliability.worst.indicators.mtbf_h > small.reliability.worst.indicators.mtbf_h
    assert "storage" in failed(small)


def random_village(seed, is_tower_beyond):
    rng = random.Random(seed)
    across, along = rng.randint(2, 4), rng.randint(2, 4)
    last = across * along - 1
    ends = [(n - 1, n) for n in range(last + 1) if n % across]
    ends += [
        (n - across, n) for n in range(across, last + 1) if not n % across or rng.random() < 0.6
    ]
    pipes = [pipe(f"{a}-{b}", rng.randint(120, 450)) for a, b in ends]
    wells = [f"w{n}" for n in range(rng.randint(1, 3))]
    mains = [f"{well}-{'0' if is_tower_beyond else 't'}" for well in wells]
    mains.append(f"t-{last if is_tower_beyond else 0}")
    pipes += [pipe(name, rng.randint(80, 500), frontage=0) for name in mains]
    district = {"population": rng.randint(300, 3000), "norm_l_per_day": rng.randint(120, 200)}
    farm = {"id": "Farm", "node": str(rng.randint(0, last)), "count": rng.randint(20, 300)}
    return {
        "format": 2,
        "materials": {"pe": PE},
        "hydraulics": {"supply": "tower"},
        "demand": {"districts": [district], "k_day": 1.25, "alpha": 1.3},
        "consumers": [farm | {"use_l_per_day": 100}],
        "sources": [
            SOURCE | {"id": well, "node": well, "water_level_m": rng.uniform(40, 80)}
            for well in wells
        ],
        "facilities": [structure("T", "t", "tower")],
        "nodes": [
            {"id": str(node), "elevation_m": rng.uniform(100, 110)}
            for node in (*range(last + 1), *wells, "t")
        ],
        "pipes": pipes,
    }


@pytest.mark.parametrize("is_tower_beyond", [False, True])
@pytest.mark.parametrize("seed", range(8))
def test_a_random_village_is_designed_so_that_it_works(seed, is_tower_beyond):
    analysis = finished(parse_project(random_village(seed, is_tower_beyond)))
    assert failed(analysis) == {}
    assert_works_for_three_days(analysis)
    project, rings = analysis.project, rings_of(analysis.design)
    assert len(rings) == len(project.pipes) - len(project.nodes) + 1
    assert all(abs(ring.closure_m) < 0.01 for ring in rings)


def test_the_example_shows_a_whole_design():
    analysis = Analysis(example("ringed-village"))
    assert [state for state, _ in checks_of(analysis).values()][:5] == ["met"] * 5
    assert {"peak", "least_draw", "filling", "fire"} <= analysis.cases.shown.keys()
    assert analysis.doubts == []
    assert_works_for_three_days(analysis)
