"""Describe the network for the plan editor. `static/js/plan/network.js` documents the keys."""

from typing import Any

from app.common.i18n import Language
from app.documents.figures.layout import plan_points
from app.documents.figures.overlays import UNKNOWN_COLOUR, Overlay
from app.documents.figures.plan_symbols import symbols_at_nodes
from app.model.editing.document import Document, Key
from app.model.geometry import given_points, is_to_scale, line_of
from app.model.nodes_and_pipes import Edge, Pipe
from app.model.project import Project

_PLAIN_COLOUR = "#35506b"


def plan_of(document: Document, overlay: Overlay, language: Language) -> dict[str, Any]:
    """Return the nodes, pipes, links and legend that the plan editor draws, ready for JSON."""
    project = document.project
    points = plan_points(project)
    legend, node_colours, pipe_colours = overlay.colours(project)
    otherwise = UNKNOWN_COLOUR if legend else _PLAIN_COLOUR
    rows = {node["id"]: f"nodes/{key.slot}" for key, node in document.section("nodes")}
    symbols, consumers = symbols_at_nodes(project), {*overlay.consumers}
    labels, edge_labels = overlay.node_labels(language), overlay.edge_labels(language)

    nodes = [
        {"row": row, "id": node, "place": points[node], "colour": node_colours.get(node, otherwise)}
        | _non_empty(
            label=labels.get(node),
            symbol=symbols.get(node),
            is_consumer=node in consumers,
            fails=node in overlay.failing,
        )
        for node, row in rows.items()
    ]

    def drawn(key: Key, edge: Edge) -> dict[str, Any]:
        return {
            "row": f"{key.section}/{key.slot}",
            "ends": (rows[edge.start], rows[edge.end]),
            "line": line_of(edge, points),
            "colour": pipe_colours.get(edge.id, otherwise),
        } | _non_empty(
            label=edge_labels.get(edge.id),
            valves=edge.valves,
            is_main=isinstance(edge, Pipe) and edge.role == "main",
            is_closed=edge.closed,
            symbol=not isinstance(edge, Pipe) and edge.kind,
            flow={edge.end: 1, edge.start: -1}.get(overlay.flows_to.get(edge.id) or ""),
        )

    keys = (key for section in ("pipes", "links") for key, _ in document.section(section))
    edges = [drawn(key, edge) for key, edge in zip(keys, project.edges, strict=True)]
    return {
        "is_to_scale": is_to_scale(project),
        "is_laid_out": bool(nodes) and not given_points(project),
        "nodes": nodes,
        "pipes": edges[: len(project.pipes)],
        "links": edges[len(project.pipes) :],
        "legend": [{"colour": b.colour, "text": language.plain(b.text)} for b in legend],
    }


def frame_of(project: Project, overlay: Overlay, language: Language) -> dict[str, Any]:
    """Return only the colours, labels and arrows of a plan, by position, to repaint it with."""
    legend, node_colours, pipe_colours = overlay.colours(project)
    labels, edge_labels = overlay.node_labels(language), overlay.edge_labels(language)
    return {
        "nodes": [
            (
                node_colours.get(node.id, UNKNOWN_COLOUR),
                labels.get(node.id),
                node.id in overlay.failing,
            )
            for node in project.nodes
        ],
        "edges": [
            (
                pipe_colours.get(edge.id, UNKNOWN_COLOUR),
                edge_labels.get(edge.id),
                {edge.end: 1, edge.start: -1}.get(overlay.flows_to.get(edge.id) or ""),
            )
            for edge in project.edges
        ],
        "legend": [{"colour": b.colour, "text": language.plain(b.text)} for b in legend],
    }


def _non_empty(**details: object) -> dict[str, Any]:
    """Return the details that are not empty. Dropping the rest halves a large network's JSON."""
    return {key: value for key, value in details.items() if value}
