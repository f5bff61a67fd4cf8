"""Time a day's simulation beside WNTR and beside the bare engine, if their networks are at hand."""

import os
import tempfile
from collections.abc import Iterator
from functools import partial
from importlib.util import find_spec
from pathlib import Path

import epanet
from epanet_plus import EpanetConstants as Code

from app.calculation.analysis import Analysis
from app.model.project import Project
from benchmarks.measure import Figure, median_s
from benchmarks.networks import REAL_NETWORKS, real_network

_DAY_S = 86_400


def figures() -> Iterator[Figure]:
    if not ((REAL_NETWORKS / "Net6.inp").exists() and find_spec("wntr")):
        print("Not run beside WNTR: that needs the extra `benchmarks`, and VODOHIN_TEST_FILES")
        return
    theirs_s = _wntr_s(REAL_NETWORKS / "Net3.inp")
    print(f"A day of Net3 takes WNTR's EpanetSimulator {theirs_s:.3f} s")
    yield Figure(
        "  ours", median_s(partial(_simulate, real_network("Net3.inp"))), theirs_s / 3, "s"
    )
    bare_s = median_s(partial(_bare_engine, REAL_NETWORKS / "Net3.inp"))
    print(f"  the bare engine takes {bare_s:.4f} s")
    bare_s = median_s(partial(_bare_engine, REAL_NETWORKS / "Net6.inp"))
    print(f"A day of Net6 takes the bare engine {bare_s:.3f} s")
    yield Figure(
        "  ours", median_s(partial(_simulate, real_network("Net6.inp"))), 1.5 * bare_s, "s"
    )


def _simulate(project: Project) -> None:
    Analysis(project).simulation(24)


def _wntr_s(inp: Path) -> float:
    """Time WNTR on a model that it has already loaded, with its water quality switched off."""
    import wntr

    model = wntr.network.WaterNetworkModel(str(inp))
    model.options.time.duration, model.options.quality.parameter = _DAY_S, "NONE"
    with tempfile.TemporaryDirectory() as folder:
        simulator = wntr.sim.EpanetSimulator(model)
        return median_s(partial(simulator.run_sim, file_prefix=f"{folder}/run"))


def _bare_engine(inp: Path) -> None:
    """Open a file and step through its day, reading the heads and flows at each whole hour."""
    _, handle = epanet.EN_createproject()
    epanet.EN_open(handle, str(inp), os.devnull, "")
    epanet.EN_settimeparam(handle, Code.EN_DURATION, _DAY_S)
    epanet.EN_openH(handle)
    epanet.EN_initH(handle, Code.EN_NOSAVE)
    step_s = 1
    while step_s:
        if epanet.EN_runH(handle)[1] % 3600 == 0:
            epanet.EN_getnodevalues(handle, Code.EN_HEAD)
            epanet.EN_getlinkvalues(handle, Code.EN_FLOW)
        _, step_s = epanet.EN_nextH(handle)
    epanet.EN_closeH(handle)
    epanet.EN_deleteproject(handle)
