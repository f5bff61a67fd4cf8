"""What makes data a valid project. An unfinished one is valid: it can be saved and opened."""

from collections.abc import Iterator
from typing import Any

from pydantic import ValidationError

from app.errors import InputError, Location, Problem
from app.i18n import Text
from app.model import catalogue
from app.model.field_errors import explain_all, problem_at
from app.model.glossary import SECTIONS, child
from app.model.project import FORMAT, Project
from app.model.station import Station

MOST_PROBLEMS = 20

_Fault = tuple[Location, Text]


def parse_project(data: Any) -> Project:
    """Make a project from JSON data, or raise `InputError` with what is wrong in it."""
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
        project = Project.model_validate(data)
    except ValidationError as error:
        found = error.errors(include_url=False)[: 2 * MOST_PROBLEMS]
        raise InputError(*explain_all(found, data)[:MOST_PROBLEMS]) from None
    faults = [*_duplicates(project), *_pipe_faults(project), *_structure_faults(project)]
    if faults:
        raise InputError(*(problem_at(*fault, data) for fault in faults[:MOST_PROBLEMS]))
    return project


def _duplicates(project: Project) -> Iterator[_Fault]:
    for section in SECTIONS:
        if section == "materials":
            continue  # keyed by id, so unique already
        seen = set()
        for index, element in enumerate(getattr(project, section)):
            if element.id in seen:
                yield (section, index, "id"), DUPLICATE
            seen.add(element.id)


def _pipe_faults(project: Project) -> Iterator[_Fault]:
    nodes = {node.id for node in project.nodes}
    for index, pipe in enumerate(project.pipes):
        for key, node in (("from", pipe.start), ("to", pipe.end)):
            if node not in nodes:
                yield ("pipes", index, key), _unknown_node(node)
        if pipe.start == pipe.end:
            yield ("pipes", index, "to"), Text("the pipe starts at the same node; choose another")
        if pipe.material not in project.materials:
            fault = Text("there is no material “{id}”; add it or choose another", id=pipe.material)
            yield ("pipes", index, "material"), fault
        if pipe.wall_mm and pipe.diameter_mm and 2 * pipe.wall_mm >= pipe.diameter_mm:
            yield ("pipes", index, "wall_mm"), Text("must be less than half the diameter")


def _structure_faults(project: Project) -> Iterator[_Fault]:
    nodes = {node.id for node in project.nodes}
    for index, source in enumerate(project.sources):
        if source.node not in nodes:
            yield ("sources", index, "node"), _unknown_node(source.node)
        if isinstance(source, Station) and (fault := catalogue.fault_of(source.scheme)):
            yield ("sources", index, "scheme"), fault


def _unknown_node(node: str) -> Text:
    return Text("there is no node “{id}”; add it or choose another", id=node)


DUPLICATE = Text("duplicate id; give each element its own")
