"""Write the T-diagrams as a DXF drawing in millimetres of paper, one below another."""

import io
from collections.abc import Iterator

from ezdxf import zoom
from ezdxf.enums import TextEntityAlignment
from ezdxf.filemanagement import new
from ezdxf.layouts.layout import Modelspace

from app.common.i18n import Language, Listing, Text
from app.common.i18n.spans import spans_of, text_of
from app.documents.figures.printed.diagram import draw_diagram, paper_scale
from app.documents.figures.printed.drawing import HAIR_MM, THICK_MM, Drawing, Label, Line
from app.documents.formats import dxf_data
from app.documents.reports.subject import Subject

MAX_DIAGRAMS = 100

_AXIS_MM = 390.0  # to fit an A3 sheet
_GAP_MM = 12.0
CAP_HEIGHT_MM = 2.1  # CAD sizes text by the height of its capitals, not by the font size
STYLE = "VODOHIN"
# Each layer's line weight, in hundredths of a millimetre.
_LAYERS = {"CURVES": 50, "LINES": 20, "HATCHING": 9, "NORM": 35, "LABELS": 18}
ALIGNMENTS = {
    "start": TextEntityAlignment.MIDDLE_LEFT,
    "middle": TextEntityAlignment.MIDDLE_CENTER,
    "end": TextEntityAlignment.MIDDLE_RIGHT,
}


def write_diagrams(subject: Subject, language: Language) -> bytes:
    """Return a DXF file with up to `MAX_DIAGRAMS` directions and as many cooling circuits."""
    document = new("R2010", units=4)
    document.styles.add(STYLE, font="times.ttf")
    document.linetypes.add("DASHED", pattern=[3.6, 2.4, -1.2])
    for name, weight in _LAYERS.items():
        linetype = "DASHED" if name == "NORM" else "Continuous"
        document.layers.add(dxf_data.LAYER_PREFIX + name, lineweight=weight, linetype=linetype)
    space, top_mm, width_mm = document.modelspace(), 0.0, 0.0
    heading = Listing([subject.name, subject.imprint], ". ")
    _add_mark(space, Label(spans_of(heading, language), (0, _GAP_MM), "start"), 0)
    for title, drawing in _drawings(subject, language):
        _add_mark(space, Label(spans_of(title, language), (0, 3), "start"), top_mm)
        for mark in drawing.marks:
            _add_mark(space, mark, top_mm - drawing.high_mm)
        top_mm -= drawing.height_mm + _GAP_MM
        width_mm = max(width_mm, drawing.width_mm)
    zoom.window(space, (0, max(top_mm, -300)), (width_mm, 2 * _GAP_MM))
    text = io.StringIO()
    document.write(text)
    return text.getvalue().encode()


def _drawings(subject: Subject, language: Language) -> Iterator[tuple[Listing, Drawing]]:
    directions = [subject.direction_diagram(d, language) for d in subject.drawable[:MAX_DIAGRAMS]]
    circuits = [
        subject.circuit_diagram(c, language) for c in subject.analysis.circuits[:MAX_DIAGRAMS]
    ]
    for diagrams, norm, stop in (
        (
            directions,
            subject.analysis.reliability.norm if subject.analysis.reliability else None,
            Text("Node"),
        ),
        (circuits, None, Text("Element")),
    ):
        if diagrams:
            scale = paper_scale(diagrams, norm, _AXIS_MM)
            for diagram in diagrams:
                title = Listing([diagram.title, scale.in_words], ": ")
                yield title, draw_diagram(diagram, scale, norm, language, stop)


def _add_mark(space: Modelspace, mark: Line | Label, y_offset_mm: float) -> None:
    attributes = {"layer": dxf_data.LAYER_PREFIX + _layer(mark)}
    if isinstance(mark, Line) and not mark.weight_mm:  # a white patch, which CAD has no use for
        return
    if isinstance(mark, Line):
        space.add_lwpolyline([(x, y + y_offset_mm) for x, y in mark.points], dxfattribs=attributes)
        return
    written = space.add_text(
        dxf_data.literal(text_of(mark.spans)),
        height=CAP_HEIGHT_MM,
        rotation=mark.angle_deg,
        dxfattribs=attributes | {"style": STYLE},
    )
    written.set_placement(
        (mark.point[0], mark.point[1] + y_offset_mm), align=ALIGNMENTS[mark.anchor]
    )


def _layer(mark: Line | Label) -> str:
    if isinstance(mark, Label):
        return "LABELS"
    by_weight = {THICK_MM: "CURVES", HAIR_MM: "HATCHING"}
    return "NORM" if mark.is_dashed else by_weight.get(mark.weight_mm, "LINES")
