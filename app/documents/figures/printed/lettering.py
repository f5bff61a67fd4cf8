"""Measure how wide text will be in print.

The font has the same widths as Times New Roman, so the measurements hold in Word too.
"""

from functools import cache
from typing import TYPE_CHECKING

from app.common import resources
from app.common.i18n.spans import Spans, Style

if TYPE_CHECKING:
    from PIL.ImageFont import FreeTypeFont

FONT = "Liberation Serif"
MM_PER_POINT = 25.4 / 72
SCRIPT_SIZE = 0.7

_EM = 1000
_FACES: dict[Style, str] = {"bold": "Bold", "italic": "Italic"}


def width_mm(spans: Spans, size_pt: float) -> float:
    """Return the printed width of styled text at a font size."""
    return sum(_ems(text, style) for text, style in spans) * size_pt * MM_PER_POINT


def _ems(text: str, style: Style) -> float:
    face = _FACES.get(style, "Regular")
    ems = sum(_advance(character, face) for character in text)
    return ems * SCRIPT_SIZE if style in ("sub", "sup") else ems


@cache
def _advance(character: str, face: str) -> float:
    return _font(face).getlength(character) / _EM


@cache
def _font(face: str) -> "FreeTypeFont":
    from PIL import ImageFont

    with (resources.FONTS / f"LiberationSerif-{face}.ttf").open("rb") as file:
        return ImageFont.truetype(file, _EM, layout_engine=ImageFont.Layout.BASIC)
