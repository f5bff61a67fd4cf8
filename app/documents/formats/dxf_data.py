"""Encode the data that Vodohin attaches to DXF entities, so that they read back as a network."""

import base64
import json
import textwrap
from collections.abc import Iterable, Mapping
from contextlib import suppress

from app.model.geometry import Line, length_of

APPLICATION = "VODOHIN"
LAYER_PREFIX = "VODOHIN-"
SYSTEM_KEY = "Coordinate system"  # among the drawing's custom properties
_TEXT_CODE = 1000


def packed(properties: Mapping[str, object], line: Line) -> list[tuple[int, str]]:
    """Encode an entity's properties and outline as DXF extended data (XDATA) tags.

    The text is base64, since CAD programs rewrite backslashes and carets. It is cut into pieces
    short enough for a tag.
    """
    written = base64.b64encode(json.dumps([_outline(line), properties]).encode()).decode()
    return [(_TEXT_CODE, piece) for piece in textwrap.wrap(written, 240)]


def unpacked(tags: Iterable[tuple[int, object]], line: Line) -> dict[str, object]:
    """Decode the properties that `packed` wrote. Missing or damaged tags give an empty dict.

    An entity that has been moved or copied keeps properties such as its material, but loses its id,
    its nodes and its length.
    """
    with suppress(ValueError, TypeError, AttributeError, RecursionError):
        outline, properties = json.loads(base64.b64decode("".join(str(text) for _, text in tags)))
        stale = ("id", "from", "to", "length_m", "is_laid_out") if outline != _outline(line) else ()
        return {key: value for key, value in properties.items() if key not in stale}
    return {}


def _outline(line: Line) -> list[float]:
    """Return a line's end points and length, which show later whether it has been changed."""
    return [round(figure, 2) for figure in (*line[0], *line[-1], length_of(line))]


def literal(text: str) -> str:
    """Escape a label so that CAD shows it as typed. CAD reads %%c, ^J and \\U+0416 as codes."""
    return text.replace("\\U+", "\\U+005CU+").replace("%%", "%%%%%%").replace("^", "^ ")
