"""A scanned plan under the network."""

from typing import Annotated

from pydantic import Field, StringConstraints

from app.model.base import Flag, Model, Signed

MAX_SIDE_PX = 8000

Digest = Annotated[str, StringConstraints(pattern="^[0-9a-f]{64}$")]
_Pixels = Annotated[int, Field(strict=True, ge=1, le=MAX_SIDE_PX)]


class Underlay(Model):
    """`image` is the SHA-256 of the picture, and `x` and `y` place its lower left corner."""

    image: Digest
    width_px: _Pixels
    height_px: _Pixels
    x: Signed
    y: Signed
    pixel_m: Annotated[float, Field(strict=True, ge=1e-4, le=1e4)]
    is_scaled: Flag
    opacity_percent: Annotated[float, Field(strict=True, ge=0, le=100)]
