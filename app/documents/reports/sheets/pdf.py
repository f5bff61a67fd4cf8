"""Render drawing sheets as a PDF, in which each page has its paper's true size."""

import base64
import io
import math
from collections.abc import Sequence

import shapely
from PIL import Image

from app.common.errors import InputError
from app.common.i18n import Text
from app.documents.figures.printed.drawing import Drawing, Line
from app.documents.figures.printed.sheets.sheet import PAPERS_MM, Sheet, Window
from app.documents.formats.pictures import on_white, stored_picture
from app.documents.reports.pdf import pages_of
from app.documents.reports.svg import elements_of, svg_of
from app.model.project import Project
from app.model.underlay import Underlay


def write_pdf(sheets: Sequence[Sheet], project: Project) -> bytes:
    """Return the sheets. The plan lies over the project's underlay, if its picture is at hand."""
    underlay, picture = project.underlay, None
    if underlay and underlay.image in project.images:
        picture = _picture(project.images[underlay.image])
    pages = []
    for sheet in sheets:
        width_mm, height_mm = PAPERS_MM[sheet.paper]
        view = ""
        if window := sheet.window:
            view = _view(
                window, _part_of(underlay, picture, window) if underlay and picture else ""
            )
        pages.append(svg_of(Drawing(sheet.marks, 0, height_mm, width_mm), view))
    return pages_of(pages)


def _picture(encoded: str) -> Image.Image:
    try:
        content = base64.b64decode(encoded)
        return on_white(Image.open(io.BytesIO(stored_picture(content).content)))
    except (OSError, SyntaxError, ValueError):
        raise InputError(
            Text("The picture of the underlay is missing from “images”, or is damaged.")
        ) from None


def _view(window: Window, background: str) -> str:
    """Return the part of the model that a window shows, clipped to it."""
    model, box, (x, y) = window
    width, height = box.size
    seen = shapely.box(x, y, x + width, y + height)
    marks = (
        m
        for m in model.marks
        if seen.intersects(shapely.LineString(m.points if isinstance(m, Line) else m.corners))
    )
    return (
        f'<clipPath id="window"><rect x="{box.left}" y="{-box.top}" width="{width}"'
        f' height="{height}"/></clipPath>'
        f'<g clip-path="url(#window)"><g transform="translate({box.left - x} {y - box.bottom})">'
        f"{background}{elements_of(marks)}</g></g>"
    )


def _part_of(underlay: Underlay, picture: Image.Image, window: Window) -> str:
    """Return the part of the underlay that a window shows, in the model's millimetres."""
    model, (x, y) = window.model, window.corner_mm
    per_m = 1000 / model.denominator
    pixel_mm = underlay.pixel_m * underlay.width_px / picture.width * per_m
    left = (underlay.x - model.corner_m[0]) * per_m
    top = (underlay.y - model.corner_m[1]) * per_m + picture.height * pixel_mm
    width, height = window.box.size
    first, last = (
        max(math.floor((x - left) / pixel_mm), 0),
        min(math.ceil((x + width - left) / pixel_mm), picture.width),
    )
    upper, lower = (
        max(math.floor((top - y - height) / pixel_mm), 0),
        min(math.ceil((top - y) / pixel_mm), picture.height),
    )
    if first >= last or upper >= lower:
        return ""
    picture.crop((first, upper, last, lower)).save(content := io.BytesIO(), "JPEG", quality=85)
    return (
        f'<image x="{left + first * pixel_mm:.3f}" y="{upper * pixel_mm - top:.3f}"'
        f' width="{(last - first) * pixel_mm:.3f}" height="{(lower - upper) * pixel_mm:.3f}"'
        f' opacity="{underlay.opacity_percent / 100}" preserveAspectRatio="none"'
        f' href="data:image/jpeg;base64,{base64.b64encode(content.getvalue()).decode()}"/>'
    )
