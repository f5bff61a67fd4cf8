"""Check the advice against every combination of measures, and check its wording."""

import itertools
import random

import pytest
from pytest import approx

from app.calculation.advice.advice import Goal, advise
from app.calculation.advice.measures import with_measures
from app.calculation.advice.trials import Trials
from app.calculation.advice.wording import about_plan
from app.calculation.reliability.detailed.assessment import assess_in_detail
from app.common.errors import InputError
from app.common.i18n import ENGLISH
from app.model.checks import parse_project
from tests.support.networks import PE, SOURCE, example, network, pipe, structure, with_nodes

OLD = {"failure_rate_per_km_h": 4e-4, "repair_h": 14}
COSTS = {
    "per_valve": 3,
    "pipe_per_m": 0.01,
    "standby_unit": 20,
    "generator": 9,
    "tower_per_m3": 0.4,
}
COSTS |= {"source_move": 25, "longest_ring_m": 700}  # made up


def village(seed, count=5, **fields):
    """Return a random branched project with a tower, power cuts and costs."""
    rng = random.Random(seed)
    nodes, pipes = [{"id": "0", "x": 0, "y": 0}], []
    for number in range(1, count):
        above = rng.choice(nodes)
        east, north = rng.uniform(100, 500), rng.uniform(-400, 400)
        nodes.append(
            {
                "id": str(number),
                "x": above["x"] + east,
                "y": above["y"] + north,
                "demand_l_s": rng.uniform(0.1, 1),
            }
        )
        material = rng.choice(["pe", "old"])
        pipes.append(pipe(f"{above['id']}-{number}", abs(complex(east, north)), material=material))
    source = SOURCE | {"power_cuts": {"times_a_year": rng.uniform(1, 8), "duration_h": 4}}
    tower = structure("T", str(rng.randrange(count)), "tower", 0, volume_m3=20)
    given = {
        "nodes": nodes,
        "materials": {"pe": PE, "old": OLD},
        "sources": [source],
        "facilities": [tower],
        "costs": COSTS,
    }
    return parse_project(
        network(
            *pipes,
            **given | {"isolation": rng.choice(["valves", "valves", "every_pipe"])} | fields,
        )
    )


