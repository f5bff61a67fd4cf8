"""Define the conventional symbols that the plan, its tools and the schematics share."""

from typing import NamedTuple

from app.common.i18n import Text
from app.model.project import Project


class PlanSymbol(NamedTuple):
    """A symbol as two SVG paths about the origin: a white outline, and what is filled in black."""

    name: Text
    outline: str
    solid: str = ""


def _circle(radius: float) -> str:
    return f"M-{radius} 0A{radius} {radius} 0 1 0 {radius} 0A{radius} {radius} 0 1 0-{radius} 0Z"


_BOW_TIE = "M-5-4.5L5 4.5V-4.5L-5 4.5Z"
_PUMP = (_circle(7.5), "M-3.7-6.4L7.5 0L-3.7 6.4Z")

SYMBOLS = {
    "well": PlanSymbol(Text("well"), _circle(8), _circle(3.5)),
    "source": PlanSymbol(Text("source"), "M-7-7H7V7H-7Z"),
    "tower": PlanSymbol(Text("water tower"), "M-7-9H7V-1H2.5L4 9H-4L-2.5-1H-7Z", "M-7-5H7V-1H-7Z"),
    "pump_station": PlanSymbol(Text("pump station"), "M-8-8H8V8H-8Z", "M-4-5L6 0L-4 5Z"),
    "facility": PlanSymbol(Text("facility"), "M0-9L9 0L0 9L-9 0Z"),
    "hydrant": PlanSymbol(Text("hydrant"), _circle(6), "M0-6A6 6 0 0 1 0 6Z"),
    "fire_reservoir": PlanSymbol(Text("fire reservoir"), "M-8-5H8V5H-8Z", "M-8 0H8V5H-8Z"),
    "pump": PlanSymbol(Text("pump unit"), *_PUMP),
    "valve": PlanSymbol(Text("valve"), _BOW_TIE),
    "control_valve": PlanSymbol(Text("control valve"), "M-7-6L7 6V-6L-7 6Z", "M0 0L7 6V-6Z"),
}


def symbols_at_nodes(project: Project) -> dict[str, str]:
    """Return the key of each node's symbol, by its id. Of several, the most important is shown."""
    keys = {node.id: "fire_reservoir" for node in project.nodes if node.fire_reservoir}
    keys |= {node.id: "hydrant" for node in project.nodes if node.hydrant}
    for facility in sorted(project.facilities, key=lambda each: each.kind == "tower"):
        keys[facility.node] = facility.kind if facility.kind in SYMBOLS else "facility"
    return keys | {s.node: "well" if s.kind == "well" else "source" for s in project.sources}
