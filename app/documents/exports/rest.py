"""Provide what exports share: the data besides pipes and nodes, and the common warnings."""

from app.common.i18n import Text
from app.model.editing.document import Data
from app.model.fields import format_needed_by
from app.model.geometry import given_points
from app.model.project import Project


def rest_of(project: Project) -> Data:
    """Return a project's data without its pipes, nodes, underlay and images."""
    left_out: Data = {"pipes": (), "nodes": (), "underlay": None, "images": {}}
    rest = project.model_copy(update=left_out).contents()
    return {"format": format_needed_by(project)} | {k: v for k, v in rest.items() if v != []}


def underlay_losses(project: Project) -> list[Text]:
    """Return a warning if the project has a scanned plan, which only its own file can hold."""
    return [Text("The scanned plan is left out.")] if project.underlay else []


def layout_losses(project: Project) -> list[Text]:
    """Return a warning if some nodes have no coordinates, and so are laid out automatically."""
    all_have_points = len(given_points(project)) == len(project.nodes)
    return (
        []
        if all_have_points
        else [Text("Nodes without coordinates are laid out automatically, not to scale.")]
    )


def earth_losses(project: Project) -> list[Text]:
    """Return a warning if a map of the project cannot be put on the earth."""
    plane = Text(
        "The project is not tied to the earth, so coordinates are metres on its plan, not degrees."
    )
    return [] if project.is_on_earth else [plane]
