"""Define `vodohin convert` and `vodohin template`, which import and export files."""

from __future__ import annotations

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from app.cli.common import Lang, Output, exit_on_refusal, format_of, language_for, write_atomically
from app.common.errors import InputError
from app.common.i18n import Language, Listing, Text

if TYPE_CHECKING:
    from app.documents.imports import File, Imported, Question

Answers = list[str] | None


def _option(about: str, metavar: str) -> Any:
    return typer.Option(help=about, metavar=metavar, rich_help_panel="What the files leave open")


def convert(
    files: Annotated[
        list[Path], typer.Argument(help="Projects, tables, .inp, maps, DXF or terrain models.")
    ],
    output: Output,
    source: Annotated[str | None, _option("Put a source at this node.", "NODE")] = None,
    material: Annotated[
        Answers, _option("pe, steel, cast_iron or asbestos_cement.", "[NAME=]KIND")
    ] = None,
    length_unit: Annotated[Answers, _option("m, km or ft, where it is in doubt.", "UNIT")] = None,
    decimal: Annotated[Answers, _option("comma or point.", "MARK")] = None,
    encoding: Annotated[
        Answers, _option("Of text that is not Unicode, such as cp866.", "NAME")
    ] = None,
    table: Annotated[
        Answers, _option("pipes, nodes, valves, districts or skip.", "[TABLE=]KIND")
    ] = None,
    column: Annotated[
        Answers, _option("Such as L=length_m:km, #3=to or D=skip.", "HEADING=FIELD")
    ] = None,
    coordinates: Annotated[
        Answers, _option("degrees, m, mm, cm, km, ft, in or schematic.", "UNIT")
    ] = None,
    flow_unit: Annotated[Answers, _option("Of an .inp, such as LPS.", "UNIT")] = None,
    layer: Annotated[Answers, _option("pipes, mains, ground or skip.", "[LAYER=]ROLE")] = None,
    points: Annotated[
        Answers, _option("node, well, tower, valve, hydrant, pump or skip.", "[LAYER=]KIND")
    ] = None,
    crs: Annotated[
        Answers, _option("A coordinate system, such as EPSG:5564, or none.", "CODE")
    ] = None,
    axes: Annotated[Answers, _option("Where a table's X points: north or east.", "WAY")] = None,
    lengths: Annotated[Answers, _option("stated or drawn, where they disagree.", "WAY")] = None,
    doubles: Annotated[
        str | None, _option("Lines on one another are twins, or one.", "WAY")
    ] = None,
    namesakes: Annotated[
        str | None, _option("new or moved: what has an element's id.", "WAY")
    ] = None,
    formula: Annotated[
        str | None, _option("Of losses, for pipes with a roughness.", "NAME")
    ] = None,
    underlay: Annotated[Answers, _option("yes lays a DXF under the plan.", "[FILE=]yes")] = None,
    interpolate: Annotated[
        bool, typer.Option("--interpolate", help="Interpolate missing elevations.")
    ] = False,
    join: Annotated[bool, typer.Option("--join", help="Join the pieces of each pipe.")] = False,
    snap: Annotated[str | None, _option("Join ends this near. By default 0.5.", "METRES")] = None,
    isolation: Annotated[str | None, _option("every_pipe or valves.", "WAY")] = None,
    lang: Lang = None,
) -> None:
    """Read files into one project, and write it in the format that the output's ending names."""
    from app.documents.exports import FORMATS
    from app.documents.imports import read_files

    language = language_for(lang)
    answers = {"source": source or "", "snap": snap or "", "isolation": isolation or ""}
    answers |= {"doubles": doubles or "", "formula": formula or "", "namesakes": namesakes or ""}
    answers |= {"elevations": "interpolate" * interpolate, "pieces": "join" * join}
    answers |= _answers_by_key(
        points=points,
        crs=crs,
        axes=axes,
        lengths=lengths,
        underlay=underlay,
        material=material,
        length_unit=length_unit,
        decimal=decimal,
        encoding=encoding,
        table=table,
        column=column,
        coordinates=coordinates,
        flow_unit=flow_unit,
        layer=layer,
    )
    with exit_on_refusal(language):
        wanted = FORMATS[format_of(output, FORMATS)]
        imported = read_files([*map(_read, _with_those_beside(files))], answers, language)
        _print_summary(imported, language)
        if imported.project is None:
            keys = {problem.location[1:] for problem in imported.problems}
            settling = [question for question in imported.questions if (question.key,) in keys]
            raise InputError(
                *imported.problems, *map(_how_to_answer, [*imported.open_questions, *settling[:3]])
            )
        if unused := [key for key in imported.unused_answers if ":" in key]:
            raise InputError(
                Text("The files have nothing of these names: {names}.", names=Listing(unused))
            )
        write_atomically(output, wanted.write(imported.project, language))
        _print_list(
            Text("{file}: mind that", file=output.name), wanted.losses(imported.project), language
        )


