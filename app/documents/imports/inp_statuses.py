"""Decide how each link of an EPANET file starts, and which are closed for good."""

import re
from collections.abc import Iterable, Mapping, Sequence

from app.common.errors import InputError
from app.common.i18n import Text
from app.documents.imports.inp_elements import Elements
from app.documents.imports.inp_text import Words, keyword, split_known_id
from app.documents.tables.cells import not_one_of
from app.model.editing.document import Data

_STATUSES = ("OPEN", "CLOSED", "ACTIVE")


def read_status(elements: Elements, edges: Mapping[str, Data], words: Words) -> None:
    """Apply a row of [STATUS], which names one link or a range of them."""
    found = split_known_id(words, edges)
    if len(words) == 3 and not (found and len(found[1]) == 1):
        names, value = _in_range(edges, words[0], words[1]), words[2]
    elif found and found[1]:
        names, value = [found[0]], found[1][0]
    else:
        raise InputError(Text("The file declares no link “{id}”.", id=words[0]))
    status = keyword(value, _STATUSES)
    for edge in (edges[name] for name in names if not edges[name].get("one_way")):
        number = elements.figures.lenient([value], 0, elements.setting_unit(edge.get("control")))
        if status is None and number is None:
            raise InputError(not_one_of(value.upper(), _STATUSES))
        if edge.get("kind") == "pump":
            edge |= {"closed": status == "CLOSED" or number == 0, "speed": number or None}
        elif "kind" in edge and edge["control"] != "GPV":
            edge |= {"closed": status == "CLOSED", "held_open": status == "OPEN"}
            edge |= {} if number is None else {"setting": number}
        elif status:
            edge["closed"] = status == "CLOSED"


def _in_range(names: Iterable[str], first: str, last: str) -> list[str]:
    """Return the ids from one to another: by their leading numbers, or else alphabetically."""

    def number(name: str) -> int:
        digits = re.match("[0-9]{1,18}", name)
        return int(digits[0]) if digits else 0

    if number(first) and number(last):
        return [name for name in names if number(first) <= number(name) <= number(last)]
    return [name for name in names if first <= name <= last]


def mark_those_opened_later(
    edges: Mapping[str, Data], rules: Sequence[Data], patterns: Mapping[str, Sequence[float]]
) -> list[str]:
    """Turn `closed` into `starts_closed` where a rule or a pattern opens it. Return the ids."""
    opened = {
        action["link"]
        for action in _actions([rule for rule in rules if not rule.get("is_off")])
        if action.get("status") == "open"
        or action.get("setting")
        or ("setting" in action and "control" in edges[action["link"]])
    }
    names = [
        name
        for name, edge in edges.items()
        if edge.get("closed")
        and (name in opened or max(patterns.get(edge.get("speed_pattern") or "", [0])) > 0)
    ]
    for name in names:
        edges[name] |= {"closed": False, "starts_closed": True}
    return names


def recognise_isolating_valves(edges: Mapping[str, Data], rules: Sequence[Data]) -> None:
    """Turn each throttle valve (TCV) that never throttles into an isolating valve."""
    ruled = {action["link"] for action in _actions(rules)}
    throttled = {action["link"] for action in _actions(rules) if "setting" in action}
    for name, valve in edges.items():
        if valve.get("control") != "TCV" or valve["setting"] or name in throttled:
            continue
        # EPANET applies a throttle valve's minor loss only once it is told to be open.
        is_told = valve.get("held_open") or valve.get("closed") or valve.get("starts_closed")
        if is_told or not (valve["loss_coefficient"] and name in ruled):
            valve |= {"kind": "valve", "control": None, "setting": None, "held_open": None}
            valve["loss_coefficient"] *= bool(is_told)


def close_placeholders(
    elements: Elements, edges: Mapping[str, Data], fixed_heads: Iterable[str]
) -> None:
    """Close each pipe of next to no diameter whose ends other pipes supply, and unsize the rest.

    Design studies enter a pipe that may be laid later in this way, and EPANET passes it no water.
    """
    placeholders = set(elements.placeholders)
    neighbours: dict[str, list[str]] = {}
    for name, edge in edges.items() if placeholders else ():
        if name not in placeholders and not edge.get("closed"):
            neighbours.setdefault(edge["from"], []).append(edge["to"])
            neighbours.setdefault(edge["to"], []).append(edge["from"])
    supplied = set(waiting := list(fixed_heads))
    while waiting:
        further = set(neighbours.get(waiting.pop(), ())) - supplied
        supplied |= further
        waiting += further
    for name in elements.placeholders:
        what = Text("The diameters of these pipes, which are under 1 mm: {items}.")
        if {edges[name]["from"], edges[name]["to"]} <= supplied:
            edges[name] |= {"closed": True, "starts_closed": False}
            what = Text("These pipes are under 1 mm wide, and are taken as closed: {items}.")
        elements.omit(what, name)


def _actions(rules: Sequence[Data]) -> list[Data]:
    return [
        action for rule in rules for action in (*rule["actions"], *rule.get("else_actions", ()))
    ]
