"""Render drawing sheets as DXF. The model is in true coordinates, and each sheet is a layout."""

import io
from collections.abc import Callable, Iterable, Sequence

from ezdxf import bbox, zoom
from ezdxf.filemanagement import new
from ezdxf.layouts.layout import Layout

from app.common.i18n import Language, Text
from app.common.i18n.spans import text_of
from app.documents.figures.printed.drawing import LABEL_PT, Line, Mark
from app.documents.figures.printed.sheets.sheet import PAPERS_MM, Sheet
from app.documents.formats import dxf_data
from app.documents.reports.cad import ALIGNMENTS, CAP_HEIGHT_MM, STYLE
from app.model.geometry import Point

_WEIGHTS = (9, 13, 18, 20, 25, 30, 35, 50, 70)  # those of AutoCAD's, in hundredths of a millimetre


def write_dxf(sheets: Sequence[Sheet], language: Language) -> bytes:
    """Return the sheets. The underlay is left out, since DXF can only point to a picture's file."""
    document = new("R2010", units=6)
    document.styles.add(STYLE, font="times.ttf")
    document.linetypes.add("DASHED", pattern=[3.6, 2.4, -1.2])
    document.header["$PSLTSCALE"], document.header["$LWDISPLAY"] = 0, 1
    if model := next((sheet.window.model for sheet in sheets if sheet.window), None):
        _add(document.modelspace(), model.marks, model.in_metres, model.denominator / 1000)
        extents = bbox.extents(document.modelspace().query("LWPOLYLINE"), fast=True)
        document.modelspace().reset_extents(extents.extmin, extents.extmax)
        zoom.center(document.modelspace(), extents.center, 1.2 * extents.size)
    for number, sheet in enumerate(sheets, 1):
        layout = document.layouts.new(language.plain(Text("Sheet {number}", number=number)))
        layout.page_setup(size=PAPERS_MM[sheet.paper], margins=(0, 0, 0, 0), units="mm")
        _add(layout, sheet.marks, lambda point: point, 1.0)
        if window := sheet.window:
            (x, y), (width, height) = window.corner_mm, window.box.size
            middle_m = window.model.in_metres((x + width / 2, y + height / 2))
            layout.add_viewport(
                window.box.middle,
                (width, height),
                middle_m,
                height * window.model.denominator / 1000,
            )
    document.layouts.delete("Layout1")
    text = io.StringIO()
    document.write(text)
    return text.getvalue().encode()


def _add(
    layout: Layout, marks: Iterable[Mark], placed: Callable[[Point], Point], size: float
) -> None:
    """Add marks to a layout, in which a millimetre of paper is `size` units long."""
    assert layout.doc
    for mark in marks:
        layer = f"{dxf_data.LAYER_PREFIX}SHEET-{mark.layer}"
        if layer not in layout.doc.layers:
            layout.doc.layers.add(layer)
        if isinstance(mark, Line):
            points = [*map(placed, mark.points)]
            weight = min(_WEIGHTS, key=lambda standard: abs(standard - 100 * mark.weight_mm))
            style = {"linetype": "DASHED", "ltscale": size} if mark.is_dashed else {}
            layout.add_lwpolyline(
                points, dxfattribs={"layer": layer, "lineweight": weight, **style}
            )
            if mark.fill == "black":
                layout.add_hatch(dxfattribs={"layer": layer}).paths.add_polyline_path(points)
        elif words := text_of(mark.spans):
            height = CAP_HEIGHT_MM * size * mark.size_pt / LABEL_PT
            written = layout.add_text(
                dxf_data.literal(words),
                height=height,
                rotation=mark.angle_deg,
                dxfattribs={"layer": layer, "style": STYLE},
            )
            written.set_placement(placed(mark.point), align=ALIGNMENTS[mark.anchor])