def template(output: Output, lang: Lang = None) -> None:
    """Write an Excel workbook to fill in with a network."""
    from app.documents.exports.workbook import write_template

    with exit_on_refusal(language_for(lang)):
        write_atomically(output, write_template(language_for(lang)))


def _answers_by_key(**options: Answers) -> dict[str, str]:
    """Turn `[SUBJECT=]VALUE` options into the importer's answers, keyed `topic[:subject]`."""
    parts = (
        (topic, *answer.rpartition("="))
        for topic, given in options.items()
        for answer in given or ()
    )
    return {f"{topic}:{subject}" if subject else topic: value for topic, subject, _, value in parts}


def _with_those_beside(paths: list[Path]) -> list[Path]:
    """Return the paths, and the files that belong beside a Shapefile or a picture among them."""
    from app.documents.imports.bundles import BESIDE

    main = (
        path
        for path in paths
        if path.suffix.lower() in (".shp", ".tif", ".tiff", ".png", ".jpg", ".jpeg")
        and path.is_file()
    )
    beside = (
        other
        for path in main
        for other in sorted(path.parent.iterdir())
        if other.stem == path.stem and other.suffix.lower() in BESIDE
    )
    return [*dict.fromkeys((*paths, *beside))]


def _read(path: Path) -> File:
    """Read a file up to one byte past the size limit, which is enough for it to be refused."""
    from app.documents.imports import File
    from app.documents.imports.bundles import MAX_FILE_MB

    with path.open("rb") as file:
        return File(path.name, file.read(MAX_FILE_MB * 2**20 + 1))


def _print_summary(imported: Imported, language: Language) -> None:
    """Print on standard error what was imported, how it was understood and what was left out."""
    settled = [
        Listing([q.located_text, q.options.get(q.answer, q.answer)], " → ")
        for q in imported.questions
        if q.answer
    ]
    if imported.project:
        counts = Listing([Listing(count, ": ") for count in imported.counts], "; ")
        print(language.plain(counts), file=sys.stderr)
    _print_list(Text("How it was understood"), [*settled, *imported.notes], language)
    _print_list(Text("Assumed failure data"), imported.assumed, language)
    _print_list(Text("Left out"), imported.left_out, language)


def _print_list(title: Text, items: list[Any], language: Language) -> None:
    if items:
        lines = [f"{language.plain(title)}:", *(f"  {language.plain(item)}" for item in items)]
        print("\n".join(lines), file=sys.stderr)


def _how_to_answer(question: Question) -> Text:
    """Return a message that names the option which answers an open question."""
    name = question.name if question.topic in ("column", "material") else ""
    # Double quotes are the only ones that every shell takes, Windows' included.
    subject = f"{name}=" if name.isalnum() else f'"{name}"=' if name else ""
    option = f"--{question.topic.replace('_', '-')} {subject}…"
    wording = Text("This cannot be guessed. {question}. Add {option} with one of these: {choices}.")
    if question.answer is not None:
        wording = Text(
            "Another answer may settle it. {question}. Add {option} with one of these: {choices}."
        )
    choices = Listing([*question.options] or ["…"], limit=60)
    return Text(wording.template, question=question.located_text, option=option, choices=choices)
