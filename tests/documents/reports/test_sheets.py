"""What is read back from the drawing sheets equals the project."""

import io
import math
from collections import Counter
from datetime import date

import ezdxf
import numpy as np
import pypdfium2
import pytest
from pytest import approx

from app.calculation.analysis import Analysis
from app.common.errors import InputError
from app.common.i18n import ENGLISH, UKRAINIAN
from app.documents.reports.sheets import SheetChoices, write_drawings
from app.documents.reports.subject import Subject
from app.model.checks import parse_project
from tests.documents.files.test_ground import X, Y
from tests.support.documents import pdf_pages, workbook
from tests.support.networks import example, network, pipe

LEVELS_M = {"0": 100.0, "1": 104.25, "2": 101.5, "3": 103.0, "4": 102.0}
PLACES = {"0": (0, 0), "1": (200, 0), "2": (400, 0), "3": (400, 150), "4": (200, 100)}


def street(**fields):
    """A street over a hill that turns a corner, with a narrower branch from the hilltop."""
    pipes = (
        pipe("0-1", 200, diameter_mm=110),
        pipe("1-2", 200, diameter_mm=110, valves=["from"]),
        pipe("2-3", 150, diameter_mm=90),
        pipe("1-4", 100, diameter_mm=63, valves=["from"]),
    )
    nodes = [
        {"id": n, "x": X + x, "y": Y + y, "elevation_m": LEVELS_M[n], "hydrant": n == "3"}
        for n, (x, y) in PLACES.items()
    ]
    return parse_project(network(*pipes) | {"nodes": nodes} | fields)


def drawn(project, form, language=ENGLISH, **choices):
    subject = Subject(Analysis(project), date(2026, 1, 1))
    return write_drawings(subject, form, SheetChoices(**choices), language)


def cad(project, **choices):
    document = ezdxf.read(io.StringIO(drawn(project, "dxf", **choices).decode()))
    assert not document.audit().has_errors
    return document


def test_a_scaled_length_is_true_on_paper():
    page = pypdfium2.PdfDocument(drawn(street(), "pdf", paper="A3", scale=2000))[0]
    assert [side * 25.4 / 72 for side in page.get_size()] == approx([420, 297], abs=0.01)
    picture = page.render(scale=10 * 25.4 / 72).to_pil().convert("L")  # 10 pixels to a millimetre
    window = np.asarray(picture)[300:2300, 400:4100] < 128
    upright = np.flatnonzero(window.sum(axis=0) > 350)  # the two pipes that run north, 200 m apart
    left, right = np.split(upright, np.flatnonzero(np.diff(upright) > 1) + 1)
    assert (right.mean() - left.mean()) / 10 == approx(100, abs=0.1)


def test_the_model_is_in_true_coordinates_and_each_sheet_is_a_layout():
    document = cad(street(), paper="A3", scale=1000)
    lines = document.modelspace().query('LWPOLYLINE[layer=="VODOHIN-SHEET-PIPES"]')
    ends = {(round(x - X, 3), round(y - Y, 3)) for line in lines for x, y in line.get_points("xy")}
    assert ends == {*PLACES.values()}
    windows = [
        view for name in ("Sheet 1", "Sheet 2") for view in document.layout(name).viewports()[1:]
    ]
    assert [view.dxf.view_height / view.dxf.height for view in windows] == approx(
        [1, 1]
    )  # m in a mm
    assert "Joins sheet 2" in [text.dxf.text for text in document.layout("Sheet 1").query("TEXT")]


