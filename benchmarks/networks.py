"""Generate networks of any size, the same on every run."""

import math
import os
import random
from pathlib import Path
from typing import Literal

from app.common.i18n import ENGLISH
from app.documents.imports import File, read_files
from app.model.checks import parse_project
from app.model.pipe_catalogue import polyethylene_sizes
from app.model.project import Project

Shape = Literal["tree", "chain"]


def network(shape: Shape, pipe_count: int) -> Project:
    """Return a tree or a chain of pipes with one source. Every tenth pipe has a valve.

    In a tree each node hangs on a random earlier one.
    """
    rng = random.Random(1)
    pipes = [
        {
            "id": f"p{node}",
            "from": str(rng.randrange(node) if shape == "tree" else node - 1),
            "to": str(node),
            "length_m": rng.uniform(20, 500),
            "material": "pe",
            "valves": [] if node % 10 else ["from"],
        }
        for node in range(1, pipe_count + 1)
    ]
    source = {"id": "W", "node": "0", "kind": "given", "failure_rate_per_h": 4e-4, "repair_h": 12}
    return parse_project(
        {
            "materials": {"pe": {"failure_rate_per_km_h": 5e-5, "repair_h": 8}},
            "sources": [source],
            "nodes": [{"id": str(node)} for node in range(pipe_count + 1)],
            "pipes": pipes,
        }
    )


def village(pipe_count: int) -> Project:
    """Return a tree network with all that a hydraulic design needs."""
    return with_demand(network("tree", pipe_count))


def with_demand(project: Project) -> Project:
    """Return the project with 5000 residents, uneven ground, and pipes priced by their diameter."""
    rng, data = random.Random(2), project.to_data()
    for node in data["nodes"]:
        node["elevation_m"] = rng.uniform(100, 110)
    data["materials"]["pe"]["sizes"] = [
        size.model_dump() | {"price_per_m": size.diameter_mm**2 / 35}
        for size in polyethylene_sizes(17)
    ]
    district = {"population": 5000, "norm_l_per_day": 210}
    return parse_project(data | {"demand": {"districts": [district], "k_day": 1.25, "alpha": 1.3}})


def ringed_village() -> Project:
    """Return a village of 1000 pipes with five loops.

    Each node hangs on one of the last twenty, so the streets and the loops are long.
    """
    rng, data = random.Random(4), village(1000).to_data()
    for node, pipe in enumerate(data["pipes"], 1):
        pipe |= {
            "from": str(rng.randrange(max(node - 20, 0), node)),
            "length_m": rng.uniform(20, 80),
        }
    for pipe in data["pipes"][-5:]:
        pipe |= {"from": str(rng.randrange(900)), "to": str(rng.randrange(900))}
    return parse_project(data | {"nodes": data["nodes"][:-5], "isolation": "valves"})


def streets(pipe_count: int) -> Project:
    """Return a town with coordinates: a main street, and side streets of 50 pipes to its north."""
    rng, data = random.Random(3), network("chain", pipe_count).to_data()
    for number, node in enumerate(data["nodes"]):
        street, house = divmod(number, 50)
        node |= {"x": 120 * street + rng.uniform(0, 30), "y": 80 * house}
    for number, pipe in enumerate(data["pipes"], 1):
        pipe |= {"from": str(number - (1 if number % 50 else 50)), "length_is_drawn": True}
    return parse_project(data)


def street_grid(pipe_count: int) -> Project:
    """Return a square town of streets, with 3 in 10 cross streets and a valve on half the pipes."""
    rng, side = random.Random(5), round(math.sqrt(pipe_count / 1.3))
    ends = [
        (node - step, node)
        for node in range(side * side)
        for step, is_laid in (
            (1, node % side > 0),
            (side, node >= side and (node % side == 0 or rng.random() < 0.3)),
        )
        if is_laid
    ]
    data = network("chain", len(ends)).to_data()
    for pipe, (start, end) in zip(data["pipes"], ends, strict=True):
        valves = ["from"] if rng.random() < 0.5 else []
        pipe |= {"from": str(start), "to": str(end), "length_m": 100.0, "valves": valves}
    nodes = [{"id": str(n), "x": 100 * (n % side), "y": 100 * (n // side)} for n in range(side**2)]
    return parse_project(data | {"nodes": nodes, "isolation": "valves"})


REAL_NETWORKS = Path(os.environ.get("VODOHIN_TEST_FILES", "")) / "networks"


def real_network(*names: str) -> Project:
    """Import files from the folder of real networks as one project."""
    files = [File(name, (REAL_NETWORKS / name).read_bytes()) for name in names]
    project = read_files(files, {}, ENGLISH).project
    assert project
    return project