def every_combination(project, budget):
    """Yield the cost and the result of every set of candidates within the budget."""
    costs = {m: m.cost(project) for m in Trials(project, print).candidates}
    for size in range(int(budget // min(costs.values())) + 1):
        for chosen in itertools.combinations(costs, size):
            cost = sum(map(costs.get, chosen))
            if cost <= budget and sum(measure.kind == "move" for measure in chosen) < 2:
                yield cost, assess_in_detail(with_measures(project, chosen))


@pytest.mark.parametrize(
    ("seed", "count", "budget"), [(1, 4, 30), (2, 5, 16), (3, 6, 13), (4, 7, 12)]
)
def test_a_plan_gains_nearly_as_much_as_the_best_combination(seed, count, budget):
    project = village(seed, count)
    advice = advise(project, Goal(budget=budget))
    min_hours = min(result.totals.hours for _, result in every_combination(project, budget))
    gain_h = advice.present.hours - advice.plan[-1].after.hours
    assert gain_h >= (0.999 if advice.is_best else 0.95) * (advice.present.hours - min_hours)
    assert sum(step.cost for step in advice.plan) <= budget


def test_each_step_is_a_real_recalculation():
    project = village(7, 8)
    advice = advise(project, Goal())
    assert len(advice.plan) == 5
    for count, step in enumerate(advice.plan, 1):
        changed = with_measures(project, [s.measure for s in advice.plan[:count]])
        result = assess_in_detail(parse_project(changed.to_data()))
        assert (step.after.hours, step.after.least_mtbf_h) == approx(
            (result.totals.hours, result.worst.indicators.mtbf_h)
        )
    yields = [step.saved_h / step.cost for step in advice.ranking]
    assert yields == sorted(yields, reverse=True)
    kinds = {
        measure.kind for measure in Trials(village(7, 16, isolation="valves"), print).candidates
    }
    assert kinds == {"valve", "pipe", "standby", "generator", "tower", "move", "ring"}


def test_the_cheapest_plan_that_meets_the_norm():
    project = village(
        3, 5, materials={"pe": PE, "old": OLD | {"failure_rate_per_km_h": 3e-3}}, isolation="valves"
    )
    advice = advise(project, Goal(aim="norm"))
    assert (advice.present.failing > 0, advice.plan[-1].after.failing) == (True, 0)
    cost = sum(step.cost for step in advice.plan)
    assert cost == approx(
        min(c for c, result in every_combination(project, cost + 1e-9) if result.meets_norm)
    )


def test_a_village_without_valves_or_costs():
    project = example("well-siting", isolation="valves")
    advice = advise(project, Goal())
    assert "valve" in {step.measure.kind for step in advice.plan}
    assert not advice.is_best
    saved_h = [step.saved_h for step in advice.ranking]
    assert saved_h == sorted(saved_h, reverse=True)
    assert advise(project, Goal(aim="norm")).plan == []
    with pytest.raises(InputError, match="needs the costs"):
        advise(project, Goal(budget=1000))


def said(advice):
    """Return the summary of the plan in plain English."""
    return ENGLISH.plain(about_plan(advice))


def test_without_demand_every_node_counts_alike_in_every_variant():
    nodes = [{"id": "0", "x": 0, "y": 0}, {"id": "1", "x": 1000, "y": 0}]
    nodes += [{"id": "2", "x": 1990, "y": 140}, {"id": "3", "x": 1990, "y": -140}]
    fork = parse_project(network("0-1", "1-2", "1-3", nodes=nodes))
    saved_h = {s.measure.kind: s.saved_h for s in reversed(advise(fork, Goal()).ranking)}
    one_pipe_h = 8760 * PE["failure_rate_per_km_h"] * PE["repair_h"]
    # The four nodes are 0, 1, 2 and 2 pipes away. Either measure spares them two of the five.
    assert [saved_h["move"], saved_h["ring"]] == approx([one_pipe_h * 2 / 4] * 2, rel=0.01)


def test_a_source_is_not_moved_past_the_whole_network_and_takes_its_tower():
    mains = pipe("0-1", role="main"), pipe("1-2", role="main")
    project = parse_project(network(*mains, facilities=[structure("T", "0", "tower", 0)]))
    moves = [s.measure for s in advise(project, Goal()).ranking if s.measure.kind == "move"]
    assert [ENGLISH.plain(m.title(project)) for m in moves] == [
        "Move the source, with T, to node 1"
    ]


def test_a_norm_out_of_reach_is_said_to_be_and_buys_nothing():
    source = SOURCE | {"power_cuts": {"times_a_year": 40, "duration_h": 4}}
    given = {"sources": [source], "materials": {"pe": OLD}}
    advice = advise(
        parse_project(network("0-1", **given, costs={"pipe_per_m": 1})), Goal(aim="norm")
    )
    assert (advice.plan, advice.is_best) == ([], False)
    assert said(advice).startswith("No plan that was found meets the norm. Measures left out")
    advice = advise(parse_project(network("0-1", "5-6", **given)), Goal(aim="norm"))
    assert [step.measure.kind for step in advice.plan] == ["generator"]
    assert "no source reaches, and no measure helps: 2" in said(advice)


def test_no_plan_breaks_the_norm():
    """A generator removes the short power cuts, which leaves the mean outage too long."""
    source = SOURCE | {"repair_h": 40, "power_cuts": {"times_a_year": 10, "duration_h": 4}}
    project = parse_project(network("0-1", sources=[source], costs={"generator": 1}))
    advice = advise(project, Goal(budget=1))
    assert (advice.present.failing, advice.plan) == (0, [])
    assert "generator" not in {step.measure.kind for step in advice.ranking}


def test_no_plan_makes_the_heads_fail():
    """The well would be safer at the far end, but would then put too much head on the valley."""
    data = network(
        *(pipe(name, 2000, diameter_mm=63) for name in ("0-1", "1-2")),
        *(pipe(name, 10, diameter_mm=63) for name in ("2-3", "2-4", "0-5")),
        sources=[SOURCE | {"head_m": 140}],
    )
    levels = dict.fromkeys("01234", 60) | {"5": 129}
    data = with_nodes(data, elevation_m=levels, demand_l_s={"3": 0.7, "4": 0.7, "5": 0.9})
    data["hydraulics"] = {"most_free_head_m": 82}
    blind = with_nodes(data, elevation_m=dict.fromkeys(levels))
    moves = [
        [
            step
            for step in advise(parse_project(each), Goal()).ranking
            if step.measure.kind == "move"
        ]
        for each in (blind, data)
    ]
    assert [*map(bool, moves)] == [True, False]
