import itertools

from pytest import approx
from scipy.optimize import brentq

from app.calculation.analysis import Analysis
from app.model.reshaping import with_sizes
from tests.calculation.waterworks.support import BORES_MM, MATERIAL, analysed, failed, loss_m
from tests.support.networks import SOURCE, network, pipe, with_nodes

LENGTHS_M = {"0-1": 600, "1-2": 400, "0-2": 900}
DATA = with_nodes(
    network(
        *(pipe(name, length_m) for name, length_m in LENGTHS_M.items()),
        materials={"pe": MATERIAL},
        sources=[SOURCE | {"head_m": 22}],
        hydraulics={"formula": "hazen_williams", "local_loss_percent": 0, "least_diameter_mm": 50},
    ),
    elevation_m=dict.fromkeys("012", 0),
    demand_l_s={"1": 6, "2": 9},
)


def greatest_loss_m(bores_mm):
    def losses_m(across_l_s):
        flows_l_s = 6 + across_l_s, across_l_s, 9 - across_l_s
        return [
            loss_m(abs(q), mm, m) * (1 if q > 0 else -1)
            for q, mm, m in zip(flows_l_s, bores_mm, LENGTHS_M.values(), strict=True)
        ]

    first, _, last = losses_m(brentq(lambda q: sum(losses_m(q)[:2]) - losses_m(q)[2], -6, 9))
    return max(first, last)


def test_the_search_on_a_ring_equals_trying_every_combination():
    least = min(
        sum(mm**1.5 / 10 * m for mm, m in zip(bores_mm, LENGTHS_M.values(), strict=True))
        for bores_mm in itertools.product(BORES_MM, repeat=3)
        if greatest_loss_m(bores_mm) <= 12
    )
    analysis = analysed(DATA)
    found = analysis.least_cost("single")
    assert found.cost == approx(least)
    assert failed(Analysis(with_sizes(analysis.project, found.sizings()))) == {}
