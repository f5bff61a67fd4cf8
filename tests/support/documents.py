"""Reading reports back, as their readers' programs would."""

import io
import math
import re
import shutil
import subprocess
from datetime import date

import docx
import openpyxl
import pypdfium2
import pytest
from docx.oxml.ns import qn

from app.calculation.analysis import Analysis
from app.common.i18n import ENGLISH
from app.documents.reports.subject import Subject
from app.documents.reports.writing import write_report


def report(project, form, language=ENGLISH, **details):
    return write_report(Subject(Analysis(project), date(2026, 12, 21), **details), form, language)


def spaced(text):
    return " ".join(text.split())


def pdf_pages(content):
    pages = pypdfium2.PdfDocument(content)
    return [spaced(page.get_textpage().get_text_bounded()) for page in pages]


def word(content):
    return docx.Document(io.BytesIO(content))


def word_text(document):
    paragraphs = document.element.body.iter(qn("w:p"))
    tags = (qn("w:t"), qn("m:t"))
    return spaced(" ".join("".join(t.text or "" for t in p.iter(*tags)) for p in paragraphs))


def word_table(document, caption):
    """The rows under the head, by their first cell."""
    table = next(
        table
        for table in document.tables
        if table.style.name == "Report Table" and caption in table._tbl.getprevious().text
    )
    rows = [[spaced(cell.text) for cell in row.cells] for row in table.rows]
    return {row[0]: dict(zip(rows[0], row, strict=True)) for row in rows[1:]}


def word_equations(document):
    """Each as a list of its sides, in Python's notation. The lines of a broken one are joined."""
    for table in document.tables:
        if table.style.name == "Equation Table":
            first, *others = (_keyed(line) for line in table._tbl.iter(qn("m:oMath")))
            assert all(line.strip()[0] in "=+-*/" for line in others)
            yield (first + "".join(line.strip()[1:] for line in others)).split("=")


def _keyed(element):
    parts = [_keyed(child) for child in element]
    match element.tag.rpartition("}")[2]:
        case "t":
            return (element.text or "").translate(str.maketrans("−·", "-*", "\u2009"))
        case "f":
            return "(({})/({}))".format(*parts)
        case "sSup":
            return "({})**({})".format(*parts)
        case "rad":
            return f"({parts[-1]})**0.5"
        case "d":
            return f"({parts[0]})"
    return "".join(parts)


def calculated(keyed):
    return eval("".join(keyed.split()), {"e": math.e, "lg": math.log10})


def figure_in(keyed):
    """The value before its unit."""
    return calculated(re.match(r"\s*-?\d+(\s\d{3})*(\.\d+)?(\*\(10\)\*\*\(-?\d+\))?", keyed)[0])


def recalculated(books, folder):
    """Have LibreOffice calculate workbooks that hold formulas and no results."""
    if not (office := shutil.which("soffice") or shutil.which("libreoffice")):
        pytest.skip("LibreOffice is not installed")
    files = [folder / f"{number}.xlsx" for number in range(len(books))]
    for book, file in zip(books, files, strict=True):
        book.save(file)  # which drops the results that were stored beside the formulas
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    command = [office, profile, "--headless", "--convert-to", "xlsx", "--outdir", folder / "done"]
    subprocess.run([*command, *files], check=True, capture_output=True, timeout=120)
    return [openpyxl.load_workbook(folder / "done" / file.name, data_only=True) for file in files]


def workbook(content, **options):
    return openpyxl.load_workbook(io.BytesIO(content), **options)


def assert_reproducible(document):
    worked = [sides for sides in word_equations(document) if len(sides) == 4]
    assert worked
    for _, _, figures, result in worked:
        printed = figure_in(result)
        fifth_digit = 10 ** (int(f"{printed:e}".partition("e")[2]) - 4)
        assert abs(calculated(figures) - printed) <= 0.50001 * fifth_digit, (figures, result)
