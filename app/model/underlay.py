"""Define the underlay: a scanned plan shown under the network."""

from typing import Annotated

from pydantic import Field, StringConstraints

from app.common.i18n import Text, units
from app.model.base import Flag, Model, Signed
from app.model.fields import Term

MAX_SIDE_PX = 8000

Digest = Annotated[str, StringConstraints(pattern="^[0-9a-f]{64}$")]
_Pixels = Annotated[int, Field(strict=True, ge=1, le=MAX_SIDE_PX)]


class Underlay(Model):
    """A scanned plan. `image` is its SHA-256, and `x` and `y` place its lower left corner."""

    image: Annotated[Digest, Term(Text("picture"))]
    width_px: Annotated[_Pixels, Term(Text("width in pixels"))]
    height_px: Annotated[_Pixels, Term(Text("height in pixels"))]
    x: Signed
    y: Signed
    pixel_m: Annotated[
        float, Field(strict=True, ge=1e-4, le=1e4), Term(Text("size of a pixel"), units.METRE)
    ]
    is_scaled: Annotated[Flag, Term(Text("to scale"))]
    opacity_percent: Annotated[
        float, Field(strict=True, ge=0, le=100), Term(Text("opacity"), units.PERCENT)
    ]
