"""Write rules as the rows of EPANET's [CONTROLS] and [RULES]."""

from collections.abc import Sequence

from app.calculation.epanet.network import AnyLink, Junction, Network, Tank, ValveLink
from app.calculation.epanet.units import Units
from app.common.i18n.units import SECONDS_AN_HOUR
from app.common.lazy import cached_property
from app.model.rules import Action, Condition, Quantity, Rule

KEYWORDS: dict[Quantity, str] = {
    "level": "LEVEL",
    "head": "HEAD",
    "free_head": "PRESSURE",
    "demand": "DEMAND",
    "fill_time": "FILLTIME",
    "drain_time": "DRAINTIME",
    "flow": "FLOW",
    "status": "STATUS",
    "setting": "SETTING",
    "time": "TIME",
    "clock": "CLOCKTIME",
}


def clock(hours: float) -> str:
    """Write a time as EPANET reads it.

    >>> clock(25.5), clock(1 / 3600)
    ('25:30:00', '0:00:01')
    """
    minutes, seconds = divmod(round(hours * SECONDS_AN_HOUR), 60)
    return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"


def _moment(hours: float) -> str:
    """Write a rule's time. EPANET cuts it to whole seconds, so it must not fall a hair short."""
    seconds = round(max(hours, 0) * SECONDS_AN_HOUR)
    return clock(max(hours, 0)) if seconds % 900 == 0 else f"{(seconds + 0.25) / 3600:.6f}"


class RuleWriter:
    """A writer of one network's rules, in the ids and units of its file."""

    def __init__(
        self, network: Network, node_ids: Sequence[str], link_ids: Sequence[str], units: Units
    ) -> None:
        self._network, self._node_ids, self._link_ids = network, node_ids, link_ids
        self._units = units
        self._pressure_m = units.pressure_m(network.settings.specific_gravity)

    @cached_property
    def _nodes(self) -> dict[str | None, int]:
        return {node.name: index for index, node in enumerate(self._network.nodes)}

    @cached_property
    def _links(self) -> dict[str | None, int]:
        return {link.name: index for index, link in enumerate(self._network.links)}

    def setting_unit(self, link: AnyLink) -> float:
        """Return the metres or l/s in one of the file's units of a link's setting."""
        control = link.control if isinstance(link, ValveLink) else None
        if control in ("PRV", "PSV", "PBV"):
            return self._pressure_m
        return self._units.flow_l_s if control == "FCV" else 1.0

    def write(self, rule: Rule, rule_id: str) -> tuple[str, list[str]]:
        """Return a rule's section and its rows. One that is switched off becomes a comment."""
        if rule.is_simple and rule.actions[0].status != "active":
            section, rows = "CONTROLS", [self._control(rule.conditions[0], rule.actions[0])]
        else:
            section, rows = "RULES", [f"RULE {rule_id}"]
            for number, condition in enumerate(rule.conditions):
                rows.append(f"{condition.join.upper() if number else 'IF'} {self._test(condition)}")
            for word, actions in (("THEN", rule.actions), ("ELSE", rule.else_actions)):
                for number, action in enumerate(actions):
                    link, value = self._change(action)
                    quantity = "STATUS" if action.status else "SETTING"
                    rows.append(f"{'AND' if number else word} LINK {link} {quantity} IS {value}")
            rows += [f"PRIORITY {rule.priority:.10g}"] if rule.priority else []
        return section, [f"; {row}" for row in rows] if rule.is_off else rows

    def _control(self, condition: Condition, action: Action) -> str:
        start = "LINK {} {}".format(*self._change(action))
        if condition.node is None:
            return f"{start} AT {KEYWORDS[condition.quantity]} {_moment(condition.value or 0)}"
        node = self._nodes[condition.node]
        is_junction = isinstance(self._network.nodes[node], Junction)
        value = self._value(condition) / (self._pressure_m if is_junction else self._units.length_m)
        relation = "BELOW" if condition.relation == "<" else "ABOVE"
        return f"{start} IF NODE {self._node_ids[node]} {relation} {value:.10g}"

    def _change(self, action: Action) -> tuple[str, str]:
        """Return the id of an action's link, and the status or setting that it gets."""
        link = self._links[action.link]
        if action.status:
            return self._link_ids[link], action.status.upper()
        setting = (action.setting or 0.0) / self.setting_unit(self._network.links[link])
        return self._link_ids[link], f"{setting:.10g}"

    def _test(self, condition: Condition) -> str:
        subject, unit = "SYSTEM", 1.0
        if condition.node:
            subject = f"NODE {self._node_ids[self._nodes[condition.node]]}"
        elif condition.link:
            link = self._links[condition.link]
            subject, unit = (
                f"LINK {self._link_ids[link]}",
                self.setting_unit(self._network.links[link]),
            )
        start = f"{subject} {KEYWORDS[condition.quantity]} {condition.relation}"
        match condition.quantity:
            case "status":
                return f"{start} {str(condition.status).upper()}"
            case "time" | "clock":
                return f"{start} {_moment(condition.value or 0)}"
            case "level" | "head":
                unit = self._units.length_m
            case "free_head":
                unit = self._pressure_m
            case "demand" | "flow":
                unit = self._units.flow_l_s
        return f"{start} {self._value(condition) / unit:.10g}"

    def _value(self, condition: Condition) -> float:
        """Return a condition's value, with a tank's level counted from its bottom."""
        node = self._network.nodes[self._nodes[condition.node]] if condition.node else None
        if isinstance(node, Tank) and condition.quantity == "level":
            return (condition.value or 0.0) + node.lowest_m - node.bottom_m
        return condition.value or 0.0
