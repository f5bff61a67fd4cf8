"""Put a well, a tower, a pump, a hydrant or a control valve on the plan with one click."""

from typing import Literal

from app.common.errors import InputError
from app.common.i18n import Language, Text
from app.model.editing import drawing, operations, starters
from app.model.editing.document import SETTINGS, Key
from app.model.editing.draft import Draft
from app.model.editing.drawing import Aim
from app.model.reshaping import next_number

AtNode = Literal["well", "tower", "pump_station", "hydrant"]
InLine = Literal["pump", "valve", "control_valve"]

_LINK_LENGTH_M = 1.0


def place_at_node(draft: Draft, aim: Aim, kind: AtNode | None, language: Language) -> None:
    """Find or add the node at a click, and give it something with its starting figures.

    A second click takes a hydrant away. Anything else stays, since it may hold typed figures.
    """
    node = drawing.node_at(draft, aim)
    sources, facilities = (
        [each["kind"] for _, each in draft.section(section) if each["node"] == node]
        for section in ("sources", "facilities")
    )
    if kind == "hydrant":
        _toggle_hydrant(draft, draft.key_of("nodes", node))
    elif kind == "well" and not sources:
        starters.add_source(draft, kind, node, language)
    elif kind in ("tower", "pump_station") and kind not in facilities:
        starters.add_facility(draft, kind, node, {}, language)


def _toggle_hydrant(draft: Draft, key: Key) -> None:
    is_wanted = not draft.get(key)["hydrant"]
    operations.set_field(draft, key, ("hydrant",), is_wanted)
    if is_wanted and not draft.get(SETTINGS).get("fire"):
        operations.set_field(draft, SETTINGS, ("fire",), {"supply": "hydrants"})


def place_in_line(draft: Draft, aim: Aim, kind: InLine, language: Language) -> None:
    """Put a pump or a valve in place of a metre of the pipe that was clicked.

    It points from the pipe's start to its end.
    """
    if (on_pipe := drawing.nearest_pipe(draft, aim)) is None:
        raise InputError(Text("Click the pipe in which it is to stand."))
    key, share = on_pipe
    length_m = draft.get(key)["length_m"]
    gap_m = min(_LINK_LENGTH_M, length_m / 4)
    inlet = str(next_number(draft.ids("nodes")))
    drawing.split_pipe(
        draft, key, round(min(max(share * length_m, gap_m), length_m - 2 * gap_m), 3)
    )
    outlet = str(next_number(draft.ids("nodes")))
    drawing.split_pipe(draft, _pipe_from(draft, inlet), gap_m)
    draft.put(_pipe_from(draft, inlet), None)
    starters.add_link(draft, kind, inlet, outlet, language)


def reverse_link(draft: Draft, key: Key) -> None:
    """Turn a pump or a valve round. The isolating valves beside it stay where they are."""
    link = draft.get(key)
    valves = sorted("to" if end == "from" else "from" for end in link["valves"])
    draft.put(key, link | {"from": link["to"], "to": link["from"], "valves": valves})


def _pipe_from(draft: Draft, node: str) -> Key:
    return next(key for key, pipe in draft.section("pipes") if pipe["from"] == node)
