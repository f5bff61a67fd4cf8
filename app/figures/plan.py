"""The network as the plan editor paints it. `static/js/plan/network.js` describes the keys."""

from typing import Any

from app.figures.layout import plan_places
from app.figures.overlays import UNKNOWN_COLOUR, Overlay
from app.i18n import Language
from app.model.editing.document import Document
from app.model.geometry import given_places, is_to_scale, line_of

_PLAIN_COLOUR = "#35506b"


def plan_of(document: Document, overlay: Overlay, language: Language) -> dict[str, Any]:
    project = document.project
    places = plan_places(project)
    legend, node_colours, pipe_colours = overlay.colours(project)
    otherwise = UNKNOWN_COLOUR if legend else _PLAIN_COLOUR
    rows = {node["id"]: f"nodes/{key.slot}" for key, node in document.section("nodes")}
    shapes = dict.fromkeys(overlay.consumers, "consumer")
    shapes |= {facility.node: "facility" for facility in project.facilities}
    shapes |= {source.node: "source" for source in project.sources}
    labels = {node: language.fixed(v, overlay.decimals) for node, v in overlay.values.items()}

    nodes = [
        {"row": row, "id": node, "place": places[node], "colour": node_colours.get(node, otherwise)}
        | _present(label=labels.get(node), shape=shapes.get(node), fails=node in overlay.failing)
        for node, row in rows.items()
    ]
    pipes = [
        {
            "row": f"pipes/{key.slot}",
            "ends": (rows[pipe.start], rows[pipe.end]),
            "line": line_of(pipe, places),
            "colour": pipe_colours.get(pipe.id, otherwise),
        }
        | _present(
            label=language.plain(overlay.pipe_labels.get(pipe.id, "")),
            valves=pipe.valves,
            is_main=pipe.role == "main",
            flow={pipe.end: 1, pipe.start: -1}.get(overlay.flows_to.get(pipe.id) or ""),
        )
        for (key, _), pipe in zip(document.section("pipes"), project.pipes, strict=True)
    ]
    return {
        "is_to_scale": is_to_scale(project),
        "is_laid_out": bool(nodes) and not given_places(project),
        "nodes": nodes,
        "pipes": pipes,
        "legend": [{"colour": b.colour, "text": language.plain(b.text)} for b in legend],
    }


def _present(**details: object) -> dict[str, Any]:
    """Leaving out what is empty halves a large network's size."""
    return {key: value for key, value in details.items() if value}
