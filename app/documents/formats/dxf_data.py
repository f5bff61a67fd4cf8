"""What Vodohin attaches to the entities of a DXF drawing, so that it reads back as a network."""

import base64
import json
import textwrap
from collections.abc import Iterable, Mapping
from contextlib import suppress

from app.model.geometry import Line, length_of

APPLICATION = "VODOHIN"
LAYER_PREFIX = "VODOHIN-"
_TEXT_CODE = 1000


def packed(properties: Mapping[str, object], line: Line) -> list[tuple[int, str]]:
    """In base64, since CAD programs rewrite backslashes and carets; and in lines short enough."""
    written = base64.b64encode(json.dumps([_outline(line), properties]).encode()).decode()
    return [(_TEXT_CODE, piece) for piece in textwrap.wrap(written, 240)]


def unpacked(tags: Iterable[tuple[int, object]], line: Line) -> dict[str, object]:
    """An entity that has been moved or copied keeps what it is made of, but not what it joins."""
    with suppress(ValueError, TypeError, AttributeError, RecursionError):
        outline, properties = json.loads(base64.b64decode("".join(str(text) for _, text in tags)))
        stale = ("id", "from", "to", "length_m", "is_laid_out") if outline != _outline(line) else ()
        return {key: value for key, value in properties.items() if key not in stale}
    return {}


def _outline(line: Line) -> list[float]:
    return [round(figure, 2) for figure in (*line[0], *line[-1], length_of(line))]


def literal(text: str) -> str:
    """A label that CAD shows as typed. It reads %%c, ^J and \\U+0416 as codes."""
    return text.replace("\\U+", "\\U+005CU+").replace("%%", "%%%%%%").replace("^", "^ ")
