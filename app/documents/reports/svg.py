"""Convert a drawing to SVG, the form in which typst takes it."""

from html import escape

from app.documents.figures.printed.drawing import LABEL_MM, Drawing, Label, Line
from app.documents.figures.printed.lettering import FONT, SCRIPT_SIZE

_SCRIPT = f'font-size="{SCRIPT_SIZE * LABEL_MM:.2f}"'
_STYLES = {
    "plain": "",
    "bold": 'font-weight="bold"',
    "italic": 'font-style="italic"',
    "sub": f'{_SCRIPT} baseline-shift="-0.6"',
    "sup": f'{_SCRIPT} baseline-shift="1.1"',
}


def svg_of(drawing: Drawing) -> str:
    """Return a drawing as SVG text, sized in millimetres."""
    width, height = f"{drawing.width_mm:.2f}", f"{drawing.height_mm:.2f}"
    marks = (_line(mark) if isinstance(mark, Line) else _label(mark) for mark in drawing.marks)
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}mm" height="{height}mm"'
        f' viewBox="0 {-drawing.high_mm:.2f} {width} {height}" stroke-linejoin="round"'
        f' font-family="{FONT}" font-size="{LABEL_MM:.3f}">{"".join(marks)}</svg>'
    )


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
        f'<text transform="translate({x:.2f} {-y:.2f}) rotate({-label.angle_deg:.1f})"'
        f' y="{LABEL_MM / 3:.2f}" text-anchor="{label.anchor}">{spans}</text>'
    )
