"""The Variants tab: states of a design side by side, with their checks, reliability and cost."""

from collections.abc import Sequence
from typing import Annotated, Any

from fastapi import APIRouter, Form, Request, Response

from app.calculation.variants import summarise
from app.common.i18n import Text
from app.documents.figures.thumbnail import thumbnail_of
from app.documents.tables.variants_table import ABOUT_VARIANTS, FIGURES
from app.services.projects import history, listing, variants
from app.services.projects.variants import MAX_VARIANTS, Variant
from app.web.comparing import OtherProjects, Revisions
from app.web.context import Db, Lang
from app.web.replies import redirect
from app.web.rules import RESULTS, AsEditor, AsViewer, SignedIn
from app.web.workspace import OpenWorkspace, needs_results, project_url

router = APIRouter(prefix="/projects/{project_id}/variants")


@router.get("", dependencies=RESULTS)
@needs_results("variants")
def variants_tab(
    access: AsViewer,
    workspace: OpenWorkspace,
    db: Db,
    user: SignedIn,
    revisions: Revisions = (),
    others: OtherProjects = (),
    chosen: bool = False,
) -> Response:
    """Compare the present state with the `chosen` variants, or else with the latest ones."""
    stored, others = access.stored, tuple(filter(None, others))
    versions = {each.revision: each for each in reversed(history.versions(db, stored))}
    if not (chosen or revisions or others):
        revisions = tuple(versions)[-MAX_VARIANTS:]
    compared = variants.variants_of(db, access, user, revisions, others)
    present = Variant(Text("The present state"), stored, stored.revision, workspace.analysis)
    same = [v for v in compared if v.stored is stored and v.analysis.project == workspace.project]
    shown = [v for v in compared if v not in same]
    shown.append(present._replace(name=same[-1].name) if same else present)
    return workspace.render(
        "variants",
        **side_by_side(shown),
        is_kept=bool(same),
        versions=versions.values(),
        revisions=revisions,
        others=others,
        projects=[each for each in listing.listed(db, user)[0] if each is not stored],
    )


def side_by_side(shown: Sequence[Variant]) -> dict[str, Any]:
    """Return what templates/project/variants_table.html needs to show some variants."""
    columns = [(v, summarise(v.analysis), thumbnail_of(v.analysis.project)) for v in shown]
    return {"variants": columns, "FIGURES": FIGURES, "ABOUT_VARIANTS": ABOUT_VARIANTS}


@router.post("/open")
def open_variant(
    request: Request,
    db: Db,
    access: AsEditor,
    user: SignedIn,
    language: Lang,
    revision: Annotated[int, Form()],
) -> Response:
    """Go on working on another variant."""
    variants.switch_to(db, access.stored, user, revision, language)
    return redirect(request, project_url(access.stored, "plan"))
