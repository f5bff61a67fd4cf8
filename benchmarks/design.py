"""Time least-cost designs and the check of hydrants, for projects that are already in memory."""

import time
from collections.abc import Iterator
from functools import partial

from app.calculation.analysis import Analysis
from app.calculation.hydraulics.design import design
from app.calculation.hydraulics.least_cost import least_cost
from app.calculation.waterworks.fire import hydrants_of, with_proposed_hydrants
from app.model.checks import parse_project
from benchmarks.measure import Figure, median_s
from benchmarks.networks import REAL_NETWORKS, real_network, street_grid, village, with_demand

_HANOI_PRICES = {12: 45.73, 16: 70.40, 20: 98.39, 24: 129.33, 30: 180.75, 40: 278.28}
_HANOI_BEST_KNOWN = 6.081e6


def figures() -> Iterator[Figure]:
    present = design(village(1000))
    cheapest_s = median_s(partial(least_cost, present, "split"))
    yield Figure("Least-cost diameters, split pipes, tree of 1000 pipes", cheapest_s, 2, "s")
    yield from _hydrants()
    if (REAL_NETWORKS / "Hanoi.inp").exists():
        yield from _hanoi()
    else:
        print("Hanoi is not run: that needs VODOHIN_TEST_FILES")


def _hydrants() -> Iterator[Figure]:
    """Check a ringed village with a tower, whose hydrants stand where they are proposed."""
    data = with_demand(street_grid(500)).to_data()
    data |= {"format": 2, "hydraulics": {"supply": "tower"}}
    tank = {"name": "Tank", "failure_rate_per_h": 1e-5, "repair_h": 12}
    data["facilities"] = [{"id": "T", "node": "1", "kind": "tower", "head_m": 150, "parts": [tank]}]
    data["pipes"] = [pipe | {"diameter_mm": 160} for pipe in data["pipes"]]
    project = with_proposed_hydrants(parse_project(data))

    def check() -> None:
        analysis = Analysis(project)
        assert analysis.cases
        assert len(analysis.cases.hydrants) == len(analysis.hydrant_flows_l_s)

    name = f"Heads and flows of {len(hydrants_of(project))} hydrants, {len(project.pipes)} pipes"
    yield Figure(name, median_s(check, 5), 1, "s")


def _hanoi() -> Iterator[Figure]:
    data = real_network("Hanoi.inp").to_data()
    sizes = [
        {"diameter_mm": 25.4 * inches, "price_per_m": p} for inches, p in _HANOI_PRICES.items()
    ]
    data["materials"] = {name: m | {"sizes": sizes} for name, m in data["materials"].items()}
    data["nodes"] = [node | {"elevation_m": 0} for node in data["nodes"]]
    data["pipes"] = [pipe | {"existing": False} for pipe in data["pipes"]]
    data["hydraulics"] |= {"least_free_head_m": 30, "most_free_head_m": 100}
    project, start = parse_project(data), time.perf_counter()
    cost = Analysis(project).least_cost("single").cost
    yield Figure("Least cost of Hanoi, by search", time.perf_counter() - start, 30, "s")
    excess_percent = 100 * (cost / _HANOI_BEST_KNOWN - 1)
    yield Figure(f"  {cost / 1e6:.3f} million, over the best known", excess_percent, 3, "%")
