"""Put a rule into words: «Якщо рівень у вузлі 2 < 1,5 м, то відкрити 9»."""

from collections.abc import Sequence

from app.common.i18n import Listing, Text, units
from app.model.links import ControlValve
from app.model.project import Project
from app.model.rules import Action, Condition, Quantity, Rule

_SUBJECTS: dict[Quantity, tuple[Text, Text | None]] = {
    "level": (Text("the level at node {id}"), units.METRE),
    "head": (Text("the head at node {id}"), units.METRE),
    "free_head": (Text("the free head at node {id}"), units.METRE),
    "demand": (Text("the draw at node {id}"), units.LITRE_A_SECOND),
    "fill_time": (Text("the time to fill the tower at node {id}"), units.HOUR),
    "drain_time": (Text("the time to empty the tower at node {id}"), units.HOUR),
    "flow": (Text("the flow in {id}"), units.LITRE_A_SECOND),
    "status": (Text("the state of {id}"), None),
    "setting": (Text("the setting of {id}"), None),
    "time": (Text("the time since the start"), units.HOUR),
    "clock": (Text("the time of day"), units.HOUR),
}
_STATES = {"open": Text("open"), "closed": Text("closed"), "active": Text("regulating")}
_SIGNS = {"<>": "≠", "<=": "≤", ">=": "≥"}
_SETTING_UNITS = {"FCV": units.LITRE_A_SECOND, "PCV": units.PERCENT}
_SETTING_UNITS |= dict.fromkeys(("PRV", "PSV", "PBV"), units.METRE)


def setting_unit(link: object) -> Text | None:
    """Return the unit of a link's setting. A pump's speed and a loss coefficient have none."""
    return _SETTING_UNITS.get(link.control) if isinstance(link, ControlValve) else None


def rule_in_words(rule: Rule, project: Project) -> Text:
    """Return a rule as one sentence."""
    links = {link.id: link for link in project.links}

    def done(actions: Sequence[Action]) -> Listing:
        return Listing(
            [_action(each, links.get(each.link)) for each in actions], limit=len(actions)
        )

    words: list[object] = []
    for condition in rule.conditions:
        join = [Text("or") if condition.join == "or" else Text("and")] if words else []
        words += [*join, _condition(condition, links.get(condition.link or ""))]
    tested = Listing(words, " ", limit=len(words))
    if not rule.else_actions:
        return Text("If {tested}, {done}.", tested=tested, done=done(rule.actions))
    return Text(
        "If {tested}, {done}; otherwise {otherwise}.",
        tested=tested,
        done=done(rule.actions),
        otherwise=done(rule.else_actions),
    )


def _condition(condition: Condition, link: object) -> Listing:
    subject, unit = _SUBJECTS[condition.quantity]
    if name := condition.node or condition.link:
        subject = Text(subject.template, id=name)
    elif condition.quantity == "demand":
        subject = Text("the whole draw")
    value = _STATES[condition.status] if condition.status else round(condition.value or 0.0, 3)
    unit = setting_unit(link) if condition.quantity == "setting" else unit
    return Listing(
        [subject, _SIGNS.get(condition.relation, condition.relation), value, *filter(None, [unit])],
        " ",
    )


def _action(action: Action, link: object) -> Text:
    is_pump = getattr(link, "kind", None) == "pump"
    if action.status == "closed" or (is_pump and action.setting == 0):
        return Text("stop {id}", id=action.link) if is_pump else Text("close {id}", id=action.link)
    if action.status == "active":
        return Text("let {id} regulate", id=action.link)
    if action.setting is None:
        return Text("start {id}", id=action.link) if is_pump else Text("open {id}", id=action.link)
    value = Listing([round(action.setting, 3), *filter(None, [setting_unit(link)])], " ")
    if is_pump:
        return Text("run {id} at a relative speed of {value}", id=action.link, value=value)
    return Text("set {id} to {value}", id=action.link, value=value)
