"""Define a pump station: its equipment, and the scheme that says which failures stop it."""

from typing import Annotated, Final, Literal, Self

from pydantic import Discriminator, Field, Tag, model_validator

from app.common.i18n import Text
from app.model.base import Count, Model, Name, broken_rule
from app.model.equipment import Element
from app.model.fields import Term

EquipmentKind = Literal[
    "suction_header_valve",
    "suction_valve",
    "pump",
    "check_valve",
    "discharge_valve",
    "discharge_header_valve",
]

EQUIPMENT_TERMS: dict[EquipmentKind, Term] = {
    "pump": Term(Text("pump unit")),
    "check_valve": Term(Text("check valve")),
    "suction_valve": Term(Text("valve on a suction line")),
    "discharge_valve": Term(Text("valve on a discharge line")),
    "suction_header_valve": Term(Text("valve on the suction header")),
    "discharge_header_valve": Term(Text("valve on the discharge header")),
}

ALONE: Final = "alone"

BlockNumber = Annotated[int, Field(strict=True, ge=1)]
CutSet = Annotated[tuple[BlockNumber, ...], Field(min_length=1, max_length=2)]


class Block(Model):
    """Equipment in series (укрупнений елемент), and when its failure stops the station.

    `stops` is "alone", or terms that each list one or two other blocks by number from 1. The
    station then stops if this block fails while all of a term's blocks are under repair.
    """

    equipment: Annotated[dict[EquipmentKind, Count], Term(Text("equipment"))]
    stops: Annotated[
        Annotated[Literal["alone"], Tag("word")]
        | Annotated[tuple[CutSet, ...], Field(max_length=100), Tag("terms")],
        Discriminator(lambda value: "word" if isinstance(value, str) else "terms"),
        Term(Text("stops the station")),
    ] = ()

    @property
    def terms(self) -> tuple[CutSet, ...]:
        """The sets of other blocks with which this one stops the station; empty for "alone"."""
        return () if self.stops == ALONE else self.stops

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        if not any(self.equipment.values()):
            raise broken_rule(Text("a block needs at least one piece of equipment"))
        if len({frozenset(term) for term in self.terms}) < len(self.terms):
            raise broken_rule(Text("the same term is listed twice"))
        return self


class Scheme(Model):
    name: Name | None = None
    blocks: Annotated[tuple[Block, ...], Field(min_length=1, max_length=40), Term(Text("block"))]

    @property
    def valve_count(self) -> int:
        """The number of valves on lines and headers. Check valves are not counted."""
        pieces = (item for block in self.blocks for item in block.equipment.items())
        return sum(count for kind, count in pieces if kind not in ("pump", "check_valve"))

    @model_validator(mode="after")
    def _terms_name_other_blocks(self) -> Self:
        for number, block in enumerate(self.blocks, 1):
            for term in block.terms:
                if max(term) > len(self.blocks):
                    raise broken_rule(
                        Text(
                            "block {number} refers to block {other}, which does not exist",
                            number=number,
                            other=max(term),
                        )
                    )
                if number in term or len(set(term)) < len(term):
                    raise broken_rule(
                        Text("a term of block {number} must name other blocks", number=number)
                    )
        if not any(block.stops for block in self.blocks):
            raise broken_rule(Text("at least one block must be able to stop the station"))
        return self


class Station(Model):
    """A pump station, whose scheme is a number in the catalogue or the user's own.

    Equipment that is left out has the figures of the textbook's table 3.4.
    """

    scheme: Annotated[
        Annotated[int, Field(strict=True), Tag("catalogued")] | Annotated[Scheme, Tag("own")],
        Discriminator(lambda value: "own" if isinstance(value, dict | Scheme) else "catalogued"),
        Term(Text("scheme")),
    ]
    equipment: dict[EquipmentKind, Element] = Field(default={})
