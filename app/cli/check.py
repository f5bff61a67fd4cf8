"""Define `vodohin check`, which gives one verdict from all the checks of a project."""

import json
from pathlib import Path

from app.calculation.analysis import Analysis
from app.calculation.verdict import verdict_of
from app.calculation.waterworks.check import STATES
from app.cli.common import AsJson, Lang, exit_on_refusal, language_for
from app.documents.replies.checks import checks_data
from app.model.project_file import read_project

_MARKS = {"met": "✓", "failed": "✕", "not_checked": "–"}


def check(file: Path, as_json: AsJson = False, lang: Lang = None) -> None:
    """Check a project file's reliability, heads, supply, storage, fire and blackouts."""
    language = language_for(lang)
    with exit_on_refusal(language, file):
        verdict = verdict_of(Analysis(read_project(file.read_bytes())))
    if as_json:
        print(json.dumps(checks_data(verdict, language), ensure_ascii=False))
        return
    plain = language.plain
    print(plain(verdict.headline), end="\n\n")
    for each in verdict.checks:
        outcome = f"{plain(each.name)}: {plain(STATES[each.state])}"
        print(f"{_MARKS[each.state]} {outcome}. {plain(each.message)}")
    for doubt in verdict.doubts:
        print(f"? {plain(doubt.message)}")
