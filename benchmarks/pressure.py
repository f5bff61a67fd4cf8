"""Time reliability by pressure and the blackout planner, beside WNTR if that is available."""

import tempfile
import time
from collections.abc import Iterator
from functools import partial
from importlib.util import find_spec
from pathlib import Path

from app.calculation.advice.advice import Goal, advise
from app.calculation.analysis import Analysis
from app.calculation.hydraulics.design import Design
from app.calculation.reliability.detailed.assessment import reserves_of
from app.calculation.reliability.detailed.loads import loads_of
from app.calculation.reliability.detailed.system import system_of
from app.calculation.reliability.pressure.basis import Basis
from app.model.checks import parse_project
from app.model.project import Project
from benchmarks.measure import Figure, median_s
from benchmarks.networks import REAL_NETWORKS, real_network, ringed_village, village

_SAMPLE = 20


def figures() -> Iterator[Figure]:
    ringed = ringed_village()
    assert Analysis(ringed).detailed.pressure.is_counted
    by_pressure_s = median_s(lambda: Analysis(ringed).detailed)
    yield Figure("By pressure, village of 1000 pipes with 5 rings", by_pressure_s, 3, "s")
    yield Figure("  its advice", median_s(partial(advise, ringed, Goal()), runs=3), 30, "s")
    darkened = _with_blackouts(village(200))
    assert (outcome := Analysis(darkened).blackouts)
    assert outcome.towers
    yield Figure(
        "A week of blackouts, 200 pipes", median_s(lambda: Analysis(darkened).blackouts), 1, "s"
    )
    for name in ("Net3.inp", "Balerma.inp"):
        if (REAL_NETWORKS / name).exists() and find_spec("wntr"):
            theirs_s = _closing_each_in_wntr_s(REAL_NETWORKS / name)
            print(f"Closing each pipe of {name} takes WNTR's EpanetSimulator {theirs_s:.1f} s")
            work = partial(_judge_every_pipe, Analysis(real_network(name)).design)
            yield Figure("  ours", median_s(work), theirs_s / 50, "s")


def _judge_every_pipe(design: Design) -> None:
    """Load the network into the engine, and find who each burst leaves dry, and when."""
    project, basis = design.project, Basis(design)
    loads = loads_of(project, system_of(project))
    failures, reserves = basis.failures(loads.draws_m3_h), reserves_of(project, loads)
    for item in range(len(project.nodes), len(project.nodes) + len(project.pipes)):
        if basis.layout.matters([item]):
            failures.effect(frozenset([item]), reserves)


def _closing_each_in_wntr_s(inp: Path) -> float:
    """Time one pressure-driven solution for a sample of the pipes, and scale that to all."""
    import wntr

    model = wntr.network.WaterNetworkModel(str(inp))
    model.options.time.duration, model.options.quality.parameter = 0, "NONE"
    model.options.hydraulic.demand_model, model.options.hydraulic.required_pressure = "PDD", 10
    names = model.pipe_name_list
    sample, start = names[:: len(names) // _SAMPLE], time.perf_counter()
    with tempfile.TemporaryDirectory() as folder:
        for pipe in map(model.get_link, sample):
            status, pipe.initial_status = pipe.initial_status, "CLOSED"
            wntr.sim.EpanetSimulator(model).run_sim(file_prefix=f"{folder}/run")
            pipe.initial_status = status
    return (time.perf_counter() - start) * len(names) / len(sample)


def _with_blackouts(project: Project) -> Project:
    """Give a village a well, a tower, and a schedule that shifts from day to day."""
    data = project.to_data()
    data["nodes"].append({"id": "well", "elevation_m": 100})
    data["pipes"].append(
        {"id": "main", "from": "well", "to": "0", "length_m": 200, "material": "pe"}
    )
    data["sources"][0] |= {"node": "well", "water_level_m": 70, "flow_l_s": 25}
    tank = [{"name": "Tank", "failure_rate_per_h": 0}]
    data["facilities"] = [
        {"id": "T", "node": "0", "kind": "tower", "parts": tank, "volume_m3": 150}
    ]
    data["blackouts"] = [
        {"start_h": (3 * number + 8 * turn) % 24, "duration_h": 4, "days": [day]}
        for number, day in enumerate(("mon", "tue", "wed", "thu", "fri", "sat", "sun"))
        for turn in range(2)
    ]
    return parse_project(data | {"hydraulics": {"supply": "tower"}})
