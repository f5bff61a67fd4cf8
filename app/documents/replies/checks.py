"""Build a project's verdict as JSON, for `vodohin check --json` and the API."""

from typing_extensions import TypedDict

from app.calculation.verdict import Verdict
from app.calculation.waterworks.check import CheckId, State
from app.common.i18n import Language


class CheckFigures(TypedDict):
    """One check, and why it came out so. Later releases may add other ids."""

    id: CheckId
    state: State
    message: str


class Checks(TypedDict):
    """`passes` is true when no check has failed, even if some could not be made."""

    passes: bool
    checks: list[CheckFigures]
    doubts: list[str]


def checks_data(verdict: Verdict, language: Language) -> Checks:
    return {
        "passes": verdict.passes,
        "checks": [
            {"id": each.id, "state": each.state, "message": language.plain(each.message)}
            for each in verdict.checks
        ],
        "doubts": [language.plain(doubt.message) for doubt in verdict.doubts],
    }
