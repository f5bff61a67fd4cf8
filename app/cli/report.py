"""Define `vodohin report`, which writes the explanatory note, the workbook or the diagrams."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from app.calculation.analysis import Analysis
from app.cli.common import Lang, Output, exit_on_refusal, format_of, language_for, write_atomically
from app.documents.reports.choices import ALL_SECTIONS, MEDIA_TYPES, NoteKind
from app.model.project_file import read_project


def _parse_sections(typed: list[str] | None) -> list[str]:
    """Split comma-separated section names, and refuse an unknown one."""
    names = [name.strip() for listed in typed or () for name in listed.split(",")]
    if unknown := [name for name in names if name not in ALL_SECTIONS]:
        raise typer.BadParameter(f"{unknown[0]!r} is not one of {', '.join(ALL_SECTIONS)}.")
    return names


def _sections_option(about: str) -> typer.models.OptionInfo:
    option: typer.models.OptionInfo = typer.Option(
        help=about, metavar="SECTION,…", callback=_parse_sections
    )
    return option


def report(
    file: Path,
    output: Output,
    only: Annotated[list[str] | None, _sections_option(f"Of {', '.join(ALL_SECTIONS)}.")] = None,
    without: Annotated[list[str] | None, _sections_option("Leave these sections out.")] = None,
    advice: Annotated[bool, typer.Option("--advice", help="Find advice, and report it.")] = False,
    kind: Annotated[
        NoteKind | None, typer.Option(help="By default, as the title page suggests.")
    ] = None,
    lang: Lang = None,
) -> None:
    """Write the explanatory note (.docx, .pdf), a workbook (.xlsx) or the diagrams (.dxf)."""
    from app.calculation.advice.advice import Goal, advise
    from app.documents.reports.note import usual_kind, usual_sections
    from app.documents.reports.subject import Subject, today
    from app.documents.reports.writing import write_report

    language = language_for(lang)
    with exit_on_refusal(language):
        form = format_of(output, MEDIA_TYPES)
    with exit_on_refusal(language, file):
        project = read_project(file.read_bytes())
        needs_advice = kind == "summary" and Analysis(project).reliability
        is_advised = advice or needs_advice or "advice" in (only or ())
        found = advise(project, Goal()) if is_advised else None
        subject = Subject(
            Analysis(project), today(), advice=found, kind=kind or usual_kind(project)
        )
        chosen = (
            [name for name in ALL_SECTIONS if name in only] if only else usual_sections(subject)
        )
        sections = [name for name in chosen if name not in (without or ())]
        write_atomically(output, write_report(subject, form, language, sections))
    for problem in () if project.is_cooling_only else subject.analysis.obstacles:
        print(f"{file}: {language.plain(problem.message)}", file=sys.stderr)
