"""Users' files, made by other libraries than those that read them, and their reading."""

import io

from app.common.i18n import ENGLISH
from app.documents.imports import File, read_files


def imported(*contents, into=None, **answers):
    """A file is its content, or a pair of its name and content."""
    named = [c if isinstance(c, tuple) else (f"file{n}", c) for n, c in enumerate(contents, 1)]
    files = [File(name, c.encode() if isinstance(c, str) else c) for name, c in named]
    return read_files(files, answers, ENGLISH, into=into, max_pipes=20_000)


def project_of(*contents, **answers):
    outcome = imported(*contents, **answers)
    assert outcome.project, (said(outcome), [question.key for question in outcome.open_questions])
    return outcome.project


def refusal_of(*contents, **answers):
    outcome = imported(*contents, **answers)
    assert outcome.project is None
    return said(outcome)


def said(outcome):
    texts = [problem.message for problem in outcome.problems]
    texts += [question.located_text for question in outcome.open_questions]
    return " ".join(map(ENGLISH.plain, [*texts, *outcome.notes, *outcome.left_out]))


def pipes_in(project, *fields):
    return [(p.start, p.end, p.length_m, *(getattr(p, f) for f in fields)) for p in project.pipes]


def xlsx(**sheets):
    import openpyxl

    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    return saved(book)


def xls(**sheets):
    import xlwt

    book = xlwt.Workbook()
    for name, rows in sheets.items():
        sheet = book.add_sheet(name)
        for number, row in enumerate(rows):
            for column, cell in enumerate(row):
                sheet.write(number, column, cell)
    return saved(book)


def ods(**sheets):
    from odf import opendocument, table, text

    book = opendocument.OpenDocumentSpreadsheet()
    for name, rows in sheets.items():
        book.spreadsheet.addElement(sheet := table.Table(name=name))
        for row in rows:
            sheet.addElement(line := table.TableRow())
            for value in row or [""]:
                is_text = isinstance(value, str)
                typed = (
                    {"valuetype": "string"} if is_text else {"valuetype": "float", "value": value}
                )
                line.addElement(cell := table.TableCell(**typed))
                cell.addElement(text.P(text=str(value)))
    return saved(book)


def saved(book):
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()
