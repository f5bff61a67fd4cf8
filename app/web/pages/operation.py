"""The Simulation tab's inputs: pumps, valves and towers, patterns and rules, and the settings."""

from typing import Annotated

from fastapi import APIRouter, Form, Response

from app.calculation.hydraulics.tower import ASSUMED_DEPTH_M
from app.model.editing import operations
from app.model.rule_wording import rule_in_words, setting_unit
from app.web.cells import parse_target, read_cell
from app.web.context import Lang
from app.web.editing import Apply, FormText, at_field, read_numbers
from app.web.paging import Paged
from app.web.rules import RESULTS
from app.web.workspace import OpenWorkspace

router = APIRouter(prefix="/projects/{project_id}")


@router.get("/simulation/equipment", dependencies=RESULTS)
def equipment_view(workspace: OpenWorkspace, pager: Paged) -> Response:
    """Show the hydraulic figures of the sources, the towers, and the pumps and valves in line."""
    return workspace.render(
        "simulation",
        "simulation/equipment",
        view="equipment",
        listed=pager.of(workspace, "links"),
        setting_unit=setting_unit,
        assumed_depth_m=ASSUMED_DEPTH_M,
    )


@router.get("/simulation/patterns", dependencies=RESULTS)
def patterns_view(workspace: OpenWorkspace, pager: Paged) -> Response:
    listed = pager.of(workspace, "patterns")
    return workspace.render("simulation", "simulation/patterns", view="patterns", listed=listed)


@router.get("/simulation/rules", dependencies=RESULTS)
def rules_view(workspace: OpenWorkspace, pager: Paged) -> Response:
    from app.calculation.hydraulics.engine.switching import about_rules

    return workspace.render(
        "simulation",
        "simulation/rules",
        view="rules",
        listed=pager.of(workspace, "rules"),
        in_words=rule_in_words,
        warnings=list(about_rules(workspace.project)),
    )


@router.get("/simulation/settings", dependencies=RESULTS)
def settings_view(workspace: OpenWorkspace) -> Response:
    return workspace.render("simulation", "simulation/settings", view="settings")


@router.post("/edits/patterns")
def add_pattern(
    apply: Apply,
    language: Lang,
    name: Annotated[str, Form(alias="id")] = "",
    factors: FormText = "",
) -> Response:
    with at_field("factors"):
        pattern = {"id": name, "factors": read_cell(factors, "numbers", language) or []}
    return apply(lambda draft: operations.add_element(draft, "patterns", pattern))


@router.post("/edits/draws")
def add_draw(
    apply: Apply, language: Lang, target: FormText, flow_l_s: FormText = "", name: FormText = ""
) -> Response:
    """Give a node one more draw, or with a negative flow an inflow."""
    key, path = parse_target(target)
    draw = read_numbers(language, flow_l_s=flow_l_s) | {"name": name.strip() or None}
    return apply(lambda draft: operations.append_item(draft, key, path, draw))
