"""Define the rules that open, close and set links during a simulation, as in EPANET.

Values are in metres, l/s and hours. A tower's level is counted from its lowest usable level.
"""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from app.common.i18n import Text
from app.model.base import Flag, Id, Model, Named, Signed, broken_rule
from app.model.fields import Term

LinkStatus = Literal["open", "closed", "active"]
Relation = Literal["=", "<>", "<", "<=", ">", ">="]
Quantity = Literal[
    "level",
    "head",
    "free_head",
    "demand",
    "fill_time",
    "drain_time",
    "flow",
    "status",
    "setting",
    "time",
    "clock",
]

NODE_QUANTITIES = ("level", "head", "free_head", "demand", "fill_time", "drain_time")
LINK_QUANTITIES = ("flow", "status", "setting")
SYSTEM_QUANTITIES = ("demand", "time", "clock")


class Condition(Model):
    """A test of a node, of a link or, with neither, of the whole system.

    As in EPANET, "or" binds more tightly than "and".
    """

    join: Annotated[Literal["and", "or"], Term(Text("conjunction"))] = "and"
    node: Id | None = None
    link: Annotated[Id | None, Term(Text("link"))] = None
    quantity: Annotated[Quantity, Term(Text("quantity"))]
    relation: Annotated[Relation, Term(Text("relation"))]
    value: Annotated[Signed | None, Term(Text("value"))] = None
    status: Annotated[LinkStatus | None, Term(Text("state"))] = None

    @model_validator(mode="after")
    def _is_testable(self) -> Self:
        known = (
            NODE_QUANTITIES if self.node else LINK_QUANTITIES if self.link else SYSTEM_QUANTITIES
        )
        if (self.node and self.link) or self.quantity not in known:
            raise broken_rule(Text("the quantity does not suit the node or the link"))
        if (self.status if self.quantity == "status" else self.value) is None:
            raise broken_rule(Text("give a value, or a status for the quantity “status”"))
        return self


class Action(Model):
    """A change to a pipe, a pump or a valve. A pump's setting is its relative speed."""

    link: Id
    status: LinkStatus | None = None
    setting: Signed | None = None

    @model_validator(mode="after")
    def _does_one_thing(self) -> Self:
        if (self.status is None) == (self.setting is None):
            raise broken_rule(Text("give either a status or a setting"))
        return self


class Rule(Named):
    """Actions that are taken when the conditions hold, and others that are taken when they do not.

    One that `is_simple` is what EPANET calls a control: it has one condition and one action, and
    acts at the very moment of the condition. Others are checked once in each step of the rules.
    """

    conditions: Annotated[
        tuple[Condition, ...], Field(min_length=1, max_length=1000), Term(Text("condition"))
    ]
    actions: Annotated[
        tuple[Action, ...], Field(min_length=1, max_length=1000), Term(Text("action"))
    ]
    else_actions: Annotated[
        tuple[Action, ...], Field(max_length=1000), Term(Text("action otherwise"))
    ] = ()
    priority: Annotated[Signed, Term(Text("priority"))] = 0.0
    is_simple: Annotated[Flag, Term(Text("simple control"))] = False
    is_off: Annotated[Flag, Term(Text("switched off"))] = False

    @model_validator(mode="after")
    def _is_as_simple_as_it_says(self) -> Self:
        first = self.conditions[0]
        is_timed = first.quantity in ("time", "clock") and first.relation == "="
        is_by_head = first.quantity in ("level", "free_head") and first.relation in ("<", ">")
        is_single = len(self.conditions) == len(self.actions) == 1 and not self.else_actions
        if self.is_simple and not (is_single and (is_timed or is_by_head)):
            raise broken_rule(
                Text("a simple control has one action, and tests one time, level or free head")
            )
        return self

    @property
    def nodes(self) -> set[str]:
        """The ids of the nodes that the rule tests."""
        return {condition.node for condition in self.conditions if condition.node}

    @property
    def links(self) -> set[str]:
        """The ids of the pipes and links that the rule tests or acts on."""
        parts: tuple[Condition | Action, ...] = (
            *self.conditions,
            *self.actions,
            *self.else_actions,
        )
        return {part.link for part in parts if part.link}
