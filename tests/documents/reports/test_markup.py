"""Names that some format would take for markup come out as typed."""

import io

import ezdxf
import pytest

from app.common.i18n import ENGLISH
from app.documents.exports.workbook import write_xlsx
from tests.support.documents import pdf_pages, report, word, word_text, workbook
from tests.support.networks import PE, SOURCE, pipe, project

NAMES = ["<b>", "#x", "$y$", "=1+1", "&amp;", "*a*_b_", "\\[{0}]", '"q"', "<r>s</r>", "@ref", "--"]
TITLE = "<sub>1</sub> #import $ =1+1 // %%c ^J"


@pytest.fixture(scope="module")
def marked():
    nodes = ["0", *NAMES]
    return project(
        *(
            pipe("a-b", material="=1+1") | {"id": end, "from": start, "to": end}
            for start, end in zip(nodes, NAMES, strict=False)
        ),
        name=TITLE,
        materials={"=1+1": PE},
        sources=[SOURCE | {"id": "<b>#$"}],
        title_page={"author": "<i>$a$ #b"},
        demand={
            "districts": [{"name": "=SUM(A1)", "population": 500, "norm_l_per_day": 150}],
            "k_day": 1.2,
            "alpha": 1.3,
        },
    )


@pytest.mark.parametrize("form", ["docx", "pdf"])
def test_in_the_note(marked, form):
    content = report(marked, form)
    text = word_text(word(content)) if form == "docx" else " ".join(pdf_pages(content))
    for name in (*NAMES, TITLE, "<b>#$", "<i>$a$ #b", "=SUM(A1)"):
        assert name in text


def test_in_workbooks(marked):
    book = workbook(report(marked, "xlsx"))
    texts = {c.value for sheet in book for row in sheet for c in row if c.data_type == "s"}
    assert texts >= {*NAMES, TITLE, "=SUM(A1)"}
    exported = workbook(write_xlsx(marked, ENGLISH))
    assert "<r>s</r>" in [row[0].value for row in exported["Pipes"]]


def test_in_the_drawing(marked):
    drawing = ezdxf.read(io.StringIO(report(marked, "dxf").decode()))
    labels = [text.dxf.text for text in drawing.modelspace().query("TEXT")]
    assert set(labels) >= set(NAMES)
    # In a DXF label %%% stands for a per cent sign, and a caret with a space for a caret.
    assert labels[0].replace("%%%", "%").replace("^ ", "^").startswith(TITLE)
