"""Convert a drawing to SVG, the form in which typst takes it."""

from collections.abc import Iterable
from html import escape

from app.documents.figures.printed.drawing import LABEL_MM, LABEL_PT, Drawing, Label, Line, Mark
from app.documents.figures.printed.lettering import FONT, SCRIPT_SIZE

_SCRIPT = f'font-size="{SCRIPT_SIZE * LABEL_MM:.2f}"'
_STYLES = {
    "plain": "",
    "bold": 'font-weight="bold"',
    "italic": 'font-style="italic"',
    "sub": f'{_SCRIPT} baseline-shift="-0.6"',
    "sup": f'{_SCRIPT} baseline-shift="1.1"',
}


def svg_of(drawing: Drawing, before: str = "") -> str:
    """Return a drawing as SVG text, sized in millimetres. `before` is SVG to lie under it."""
    width, height = f"{drawing.width_mm:.2f}", f"{drawing.height_mm:.2f}"
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}mm" height="{height}mm"'
        f' viewBox="0 {-drawing.high_mm:.2f} {width} {height}" stroke-linejoin="round"'
        f' font-family="{FONT}" font-size="{LABEL_MM:.3f}">'
        f"{before}{elements_of(drawing.marks)}</svg>"
    )


def elements_of(marks: Iterable[Mark]) -> str:
    """Return marks as SVG elements, whose y axis points down."""
    return "".join(_line(mark) if isinstance(mark, Line) else _label(mark) for mark in marks)


def _line(line: Line) -> str:
    points = " ".join(f"{x:.2f},{-y:.2f}" for x, y in line.points)
    dashes = ' stroke-dasharray="2.4 1.2"' * line.is_dashed
    return (
        f'<polyline points="{points}" stroke="black" stroke-width="{line.weight_mm:.2f}"'
        f' fill="{line.fill or "none"}"{dashes}/>'
    )


def _label(label: Label) -> str:
    x, y = label.point
    spans = "".join(
        f"<tspan {_STYLES[style]}>{escape(text)}</tspan>" for text, style in label.spans
    )
    return (
        f'<text transform="translate({x:.2f} {-y:.2f}) rotate({-label.angle_deg:.1f})'
        f' scale({label.size_pt / LABEL_PT:.3f})"'
        f' y="{LABEL_MM / 3:.2f}" text-anchor="{label.anchor}">{spans}</text>'
    )
