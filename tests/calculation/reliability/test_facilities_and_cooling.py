import math

import pytest
from pytest import approx

from app.calculation.analysis import Analysis
from app.calculation.reliability.chains import direction_chain
from app.calculation.reliability.circuits import assess_circuits
from app.calculation.reliability.textbook import assess
from app.common.errors import InputError
from app.documents.figures.diagram import diagram_of
from app.documents.replies.reliability import reliability_data
from app.model.checks import parse_project
from tests.support.networks import PE, example, pipe, project


def made_of(rate_per_h, repair_h):
    return {"parts": [{"name": "all", "failure_rate_per_h": rate_per_h, "repair_h": repair_h}]}


def test_a_facility_counts_only_for_what_passes_it_and_is_a_step():
    tower = {"id": "T", "node": "1", "kind": "tower", **made_of(5e-4, 20)}
    result = assess(project(pipe("0-1", 2000), "1-2", pipe("0-3", 2000), facilities=[tower]))
    assert {d.id: d.indicators.mtbf_h for d in result.directions} == approx(
        {"2": 1 / 10.5e-4, "3": 2000}
    )
    points = diagram_of("", direction_chain(result, "2")).points
    assert [p.indicators.mtbf_h for p in points if p.distance_m == 2000] == approx([2000, 1000])


def test_group_1_figures():
    data = reliability_data(Analysis(project(pipe("0-1", 2000), period_h=1000)))
    [direction] = data["directions"]
    assert direction["failure_free_probability"] == approx(math.exp(-0.5))
    # T = 2000 h and T_B = (4·12 + 1·8) / 5 = 11.2 h
    assert direction["operational_availability"] == approx(2000 / 2011.2 * math.exp(-3 / 2000))


def plant(towers, listed=("pipe", "warm", "pumps", "valve", "towers", "valve")):
    elements = [
        {"id": "pipe", "kind": "pipe", "length_m": 400, "diameter_mm": 300, "material": "pe"},
        {"id": "warm", "kind": "chamber", **made_of(1e-5, 24)},
        {"id": "pumps", "kind": "pump_group", "scheme": 1},
        {"id": "valve", "kind": "valve", "failure_rate_per_h": 1.5e-5, "repair_h": 6},
        {"id": "towers", "kind": "cooling_towers", "count": towers, **made_of(2e-4, 30)},
    ]
    circuit = {"id": "Shop", "elements": listed}
    return parse_project(
        {"materials": {"pe": PE}, "cooling_elements": elements, "circuits": [circuit]}
    )


@pytest.mark.parametrize(
    ("towers", "in_summer", "in_winter"),
    [(1, 2e-4, 2e-4), (2, 4e-4, 2e-4 * 0.006), (4, 8e-4, 9 * 2e-4 * 0.006)],
)
def test_a_circuit_in_summer_and_in_winter(towers, in_summer, in_winter):
    # The pipe, the chamber, scheme 1's four pieces by table 3.4, and two valves.
    rest = [(2e-5, 8), (1e-5, 24), (1e-5, 20), (1.25e-4, 60), (8e-6, 10), (6e-5, 10), (3e-5, 6)]
    for result, of_towers in zip(
        assess_circuits(plant(towers)), (in_summer, in_winter), strict=True
    ):
        elements = [*rest, (of_towers, 30)]
        rate = sum(rate for rate, _ in elements)
        assert result.indicators.mtbf_h == approx(1 / rate)
        assert result.indicators.mttr_h == approx(sum(r * hours for r, hours in elements) / rate)
        last = diagram_of("", result.chain).points[-1]
        assert (last.distance_m, last.indicators.mtbf_h) == approx((400, 1 / rate))


def test_a_structure_listed_twice_is_refused_instead_of_counted_twice():
    with pytest.raises(InputError, match="Circuit Shop, element 2: “pumps” is listed twice"):
        plant(2, ("pumps", "pumps"))


def test_the_example_has_two_workshops_and_says_that_it_is_made_up():
    cooling = example("cooling")
    assert len(cooling.circuits) == 2
    assert "made up" in cooling.note
