"""Time the detailed model by connection, and compare with WNTR if it and Net6 are available."""

import time
from collections.abc import Iterator
from functools import partial
from importlib.util import find_spec
from pathlib import Path

from app.calculation.reliability.detailed.assessment import assess_in_detail
from app.calculation.reliability.detailed.segments import segments_of
from app.model.project import Project
from benchmarks.measure import Figure, median_s
from benchmarks.networks import REAL_NETWORKS, network, real_network, ringed_village


def figures() -> Iterator[Figure]:
    ringed = ringed_village()
    yield Figure(
        "By connection, village of 1000 pipes with 5 rings",
        median_s(partial(_analyse, ringed)),
        0.3,
        "s",
    )
    small_s, large_s = (
        median_s(partial(_analyse, network("tree", n)), runs=3) for n in (2000, 20_000)
    )
    yield Figure(
        "Detailed model, tree of 20 000 pipes against 2000", large_s / small_s, 15, "times"
    )
    if (REAL_NETWORKS / "Net6.inp").exists() and find_spec("wntr"):
        yield from _compare_with_wntr(REAL_NETWORKS / "Net6.inp", REAL_NETWORKS / "Net6_valves.csv")
    else:
        print("Not run beside WNTR: that needs the extra `benchmarks`, and VODOHIN_TEST_FILES")


def _analyse(project: Project) -> None:
    result = assess_in_detail(project)
    for consumer in result.directions:
        result.main_causes(consumer.id)
        result.long_outage_chance(consumer.id)


def _compare_with_wntr(inp: Path, valves: Path) -> Iterator[Figure]:
    """Time the segments and the whole analysis against WNTR's `valve_segments`."""
    import pandas
    import wntr

    graph = wntr.network.WaterNetworkModel(str(inp)).to_graph()
    layer = pandas.read_csv(valves, index_col=0, dtype=str)
    start = time.perf_counter()
    wntr.metrics.valve_segments(graph, layer)
    theirs_s = time.perf_counter() - start
    project = real_network(inp.name, valves.name)
    print(f"WNTR's valve_segments on Net6 takes {theirs_s:.2f} s")
    yield Figure("  our segments", median_s(partial(segments_of, project)), theirs_s / 20, "s")
    yield Figure(
        "  our whole analysis", median_s(partial(_analyse, project), runs=3), theirs_s / 10, "s"
    )
