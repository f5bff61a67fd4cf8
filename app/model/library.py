"""Define an entry of a library of elements, and the published entries that every library has."""

import itertools
from typing import Any, Literal, Self

from pydantic import ConfigDict, model_validator

from app.common.errors import InputError
from app.common.i18n import Language, Text
from app.model import published
from app.model.base import Id, Model, Name, Note, broken_rule
from app.model.equipment import Element
from app.model.failure_data import (
    NOT_APPLICABLE,
    Target,
    is_applicable,
    with_equipment,
    with_material,
)
from app.model.glossary import FIELDS
from app.model.materials import Material
from app.model.project import Project
from app.model.pumping import Curve, with_nominal_curve

EntryKind = Literal["material", Target]

KIND_NAMES: dict[EntryKind, Text] = {
    "material": Text("pipe material"),
    "valve": FIELDS["valve"].name,
    "well": Text("well"),
    **{kind: FIELDS[kind].name for kind in published.STATION_EQUIPMENT},
}


class Entry(Model):
    """An entry of a library. It has `material` or `element`, whichever its kind needs."""

    model_config = ConfigDict(defer_build=False)

    name: Id
    kind: EntryKind
    material: Material | None = None
    element: Element | None = None
    source: Note | None = None

    @model_validator(mode="after")
    def _has_its_figures(self) -> Self:
        if (bool(self.material), bool(self.element)) != (
            self.kind == "material",
            self.kind != "material",
        ):
            raise broken_rule(Text("give “material” for a material, and otherwise “element”"))
        return self

    @property
    def figures(self) -> Material | Element:
        """The entry's failure data: its material or its element."""
        found = self.material or self.element
        assert found
        return found

    def copied_into(self, project: Project) -> Project:
        """Return the project with this entry's failure data applied.

        The project gets a copy, so a later change in the library does not change its results.
        """
        if isinstance(figures := self.figures, Material):
            return with_material(project, self.name, figures)
        assert self.kind != "material"
        if not is_applicable(project, self.kind):
            raise InputError(NOT_APPLICABLE)
        return with_equipment(project, self.kind, lambda _: figures)


class LibraryPump(Model):
    """A pump of a library: its name, and its curve as pairs of l/s and m.

    A name such as «ЕЦВ 6-10-110» needs no curve, since it gives one point.
    """

    model_config = ConfigDict(defer_build=False)

    name: Name
    curve: Curve = ()
    source: Note | None = None

    @model_validator(mode="before")
    @classmethod
    def _curve_from_the_name(cls, data: Any) -> Any:
        return with_nominal_curve(data, "name")

    @model_validator(mode="after")
    def _has_a_falling_curve(self) -> Self:
        pairs = itertools.pairwise(self.curve)
        is_falling = all(b[0] > a[0] and b[1] < a[1] for a, b in pairs)
        if not (self.curve and is_falling and self.curve[-1][0] and self.curve[0][1]):
            raise broken_rule(
                Text(
                    "give a curve whose head falls as the flow grows, or a name such as «ЕЦВ"
                    " 6-10-110»"
                )
            )
        return self


def published_entries(language: Language) -> dict[str, Entry]:
    """Return the published materials and equipment as library entries in a language, by key."""
    write = language.plain
    entries = {
        key: Entry(
            name=write(known.name),
            kind="material",
            material=known.material,
            source=write(known.source),
        )
        for key, known in published.MATERIALS.items()
    }
    equipment: list[tuple[Target, Element, Text]] = [
        ("valve", published.NETWORK_VALVE, published.NETWORK_VALVE_SOURCE),
        ("well", published.WELL, published.WELL_SOURCE),
        *(
            (kind, own, published.STATION_EQUIPMENT_SOURCE)
            for kind, own in published.STATION_EQUIPMENT.items()
        ),
    ]
    for kind, element, source in equipment:
        name = write(KIND_NAMES[kind]).capitalize()
        entries[kind] = Entry(name=name, kind=kind, element=element, source=write(source))
    return entries
