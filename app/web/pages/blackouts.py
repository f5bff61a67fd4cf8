"""The Reliability tab's view of blackouts: the schedule, who goes dry, and what would help."""

from typing import Annotated

from fastapi import APIRouter, Depends, Form, Query, Response
from pydantic import Json

from app.calculation.blackouts import wording
from app.calculation.blackouts.outcome import check_blackouts
from app.calculation.hydraulics.power import flows_by_gravity, grids_of, pumping_units
from app.documents.figures.blackout_chart import plot_levels
from app.model.editing import blackouts, operations
from app.model.power import DAY_NAMES, DAYS
from app.web.editing import Apply, FormText, require_previewed_revision
from app.web.paging import page_of
from app.web.rules import RESULTS
from app.web.workspace import OpenWorkspace

router = APIRouter(prefix="/projects/{project_id}")

ROWS, UNITS = 15, 12
Number = Annotated[int, Query(ge=1)]
Day = Annotated[int | None, Form(ge=0, lt=len(DAYS))]  # from Monday; every day without it


@router.get("/reliability/blackouts", dependencies=RESULTS)
def blackouts_view(
    workspace: OpenWorkspace, week: bool = False, page: Number = 1, units: Number = 1
) -> Response:
    """Show the planner. Its schedule can be edited while its results are being calculated."""
    project, analysis = workspace.project, workspace.available
    days, outcome = blackouts.by_day(project.blackouts), analysis.blackouts
    is_uneven = any(spans != days[0] for spans in days)
    rows = [*zip(range(len(DAYS)), DAY_NAMES, days, strict=True)]
    dry = [node for node in outcome.consumers if node in outcome.dry_spells] if outcome else []
    return workspace.render(
        "reliability",
        "blackouts",
        schedule=rows if week or is_uneven else [(None, None, days[0])],
        is_uneven=is_uneven,
        write_spans=blackouts.write_spans,
        dark_minutes=_dark_minutes,
        wording=wording,
        outcome=outcome,
        judged=outcome and check_blackouts(project, outcome),
        figure=outcome and outcome.towers and plot_levels(project, outcome, workspace.language),
        dry=page_of(
            sorted(dry, key=lambda node: -outcome.hours_a_day(node)) if outcome else [], page, ROWS
        ),
        endurance=analysis.endurance,
        remedies=analysis.remedies,
        powered=page_of([*pumping_units(project)], units, UNITS),
        flows_by_gravity=flows_by_gravity,
        on_a_grid={at for grid in grids_of(project) for at in grid.stopped},
    )


def _dark_minutes(spans: list[blackouts.Minutes], hour: int) -> int:
    return sum(max(min(end, 60 * (hour + 1)) - max(start, 60 * hour), 0) for start, end in spans)


@router.post("/edits/blackout-hour")
def mark_hour(
    apply: Apply,
    dark: Annotated[int | None, Form(ge=0, lt=24)] = None,
    lit: Annotated[int, Form(ge=0, lt=24)] = 0,
    day: Day = None,
) -> Response:
    """Mark the hour `dark` as without power, or else the hour `lit` as with it."""
    hour, days = lit if dark is None else dark, _days(day)
    return apply(lambda draft: blackouts.set_hour(draft, days, hour, is_dark=dark is not None))


@router.post("/edits/blackout-times")
def set_times(apply: Apply, times: FormText = "", day: Day = None) -> Response:
    spans = blackouts.parse_spans(times.strip()[:2000])
    return apply(lambda draft: blackouts.set_times(draft, _days(day), spans))


@router.post("/edits/blackout-remedy", dependencies=[Depends(require_previewed_revision)])
def apply_remedy(
    apply: Apply, changes: Annotated[Json[list[operations.NewFields]], Form()]
) -> Response:
    return apply(lambda draft: operations.set_fields(draft, changes))


def _days(day: int | None) -> range:
    return range(len(DAYS)) if day is None else range(day, day + 1)
