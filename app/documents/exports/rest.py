"""What is left of a project beside its pipes and nodes, and what none but its own file holds."""

from app.common.i18n import Text
from app.model.editing.document import Data
from app.model.fields import format_needed_by
from app.model.geometry import given_points
from app.model.project import Project


def rest_of(project: Project) -> Data:
    left_out: Data = {"pipes": (), "nodes": (), "underlay": None, "images": {}}
    rest = project.model_copy(update=left_out).contents()
    return {"format": format_needed_by(project)} | {k: v for k, v in rest.items() if v != []}


def without_underlay(project: Project) -> list[Text]:
    return [Text("The scanned plan is left out.")] if project.underlay else []


def laid_out(project: Project) -> list[Text]:
    is_whole = len(given_points(project)) == len(project.nodes)
    return (
        []
        if is_whole
        else [Text("Nodes without coordinates are laid out automatically, not to scale.")]
    )
