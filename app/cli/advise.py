"""Define `vodohin advise`, which ranks the measures that would improve reliability."""

from pathlib import Path
from typing import Annotated

import typer

from app.cli.common import AsJson, Lang, exit_on_refusal, language_for
from app.cli.tables import print_table
from app.common.i18n import Fixed, Text
from app.model.project_file import read_project


def advise(
    file: Path,
    budget: Annotated[
        float | None, typer.Option(min=0.01, max=1e9, help="The most to spend.")
    ] = None,
    norm: Annotated[
        bool, typer.Option("--norm", help="Find a cheap plan that meets the norm.")
    ] = False,
    as_json: AsJson = False,
    lang: Lang = None,
) -> None:
    """Rank what could be fixed in a project file, and make a plan."""
    from app.calculation.advice import advice, wording

    language = language_for(lang)
    with exit_on_refusal(language, file):
        project = read_project(file.read_bytes())
        found = advice.advise(project, advice.Goal(aim="norm" if norm else "hours", budget=budget))
    if as_json:
        print(found.model_dump_json())
        return
    for title, steps in (
        (Text("Measures, one at a time"), found.ranking),
        (Text("The plan"), found.plan),
    ):
        rows = [
            [
                s.measure.title(project),
                Fixed(s.before.hours, 2),
                Fixed(s.after.hours, 2),
                "—" if s.cost is None else Fixed(s.cost, 0),
            ]
            for s in steps
        ]
        print_table(
            [title, Text("Before, h a year"), Text("After"), Text("Cost, UAH")], rows, language
        )
    for sentence in (wording.about_plan(found), *wording.what_was_not_tried(project)):
        print(language.plain(sentence))