def test_the_profile_has_the_projects_levels():
    sheet = cad(street(frost_depth_m=1.2), profile_scale=2000, vertical_scale=100).layout("Sheet 2")
    [ground, *_], [bottom, *_] = (
        sheet.query(f'LWPOLYLINE[layer=="VODOHIN-SHEET-{name}"]') for name in ("GROUND", "PIPES")
    )
    (x0, y0), *_ = points = ground.get_points("xy")
    assert [(2 * (x - x0), 100 + (y - y0) / 10) for x, y in points] == [
        approx(p) for p in [(0, 100), (200, 104.25), (400, 101.5), (550, 103)]
    ]
    assert [
        math.dist(*pair) for pair in zip(points, bottom.get_points("xy"), strict=True)
    ] == approx([17] * 4)
    texts = {text.dxf.text for text in sheet.query("TEXT")}
    assert texts >= {
        "104.25",
        "102.55",
        "101.50",
        "99.80",
        "1.70 Air valve",
        "1.70 Washout",
        "10.0",
    }


def test_the_pipe_is_never_shallower_than_the_frost_asks():
    bumps = tuple((n / 20, 100 + 4.25 * n / 20 + 0.2 * (-1) ** n) for n in range(1, 20))
    sheet = cad(
        street().with_changed({("pipes", 0): {"ground": bumps}}), vertical_scale=100
    ).layout("Sheet 2")
    ground, bottom = (
        sheet.query(f'LWPOLYLINE[layer=="VODOHIN-SHEET-{name}"]')[0].get_points("xy")
        for name in ("GROUND", "PIPES")
    )
    assert min(y - np.interp(x, *zip(*bottom, strict=True)) for x, y in ground) == approx(15)


def test_an_assumed_depth_and_what_is_missing_are_said():
    assert "1.50 m is ASSUMED" in " ".join(pdf_pages(drawn(street(), "pdf")))
    [page] = pdf_pages(drawn(parse_project(network("0-1")), "pdf"))
    assert all(words in page for words in ("There is no plan", "no profile", "size not chosen"))
    with pytest.raises(InputError, match="over 60 sheets"):
        drawn(example("ringed-village"), "pdf", scale=50, paper="A3")


def specified(project):
    rows = workbook(drawn(project, "xlsx")).active.iter_rows(min_row=4, values_only=True)
    return {row[1].replace("\u00a0", " "): row[6] for row in rows}


def test_the_specification_of_a_street():
    assert specified(street()) == {
        "Pipe, pe PE 100 SDR 17, Ø63×3.8": 100,
        "Pipe, pe PE 100 SDR 17, Ø90×5.4": 150,
        "Pipe, pe PE 100 SDR 17, Ø110×6.6": 400,
        "Valve, for a pipe of Ø63": 1,
        "Valve, for a pipe of Ø110": 1,
        "Fire hydrant": 1,
        "Air valve": 1,
        "Washout": 1,
        "Manhole": 3,
        "Tee, Ø110×63": 1,
        "Reducer, Ø110×90": 1,
        "End cap, Ø63": 1,
        "End cap, Ø90": 1,
        "Bend of 90°, Ø90": 1,
    }


def test_the_specifications_totals_equal_the_plans():
    village = example("ringed-village")
    totals = Counter()
    for name, quantity in specified(village).items():
        totals[name.split(",")[0]] += quantity
    labels = [text.dxf.text for text in cad(village).modelspace().query("TEXT")]
    assert totals["Pipe"] == approx(
        sum(float(label.split("L=")[1]) for label in labels if "L=" in label), abs=0.5
    )
    assert totals["Pipe"] == approx(sum(p.length_m for p in village.pipes), abs=0.5)
    assert totals["Valve"] == sum(len(p.valves) for p in village.pipes)
    assert totals["Fire hydrant"] == sum(label.startswith("FH-") for label in labels)
    assert (totals["Pump"], totals["Water tower"]) == (2, 1)


def test_the_title_block_has_what_was_typed():
    page = {"client": "Сільська рада", "code": "17-ЗВ", "stage": "РП"}
    first, *_ = pdf_pages(drawn(street(title_page=page), "pdf", UKRAINIAN))
    assert all(words in first for words in (*page.values(), "Аркушів"))
