"""Figures for print: true to their scales, with no label over another."""

import io
import itertools

import ezdxf
import pytest
from pytest import approx
from shapely import Polygon

from app.calculation.analysis import Analysis
from app.common.i18n import UKRAINIAN
from app.documents.figures.overlays import Overlay
from app.documents.figures.printed.drawing import PAGE_WIDTH_MM, Label, Line
from app.documents.figures.printed.plan import draw_plan
from app.documents.reports import note
from app.documents.reports.document import Table
from app.documents.reports.subject import Subject, today
from app.model.checks import parse_project
from app.model.examples import EXAMPLES
from tests.support.documents import report
from tests.support.networks import example, example_data, network, pipe, ring


def crowded():
    names = [f"Свердловина біля ферми № {n}" for n in range(90)]
    pipes = [
        pipe("a-b", 3 if n else 4000) | {"id": end * 2, "from": start, "to": end}
        for n, (start, end) in enumerate(itertools.pairwise(["0", *names]))
    ]
    nodes = [{"id": node, "elevation_m": 100 + n % 7} for n, node in enumerate(["0", *names])]
    return network(*pipes, nodes=nodes, demand=example_data("groundwater")["demand"])


PROJECTS = {key: example.project(UKRAINIAN) for key, example in EXAMPLES.items()}
PROJECTS |= {"ring": parse_project(ring()), "crowded": parse_project(crowded())}


@pytest.mark.parametrize("key", PROJECTS)
def test_nothing_overlaps_or_leaves_the_page(key):
    document = note.compose(Subject(Analysis(PROJECTS[key]), today()), note.SECTIONS, UKRAINIAN)
    tables = [block for block in document.blocks if isinstance(block, Table)]
    assert len(document.figures) >= 2
    assert tables
    for figure in document.figures:
        drawing = figure.drawing
        assert drawing.width_mm == PAGE_WIDTH_MM
        assert drawing.height_mm < 220
        labels = [mark for mark in drawing.marks if isinstance(mark, Label)]
        boxes = [Polygon(label.corners) for label in labels]
        assert min(box.bounds[0] for box in boxes) >= 0
        for (label, box), (other, other_box) in itertools.combinations(
            zip(labels, boxes, strict=True), 2
        ):
            assert not box.intersects(other_box), (label, other)
        assert key == "crowded" or "бракує місця" not in figure.caption[-1].text
    for table in tables:
        assert sum(column.width_mm for column in table.columns) == approx(PAGE_WIDTH_MM)


def test_the_diagrams_for_cad_are_to_the_books_scales():
    space = ezdxf.read(io.StringIO(report(example("surface-source"), "dxf").decode())).modelspace()
    labels = [text.dxf.text.replace("\u00a0", " ") for text in space.query("TEXT")]
    assert "Direction 5–18: horizontal scale 1:10 000; vertical 2000 h to 1 cm" in labels
    curves = [line.get_points("xy") for line in space.query("LWPOLYLINE[layer?'.*CURVES']")]
    (x0, y0), (_, first), *_, (x1, last), _ = curves[0]
    # 2960 m from the station, whose T is 8257 h, to consumer 5, whose T is 3715.9 h.
    assert (x1 - x0, first - y0, last - y0) == approx((296, 8257 / 200, 3715.9 / 200), rel=1e-3)
    assert len(curves) == 9


@pytest.mark.parametrize("count", [10, 70, 200])
def test_the_printed_plan_has_every_pipe(count):
    chain = parse_project(network(*(f"{n}-{n + 1}" for n in range(count))))
    drawing, _ = draw_plan(chain, Overlay(), {}, UKRAINIAN)
    strokes = [mark for mark in drawing.marks if isinstance(mark, Line) and len(mark.points) == 2]
    assert len(strokes) >= count
