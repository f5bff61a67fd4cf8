"""Write XLSX with a sheet for each table, or CSV with the same tables one below another."""

from app.common.i18n import Language, Text
from app.documents.exports.rest import underlay_losses
from app.documents.exports.tables import sheets_of, template_sheets
from app.documents.tables.spreadsheets import csv_cell, csv_file, write_sheets
from app.model.project import Project


def write_xlsx(project: Project, language: Language) -> bytes:
    return write_sheets(sheets_of(project, language))


def write_template(language: Language) -> bytes:
    """Write an XLSX workbook for the user to fill in with a network."""
    return write_sheets(template_sheets(language))


def write_csv(project: Project, language: Language) -> bytes:
    rows: list[list[str]] = []
    for sheet in sheets_of(project, language):
        body = ([csv_cell(cell, language.decimal_mark) for cell in row] for row in sheet.rows)
        rows += [sheet.headings, *body, []]
    return csv_file(rows, language)


def losses(project: Project) -> list[Text]:
    """Return warnings about what a workbook does not keep of this project."""
    return underlay_losses(project)


def csv_losses(project: Project) -> list[Text]:
    """Return the warnings for a workbook, and one about opening CSV in Excel."""
    dates = Text(
        "Excel turns labels like 1-10 into dates when it opens a CSV file. For Excel, take XLSX."
    )
    return [*losses(project), dates]
