"""Put failure data into a project, and move estimates to their unfavourable end."""

from collections.abc import Callable, Iterator
from typing import Any, Literal, TypeVar

from app.common.i18n import Text
from app.model.equipment import Element
from app.model.glossary import FIELDS, element_name
from app.model.links import Pump
from app.model.materials import Material
from app.model.project import (
    STRUCTURE_SECTIONS,
    Assumption,
    GivenSource,
    Project,
    PumpStation,
    Supplier,
)
from app.model.published import WELL, equipment_of, figures_of, valve_of
from app.model.station import EquipmentKind, Station

Target = Literal["valve", "well", EquipmentKind]
Figures = TypeVar("Figures", Element, Material)

NOT_APPLICABLE = Text("The project has no equipment of that kind.")

_ASSUMPTION_OF_TARGET: dict[Target, Assumption] = {
    "valve": "valves",
    "pump": "pumps",
    "well": "sources",
}


def with_material(project: Project, name: str, figures: Material) -> Project:
    """Return the project with a material added or updated.

    An existing material takes only the failure data, and keeps its sizes and roughness.
    """
    if old := project.materials.get(name):
        fields = ("failure_rate_per_km_h", "failure_law", "repair_h", "evidence")
        figures = old.model_copy(update={field: getattr(figures, field) for field in fields})
    return project.model_copy(update={"materials": project.materials | {name: figures}})


def is_applicable(project: Project, target: Target) -> bool:
    """Whether the project has equipment of this kind. Valves always count as present."""
    if target == "valve":
        return True
    if target == "well":
        return any(not isinstance(source, PumpStation) for source in project.sources)
    has_pumps = target == "pump" and any(isinstance(link, Pump) for link in project.links)
    return has_pumps or any(_stations(project))


def with_equipment(
    project: Project, target: Target, change: Callable[[Element], Element]
) -> Project:
    """Return the project with `change` applied to all equipment of one kind.

    That kind's failure data no longer count as assumed. A well made of parts becomes a source with
    given figures.
    """
    update: dict[str, Any] = {
        "assumed": tuple(a for a in project.assumed if a != _ASSUMPTION_OF_TARGET.get(target))
    }
    if target == "valve":
        update["valve"] = change(valve_of(project))
    elif target == "well":
        update["sources"] = tuple(
            source
            if isinstance(source, PumpStation)
            else as_given(source, change(source if isinstance(source, Element) else WELL))
            for source in project.sources
        )
    else:
        for section in STRUCTURE_SECTIONS:
            update[section] = tuple(
                _equipped(each, {target: change(equipment_of(each)[target])})
                if isinstance(each, Station)
                else each
                for each in getattr(project, section)
            )
    if target == "pump":
        update["links"] = tuple(
            link.model_copy(update=dict(change(figures_of(link, project))))
            if isinstance(link, Pump)
            else link
            for link in project.links
        )
    return project.model_copy(update=update)


def as_given(source: Supplier, figures: Element) -> GivenSource:
    """Return a source with these failure data in place of its own parts, scheme or figures."""
    kept = {field: getattr(source, field) for field in Supplier.model_fields}
    own = {field: getattr(figures, field) for field in Element.model_fields}
    return GivenSource(kind="given", **kept, **own)


def _equipped(station: Station, changes: dict[Any, Element]) -> Station:
    return station.model_copy(update={"equipment": station.equipment | changes})


def _stations(project: Project) -> Iterator[Any]:
    for section in STRUCTURE_SECTIONS:
        yield from (each for each in getattr(project, section) if isinstance(each, Station))


def estimated(project: Project) -> Iterator[tuple[Text, Element | Material]]:
    """Yield, with its name, each material or element whose rate is still a log's estimate."""
    named: list[tuple[Text, Element | Material]] = [
        *((element_name("materials", name), own) for name, own in project.materials.items()),
        (FIELDS["valve"].name, valve_of(project)),
        *((element_name("sources", s.id), s) for s in project.sources if isinstance(s, Element)),
        *((FIELDS[k].name, own) for s in _stations(project) for k, own in s.equipment.items()),
        *(
            (FIELDS["pump"].name, figures_of(k, project))
            for k in project.links
            if isinstance(k, Pump)
        ),
    ]
    yield from {(name, own.estimate): (name, own) for name, own in named if own.estimate}.values()


def at_worst(project: Project, max_mttr_h: float | None = None) -> Project:
    """Return the project with every estimate at the unfavourable end of its interval.

    By default that is the top, which gives the lowest T. Given the norm's `max_mttr_h`, it is the
    worst for T_B instead: a mean that is weighted by rates is longest when what is repaired within
    the limit fails least.
    """

    def moved(figures: Figures) -> Figures:
        if (evidence := figures.estimate) is None:
            return figures
        is_estimated = evidence.repair_high_h and evidence.repair_h == figures.repair_h
        repair_h = (
            evidence.repair_high_h if is_estimated and evidence.repair_high_h else figures.repair_h
        )
        rate = evidence.low if max_mttr_h and repair_h <= max_mttr_h else evidence.high
        return figures.with_rate(rate).model_copy(update={"repair_h": repair_h})

    def structure(each: Any) -> Any:
        if isinstance(each, Station):
            return _equipped(each, {kind: moved(own) for kind, own in each.equipment.items()})
        return moved(each) if isinstance(each, Element) else each

    update: dict[str, Any] = {
        "materials": {name: moved(own) for name, own in project.materials.items()},
        "valve": moved(valve_of(project)),
        "links": tuple(
            link.model_copy(update=dict(moved(figures_of(link, project)))) for link in project.links
        ),
        **{
            section: tuple(map(structure, getattr(project, section)))
            for section in STRUCTURE_SECTIONS
        },
    }
    return project.model_copy(update=update)
