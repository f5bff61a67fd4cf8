"""Find the least time without water in a schedule by connection, where heads are not known."""

from collections.abc import Collection

from app.calculation.blackouts.outcome import Outcome
from app.calculation.hydraulics.power import Span, idle_spans, period_h, powered_units, repeated
from app.calculation.reliability.detailed.burst import losses_by_connection
from app.calculation.reliability.detailed.loads import loads_of
from app.calculation.reliability.detailed.system import system_of
from app.common.errors import Problem
from app.model.network import node_positions
from app.model.project import Project


def rough_outcome(project: Project, missing: Collection[Problem]) -> Outcome:
    """Stop all that needs power in each blackout, and take the towers to be full before it."""
    system, at = system_of(project), node_positions(project)
    loads, units, period = (
        loads_of(project, system),
        powered_units(project),
        period_h(project.blackouts),
    )
    first_link = len(project.nodes) + len(project.pipes)
    first_items = {"links": first_link, "sources": first_link + len(project.links)}
    spells: dict[str, list[Span]] = {}
    for covered_h in sorted({unit.covered_h for unit in units.values()}, reverse=True):
        stopped = [
            first_items[str(section)] + int(index)
            if section in first_items
            else at[project.element_at((section, index)).node]
            for (section, index), unit in units.items()
            if unit.covered_h <= covered_h
        ]
        idle = idle_spans(project.blackouts, covered_h)
        for node, after_h in losses_by_connection(
            project, system, loads, stopped
        ).dry_after_h.items():
            dry = [
                (start_h + after_h, end_h) for start_h, end_h in idle if start_h + after_h < end_h
            ]
            if dry:  # the weaker generators come later, and their pumps stand for longer
                within = repeated(dry, period, 0, period)
                spells[project.nodes[node].id] = [
                    (a, min(b, period)) for a, b in within if a < period
                ]
    consumers = [project.nodes[node].id for node in loads.served]
    return Outcome(period, consumers, spells, missing=missing)
