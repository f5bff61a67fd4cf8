"""Lay out the plans that show a burst, and the measures of the advice."""

from collections.abc import Sequence

from app.calculation.advice.measures import AddValve, Measure
from app.calculation.reliability.detailed.burst import Burst
from app.common.i18n import Text
from app.documents.figures.overlays import Badge, Overlay
from app.documents.figures.schematic import Schematic, schematic_of
from app.model.geometry import given_points
from app.model.network import edges_at_nodes
from app.model.project import Project

_CLOSE_UP_NODES = 14
_MAX_WHOLE_NODES = 60
_NEAR_AN_END = 0.12


def burst_plans(project: Project, burst: Burst) -> list[Schematic]:
    """Return the plan of who is dry, after a close-up of the valves if the network is large."""
    shut = {edge.id for edge in burst.shut}
    badges = [
        Badge(number, joint.edge.id, _NEAR_AN_END if joint.end == "from" else 1 - _NEAR_AN_END)
        for number, joint in enumerate(burst.valves, 1)
    ]
    dry, near = burst.among_consumers(burst.dry), _around(project, burst)

    def overlay(shown: Project, numbered: Sequence[Badge]) -> Overlay:
        nodes = {node.id for node in shown.nodes}
        return Overlay(
            consumers=burst.consumers & nodes,
            failing=nodes.intersection(dry),
            failure=Text("without water"),
            lit_pipes=shut,
            lit_node=burst.shut[0].start if near and shown is project else None,
            badges=numbered,
            named={joint.node for joint in burst.valves} if shown is near else None,
        )

    plans = [schematic_of(near, overlay(near, badges))] if near else []
    plans.append(schematic_of(project, overlay(project, () if near else badges)))
    return [plan for plan in plans if plan]


def _around(project: Project, burst: Burst) -> Project | None:
    """Return the part of a large, drawn network that lies around what is shut."""
    if len(project.nodes) <= _MAX_WHOLE_NODES or len(given_points(project)) < len(project.nodes):
        return None
    edges_at = edges_at_nodes(project)
    inner = (*burst.shut, *(joint.edge for joint in burst.valves))
    nodes = [*dict.fromkeys(node for edge in inner for node in (edge.start, edge.end))]
    for node in nodes:
        if len(nodes) >= _CLOSE_UP_NODES:
            break
        nodes += sorted({edge.other_end(node) for edge in edges_at[node]}.difference(nodes))
    kept = {*nodes}
    return project.model_copy(
        update={
            "nodes": tuple(node for node in project.nodes if node.id in kept),
            "pipes": tuple(p for p in project.pipes if {p.start, p.end} <= kept),
            "links": tuple(k for k in project.links if {k.start, k.end} <= kept),
            "sources": tuple(s for s in project.sources if s.node in kept),
            "facilities": tuple(f for f in project.facilities if f.node in kept),
        }
    )


def measures_plan(project: Project, measures: Sequence[Measure]) -> Schematic | None:
    """Return the plan with each measure's number at its place, and the pipes that it concerns."""
    known = {"nodes": {node.id for node in project.nodes}, "edges": {e.id for e in project.edges}}
    badges, lit = [], set()
    for number, measure in enumerate(measures, 1):
        places = measure.places(project)
        nodes = [name for section, name in places if section == "nodes" and name in known["nodes"]]
        edges = [name for section, name in places if section != "nodes" and name in known["edges"]]
        badges += [Badge(number, node) for node in nodes]
        if isinstance(measure, AddValve) and edges:
            share = _NEAR_AN_END if measure.end == "from" else 1 - _NEAR_AN_END
            badges.append(Badge(number, edges[0], share))
        elif edges:
            badges.append(Badge(number, edges[len(edges) // 2], 0.5))
            lit.update(edges)
    return schematic_of(project, Overlay(lit_pipes=lit, badges=badges))
