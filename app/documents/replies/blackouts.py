"""Build the JSON reply of the blackout planner."""

from typing import Any

from typing_extensions import TypedDict

from app.calculation.analysis import Analysis
from app.calculation.blackouts.outcome import check_blackouts
from app.common.i18n import Language
from app.documents.tables.result_columns import finite


class DryConsumer(TypedDict):
    """A consumer that goes without water, with the start and the end of each spell in hours."""

    id: str
    hours_a_day: float
    spells_h: list[tuple[float, float]]


class TowerLevelFigures(TypedDict):
    """A tower's level above its lowest usable one, as pairs of hours and metres."""

    id: str
    levels_m: list[tuple[float, float]]


class RemedyFigures(TypedDict):
    """The least tower, pump, both or generator. With no `changes`, no amount of it is enough."""

    kind: str
    volume_m3: float | None
    flow_l_s: float | None
    generator_h: float | None
    changes: list[dict[str, Any]]


class BlackoutFigures(TypedDict):
    """A schedule's effects once they repeat, over `hours` from the start of a Monday.

    `endurance_h` is the longest blackout that full towers ride through. It is null if that is over
    a week, or if the project cannot be simulated.
    """

    state: str
    message: str
    hours: int | None
    consumers: list[DryConsumer]
    towers: list[TowerLevelFigures]
    endurance_h: float | None
    remedies: list[RemedyFigures]


def blackouts_data(analysis: Analysis, language: Language) -> BlackoutFigures:
    """Return all that the planner shows."""
    project, outcome, endurance = analysis.project, analysis.blackouts, analysis.endurance
    check = check_blackouts(project, outcome)
    return {
        "state": check.state,
        "message": language.plain(check.message),
        "hours": outcome.hours if outcome else None,
        "consumers": [
            {
                "id": node,
                "hours_a_day": outcome.hours_a_day(node),
                "spells_h": outcome.dry_spells[node],
            }
            for node in outcome.sufferers
        ]
        if outcome
        else [],
        "towers": [{"id": t.id, "levels_m": t.levels} for t in (outcome.towers if outcome else ())],
        "endurance_h": finite(endurance.hours) if endurance else None,
        "remedies": [
            {
                "kind": remedy.kind,
                "volume_m3": remedy.volume_m3,
                "flow_l_s": remedy.flow_l_s,
                "generator_h": remedy.generator_h,
                "changes": remedy.new_fields(project),
            }
            for remedy in analysis.remedies
        ],
    }
