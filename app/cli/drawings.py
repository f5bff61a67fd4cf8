"""Define `vodohin drawings`, which writes the plan, the profiles and the specification."""

from pathlib import Path
from typing import Annotated, Any, Literal

import typer

from app.calculation.analysis import Analysis
from app.cli.common import Lang, Output, exit_on_refusal, format_of, language_for, write_atomically
from app.model.project_file import read_project


def _scale(about: str) -> Any:
    return typer.Option(help=f"The N of the scale 1:N {about}.", metavar="N", min=50, max=100_000)


def drawings(
    file: Path,
    output: Output,
    paper: Annotated[Literal["A3", "A2", "A1"] | None, typer.Option(help="Of the plan.")] = None,
    scale: Annotated[int | None, _scale("of the plan")] = None,
    profile_scale: Annotated[int | None, _scale("along the profiles")] = None,
    vertical_scale: Annotated[int | None, _scale("up the profiles")] = None,
    lang: Lang = None,
) -> None:
    """Write the drawing sheets (.pdf, .dxf), or their specification alone (.xlsx)."""
    from app.documents.reports.sheets import SheetChoices, SheetFormat, write_drawings
    from app.documents.reports.subject import Subject, today

    language = language_for(lang)
    forms: tuple[SheetFormat, ...] = ("pdf", "dxf", "xlsx")
    choices = SheetChoices(
        paper=paper, scale=scale, profile_scale=profile_scale, vertical_scale=vertical_scale
    )
    with exit_on_refusal(language):
        form = format_of(output, dict.fromkeys(forms))
    with exit_on_refusal(language, file):
        subject = Subject(Analysis(read_project(file.read_bytes())), today())
        write_atomically(output, write_drawings(subject, form, choices, language))
