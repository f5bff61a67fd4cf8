"""Guess how many milliseconds each calculation of a project takes, within a few times."""

from app.calculation.hydraulics.power import period_h
from app.calculation.waterworks import regime
from app.calculation.waterworks.fire import hydrants_of
from app.model.project import Project

# EPANET is written in C, where a fault ends the process. What it may run long on, or has not had
# from our own checked fields, is said to take at least this long, and so goes to a worker.
IN_A_WORKER_MS = 100


def loops(project: Project) -> int:
    return max(len(project.edges) - len(project.nodes) + len(project.sources), 0)


def linear_ms(project: Project, *_: object) -> float:
    return 0.04 * len(project.edges)


def detailed_ms(project: Project, *_: object) -> float:
    return linear_ms(project) + min(loops(project) ** 2, 300 + loops(project))


def design_ms(project: Project) -> float:
    is_foreign = project.simulation.as_in_epanet
    if regime.is_designed_whole(project):
        return 25 + 0.5 * len(project.edges) + 5 * fires_ms(project)
    return (0.15 if loops(project) else 0.04) * len(project.edges) + is_foreign * IN_A_WORKER_MS


def fires_ms(project: Project) -> float:
    return len(hydrants_of(project)) * (0.5 + len(project.edges) / 300) if project.fire else 0.0


def cases_ms(project: Project) -> float:
    return design_ms(project) + 0.03 * len(project.edges) + fires_ms(project)


def simulation_ms(project: Project, hours: int) -> float:
    return IN_A_WORKER_MS + hours * (2 + len(project.edges) / 100) + design_ms(project)


def by_pressure_ms(project: Project, *_: object) -> float:
    has_heads = any(node.elevation_m is not None for node in project.nodes[:50])
    has_core = loops(project) or project.towers or len(project.sources) > 1
    solves = (
        (5 + 0.3 * len(project.edges)) * (1 + len(project.towers)) * (has_heads and bool(has_core))
    )
    return detailed_ms(project) + design_ms(project) + solves * (0.5 + len(project.edges) / 400)


def blackouts_ms(project: Project) -> float:
    return 3 * simulation_ms(project, period_h(project.blackouts)) if project.blackouts else 0.0
