"""Check that data make a valid project. An unfinished one is valid: it can be saved and opened."""

from collections.abc import Iterator
from typing import Any

from pydantic import ValidationError

from app.common.errors import InputError, Location, Problem
from app.common.i18n import Text
from app.model import scheme_catalogue
from app.model.base import MAX_DIAMETER_MM, MIN_DIAMETER_MM
from app.model.consumers import Consumer
from app.model.cooling import CoolingPipe
from app.model.field_errors import explain_all, problem_at
from app.model.glossary import SECTIONS, child
from app.model.materials import MAX_C, MAX_ROUGHNESS_MM, MIN_C, WALL_TOO_THICK
from app.model.project import FORMAT, STRUCTURE_SECTIONS, AtNode, Project
from app.model.station import Station

MAX_PROBLEMS = 20
PATTERN_FIELDS = {"nodes": "demand_pattern", "sources": "head_pattern", "links": "speed_pattern"}

_REAL_RANGES = (
    ("pipes", "hazen_williams_c", MIN_C, MAX_C),
    ("pipes", "roughness_mm", 0, MAX_ROUGHNESS_MM),
    ("links", "diameter_mm", MIN_DIAMETER_MM, MAX_DIAMETER_MM),
)

_Fault = tuple[Location, Text]


def parse_project(data: Any) -> Project:
    """Make a project from JSON data, or raise `InputError` with what is wrong in it."""
    project = parse_without_cross_checks(data)
    checks = (
        _duplicates,
        _end_faults,
        _pipe_faults,
        _absurd_figures,
        _pattern_faults,
        _structure_faults,
        _circuit_faults,
    )
    faults = [fault for check in checks for fault in check(project)]
    if faults:
        raise InputError(*(problem_at(*fault, data) for fault in faults[:MAX_PROBLEMS]))
    return project


def parse_without_cross_checks(data: Any) -> Project:
    """Make a project from JSON data without the checks across elements that `parse_project` adds.

    Its elements may therefore refer to others that are still to come.
    """
    version = child(data, "format")
    if isinstance(version, int) and version > FORMAT:
        message = Text(
            "The file has format {version}, and this Vodohin reads format {known}."
            " Upgrade Vodohin to open it.",
            version=version,
            known=FORMAT,
        )
        raise InputError(Problem(message, ("format",)))
    try:
        return Project.model_validate(data)
    except ValidationError as error:
        found = error.errors(include_url=False)[: 2 * MAX_PROBLEMS]
        raise InputError(*explain_all(found, data)[:MAX_PROBLEMS]) from None


def _duplicates(project: Project) -> Iterator[_Fault]:
    edge_ids: set[str] = set()  # a valve table names pipes and links alike
    for section in SECTIONS:
        if section == "materials":
            continue  # keyed by id, so unique already
        seen = edge_ids if section in ("pipes", "links") else set()
        for index, element in enumerate(getattr(project, section)):
            if element.id in seen:
                yield (section, index, "id"), DUPLICATE
            seen.add(element.id)


def _end_faults(project: Project) -> Iterator[_Fault]:
    nodes = {node.id for node in project.nodes}
    for index, edge in enumerate(project.edges):
        for key, node in (("from", edge.start), ("to", edge.end)):
            if node not in nodes:
                yield (*project.location_of_edge(index), key), _unknown_node(node)
        if edge.start == edge.end:
            yield (*project.location_of_edge(index), "to"), SAME_NODE


def _pipe_faults(project: Project) -> Iterator[_Fault]:
    for index, pipe in enumerate(project.pipes):
        if pipe.material not in project.materials:
            yield ("pipes", index, "material"), _unknown_material(pipe.material)
        if pipe.wall_mm and pipe.diameter_mm and 2 * pipe.wall_mm >= pipe.diameter_mm:
            yield ("pipes", index, "wall_mm"), WALL_TOO_THICK


def _absurd_figures(project: Project) -> Iterator[_Fault]:
    """Refuse an impossible roughness or valve size, which only EPANET's files may keep."""
    for section, field, low, high in () if project.simulation.as_in_epanet else _REAL_RANGES:
        for index, edge in enumerate(getattr(project, section)):
            if (value := getattr(edge, field, None)) is not None and not low <= value <= high:
                yield (
                    (section, index, field),
                    Text("must be from {low} to {high}", low=low, high=high),
                )


def _pattern_faults(project: Project) -> Iterator[_Fault]:
    used: list[tuple[Location, str | None]] = [
        (("nodes", index, "demands", number, "pattern"), draw.pattern)
        for index, node in enumerate(project.nodes)
        for number, draw in enumerate(node.demands)
    ]
    for section, field in PATTERN_FIELDS.items():
        for index, element in enumerate(getattr(project, section)):
            if name := getattr(element, field, None):
                used.append(((section, index, field), name))
    known = {None, *(pattern.id for pattern in project.patterns)}
    for location, name in used:
        if name not in known:
            yield location, Text("there is no pattern “{id}”; add it or choose another", id=name)


def _structure_faults(project: Project) -> Iterator[_Fault]:
    nodes = {node.id for node in project.nodes}
    for section in (*STRUCTURE_SECTIONS, "consumers"):
        for index, element in enumerate(getattr(project, section)):
            if isinstance(element, AtNode | Consumer) and element.node not in nodes:
                yield (section, index, "node"), _unknown_node(element.node)
            if isinstance(element, Station) and (
                fault := scheme_catalogue.fault_of(element.scheme)
            ):
                yield (section, index, "scheme"), fault
            if isinstance(element, CoolingPipe) and element.material not in project.materials:
                yield (section, index, "material"), _unknown_material(element.material)


def _circuit_faults(project: Project) -> Iterator[_Fault]:
    elements = {element.id: element for element in project.cooling_elements}
    for index, circuit in enumerate(project.circuits):
        for position, name in enumerate(circuit.elements):
            location = ("circuits", index, "elements", position)
            if name not in elements:
                yield (
                    location,
                    Text("there is no element “{id}”; add it or choose another", id=name),
                )
            elif name in circuit.elements[:position] and elements[name].kind != "valve":
                yield location, Text("“{id}” is listed twice, which only a valve may be", id=name)


def _unknown_material(material: str) -> Text:
    return Text("there is no material “{id}”; add it or choose another", id=material)


def _unknown_node(node: str) -> Text:
    return Text("there is no node “{id}”; add it or choose another", id=node)


DUPLICATE = Text("duplicate id; give each element its own")
SAME_NODE = Text("must differ from the start node")
