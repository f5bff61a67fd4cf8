"""Read the controls and rules of an EPANET file. A faulty one is left out, and listed."""

from collections.abc import Iterator, Mapping, Sequence

from app.common.errors import InputError
from app.common.i18n import Text
from app.common.i18n.units import HOURS_A_DAY, SECONDS_AN_HOUR
from app.documents.imports.inp_elements import Elements
from app.documents.imports.inp_text import Entry, InpText, Words, keyword
from app.documents.tables.row_editors import checked
from app.model.editing.document import Data
from app.model.reshaping import free_id
from app.model.rules import Rule

_QUANTITIES = {
    **{"DEMAND": "demand", "HEAD": "head", "GRADE": "head", "LEVEL": "level"},
    **{"PRESSURE": "free_head", "FLOW": "flow", "STATUS": "status", "SETTING": "setting"},
    **{"TIME": "time", "CLOCKTIME": "clock", "FILLTIME": "fill_time", "DRAINTIME": "drain_time"},
}
_RELATIONS = {"IS": "=", "NOT": "<>", "BELOW": "<", "ABOVE": ">"}
_RELATIONS |= {sign: sign for sign in ("=", "<>", "<=", ">=", "<", ">")}
_STATUSES = ("OPEN", "CLOSED", "ACTIVE")
_NODE_WORDS = ("NODE", "JUNC", "RESER", "TANK")
_LEFT_OUT = Text("Controls and rules that are faulty, or name nothing declared, in rows {items}.")


class _FaultyError(Exception):
    """The signal that a control or a rule cannot be read."""


class RuleReader:
    """A reader of the rules for a file's nodes and links, which are given as data by id."""

    def __init__(
        self, elements: Elements, nodes: Mapping[str, Data], edges: Mapping[str, Data]
    ) -> None:
        self._elements, self._figures = elements, elements.figures
        self._nodes, self._edges = nodes, edges

    def read(self, text: InpText) -> list[Data]:
        """Return the controls, and then the rules, as the project's data."""
        rules: dict[str, Data] = {}
        controls = [(self._control, [entry]) for entry in text.sections["CONTROLS"]]
        blocks = [(self._rule, entries) for entries in _blocks(text.sections["RULES"])]
        for read, entries in (*controls, *blocks):
            try:
                rule = read(entries)
                rule["id"] = free_id(rule.get("id") or f"control-{len(rules) + 1}", rules)
                rules[rule["id"]] = checked(Rule, rule)
            except (_FaultyError, InputError, IndexError):
                self._figures.omit(_LEFT_OUT, entries[0].number)
        return list(rules.values())

    def _control(self, entries: Sequence[Entry]) -> Data:
        words = entries[0].words
        is_off = bool(keyword(words[-1], ["DISABLED"]))
        words = words[:-1] if is_off else words
        if timed := keyword(words[4], ("TIME", "CLOCKTIME")):
            condition = {"quantity": _QUANTITIES[timed], "relation": "="}
            hours = self._hours(words[5:])
            condition |= {"value": hours % HOURS_A_DAY if timed == "CLOCKTIME" else hours}  # type: ignore[dict-item]
        else:
            is_junction = words[5] not in self._elements.towers | self._elements.sources
            quantity = "free_head" if is_junction else "level"
            condition = self._of_node(words[5], quantity, words[6:])
        action = self._action(words[1], words[2])
        return {"conditions": [condition], "actions": [action], "is_simple": True, "is_off": is_off}

    def _rule(self, entries: Sequence[Entry]) -> Data:
        if not keyword(entries[0].words[0], ["RULE"]):
            raise _FaultyError
        rule: Data = {"id": " ".join(entries[0].words[1:])[:72]}
        part = "conditions"
        for words in (entry.words for entry in entries[1:]):
            word = keyword(words[0], ("IF", "AND", "OR", "THEN", "ELSE", "PRIO", "DISABLED"))
            part = {"THEN": "actions", "ELSE": "else_actions"}.get(word or "", part)
            if word == "PRIO":
                rule["priority"] = self._number(words[1])
            elif word == "DISABLED":
                rule["is_off"] = True
            elif word and part == "conditions":
                join = {"join": "or"} if word == "OR" else {}
                rule.setdefault(part, []).append(self._condition(words[1:]) | join)
            elif word in ("THEN", "ELSE", "AND"):
                rule.setdefault(part, []).append(self._action(words[2], words[5]))
            else:
                raise _FaultyError
        return rule

    def _condition(self, words: Words) -> Data:
        if keyword(words[0], ["SYSTEM"]):
            quantity = _known(words[1], _QUANTITIES)
            flow_l_s = self._figures.units.flow_l_s
            value = (
                self._number(words[3], flow_l_s) if quantity == "demand" else self._hours(words[3:])
            )
            return {"quantity": quantity, "relation": _known(words[2], _RELATIONS), "value": value}
        name, quantity = words[1], _known(words[2], _QUANTITIES)
        if keyword(words[0], _NODE_WORDS):
            return self._of_node(name, quantity, words[3:])
        condition = {"link": name, "quantity": quantity, "relation": _known(words[3], _RELATIONS)}
        change = self._action(name, words[4])
        if "status" in change:
            return condition | {"quantity": "status", "status": change["status"]}
        flow_l_s = self._number(words[4], self._figures.units.flow_l_s)
        return condition | {"value": flow_l_s if quantity == "flow" else change["setting"]}

    def _of_node(self, name: str, quantity: str, words: Words) -> Data:
        """Return a condition on a node, from the words of its relation and its value."""
        if name not in self._nodes:
            raise _FaultyError
        units = self._figures.units
        factors = {"level": units.length_m, "head": units.length_m, "demand": units.flow_l_s}
        value = self._number(
            words[1], (factors | {"free_head": self._figures.pressure_m}).get(quantity, 1)
        )
        if quantity == "level":
            value = round(value - self._elements.min_levels_m.get(name, 0.0), 10)
        relation = _known(words[0], _RELATIONS)
        return {"node": name, "quantity": quantity, "relation": relation, "value": value}

    def _action(self, name: str, value: str) -> Data:
        if name not in self._edges:
            raise _FaultyError
        if status := keyword(value, _STATUSES):
            return {"link": name, "status": status.lower()}
        unit = self._elements.setting_unit(self._edges[name].get("control"))
        return {"link": name, "setting": self._number(value, unit)}

    def _number(self, word: str, factor: float = 1.0) -> float:
        if (number := self._figures.lenient([word], 0, factor)) is None:
            raise _FaultyError
        return number

    def _hours(self, words: Words) -> float:
        """Return a time in hours, cut to whole seconds as EPANET cuts it."""
        if (hours := self._figures.hours(words)) is None:
            raise _FaultyError
        return int(hours * SECONDS_AN_HOUR) / SECONDS_AN_HOUR


def _known(word: str, meanings: Mapping[str, str]) -> str:
    if not (found := keyword(word, meanings)):
        raise _FaultyError
    return meanings[found]


def _blocks(entries: Sequence[Entry]) -> Iterator[Sequence[Entry]]:
    """Yield the rows of each rule."""
    starts = [n for n, entry in enumerate(entries) if not n or keyword(entry.words[0], ["RULE"])]
    for start, end in zip(starts, [*starts[1:], len(entries)], strict=False):
        yield entries[start:end]
