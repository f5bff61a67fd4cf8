"""Present a calculator's solution as a document."""

from collections.abc import Mapping

from app import __version__
from app.common.i18n import Language, Listing, Text
from app.documents.calculators.form import Calculator, Field, Grid
from app.documents.figures.chart import Chart
from app.documents.figures.printed.chart import draw_chart
from app.documents.reports.composer import Composer, Digits
from app.documents.reports.document import Document


def compose_solution(
    calculator: Calculator, typed: Mapping[str, str], language: Language
) -> Document:
    """Solve a calculator's problem for the typed values, and return the inputs and the steps."""
    solution, out = calculator.solution(typed, language), Composer(language)
    out.section(calculator.title, numbered=False)
    out.lead(Text("Given:"))
    out.items(
        Listing([field.label, _as_read(field, typed[field.name], language)], ": ")
        for field in calculator.fields
        if typed.get(field.name, "").strip()
    )
    out.lead(Text("Solution."))
    for part in solution.parts:
        match part:
            case Text():
                out.paragraph(part)
            case Grid(caption, head, rows):
                cells = ([Digits(c) if isinstance(c, float) else c for c in row] for row in rows)
                out.table(caption, head, cells)
            case Chart():
                out.figure(part.title, draw_chart(part, language))
            case _:
                out.work(part)
    out.references(on_new_page=False)
    title = language.plain(calculator.title)
    out.appendix()
    return Document(language.code, title, "", f"Vodohin {__version__}", None, out.blocks)


def _as_read(field: Field, typed: str, language: Language) -> object:
    value = field.read(typed, language)
    match field.kind:
        case "choice":
            return field.options[value]
        case "numbers":
            return Listing(value, "; ", limit=len(value))
        case "rows":
            return Listing([Listing(row, " | ") for row in value], "; ", limit=len(value))
    return value
