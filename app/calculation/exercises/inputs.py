"""Detect whether a student has changed the given inputs, or has the same figures as another."""

import hashlib
import json

from app.model.editing.document import Document
from app.model.editing.draft import revise
from app.model.editing.numbering import renumber
from app.model.editing.wording import Difference, compare
from app.model.project import Costs, Project, PumpStation, TitlePage

_NOT_INPUTS: dict[str, object] = {
    **dict.fromkeys(("name", "note", "origin", "coordinate_system", "frost_depth_m", "underlay")),
    "title_page": TitlePage(),
    "costs": Costs(),
    "assumed": (),
    "images": {},
}


def changes_of_given(given: Project, submitted: Project) -> list[Difference]:
    """Return the given inputs that a student has changed or deleted.

    Adding, redrawing and renumbering are the student's own work, and do not count.
    """
    if not (as_named := _changes(given, submitted)):
        return []
    return min(as_named, _changes(_renumbered(given), _renumbered(submitted)), key=len)


def _renumbered(project: Project) -> Project:
    return revise(Document.of(project), renumber)[0].project


def _changes(given: Project, submitted: Project) -> list[Difference]:
    differences = compare(_inputs(given), _inputs(submitted))
    return [difference for difference in differences if not difference.is_addition]


def _inputs(project: Project) -> Project:
    """Return a project without what is not an input: its drawing, and `_NOT_INPUTS`."""
    nodes = (node.model_copy(update={"x": None, "y": None}) for node in project.nodes)
    undrawn = {"vertices": (), "length_is_drawn": False}
    pipes = (pipe.model_copy(update=undrawn) for pipe in project.pipes)
    return project.model_copy(update=_NOT_INPUTS | {"nodes": (*nodes,), "pipes": (*pipes,)})


def fingerprint(project: Project) -> str:
    """Return a hash of the figures that variants differ by, whatever their elements are called."""
    lengths_m = [pipe.length_m for pipe in project.pipes]
    lengths_m += [each.length_m for each in project.cooling_elements if each.kind == "pipe"]
    residents = [
        (district.area_ha or 0) * (district.density_per_ha or 0)
        if district.population is None
        else district.population
        for district in (project.demand.districts if project.demand else ())
    ]
    schemes = [
        s.scheme
        for s in project.sources
        if isinstance(s, PumpStation) and isinstance(s.scheme, int)
    ]
    figures = (lengths_m, residents, schemes)
    written = json.dumps([sorted(float(figure) for figure in each) for each in figures])
    return hashlib.sha256(written.encode()).hexdigest()[:20]
