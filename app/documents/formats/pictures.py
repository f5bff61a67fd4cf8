"""Turn a scanned plan (a PNG, a JPEG or a PDF's page) into one picture that a browser can pan."""

import hashlib
import io
import subprocess
import sys
from dataclasses import dataclass

from PIL import Image, ImageOps

from app.common.errors import InputError, Problem
from app.common.i18n import Text
from app.model.underlay import MAX_SIDE_PX

MAX_MEGAPIXELS = 80
# As base64 in a project file, this leaves room under the limit of an upload for 20 000 pipes.
MAX_STORED_MB = 8
_MAX_STORED_MEGAPIXELS = 25
_PDF_TIME_LIMIT_S = 30

_NOT_A_PICTURE = Text("This is not a PNG, JPEG or PDF file, or it is damaged.")
_DAMAGE = (OSError, SyntaxError, ValueError, EOFError)


@dataclass(frozen=True)
class Picture:
    """A PNG or JPEG image that is ready to be stored, with its size in pixels."""

    content: bytes
    media_type: str
    width_px: int
    height_px: int

    @property
    def digest(self) -> str:
        """The SHA-256 hash of the content, in hexadecimal."""
        return hashlib.sha256(self.content).hexdigest()


def read_scan(content: bytes, page: int = 1) -> Picture:
    """Turn a scan upright, drop its metadata, and reduce it until it can be stored."""
    if b"%PDF-" in content[:1024]:
        content = _pdf_page(content, page)
    image = _opened(content)
    try:
        upright = on_white(ImageOps.exif_transpose(image))
    except _DAMAGE:
        raise _refusal(_NOT_A_PICTURE) from None
    return to_store(upright, is_photo=image.format != "PNG")


def largest_scale(width: float, height: float) -> float:
    """Return the greatest factor by which a picture of this size may be enlarged and be stored."""
    area: float = (_MAX_STORED_MEGAPIXELS * 1e6 / (width * height)) ** 0.5
    return min(area, MAX_SIDE_PX / max(width, height))


def to_store(image: Image.Image, *, is_photo: bool) -> Picture:
    """Encode an image, and reduce it until it can be stored."""
    scale = min(1.0, largest_scale(*image.size))
    while True:
        size = max(1, int(image.width * scale)), max(1, int(image.height * scale))
        reduced, written = image.resize(size, Image.Resampling.LANCZOS), io.BytesIO()
        reduced.info.clear()
        reduced.save(written, "JPEG" if is_photo else "PNG", quality=85, compress_level=3)
        if written.tell() <= MAX_STORED_MB * 2**20:
            return Picture(written.getvalue(), "image/jpeg" if is_photo else "image/png", *size)
        scale, is_photo = scale * (0.8 if is_photo else 1), True


def stored_picture(content: bytes) -> Picture:
    """Check the format and size of a picture from a project file, which is stored unchanged."""
    image = _opened(content)
    if len(content) > MAX_STORED_MB * 2**20:
        raise _refusal(
            Text("A plan inside a project may take at most {size} MB.", size=MAX_STORED_MB)
        )
    return Picture(content, "image/png" if image.format == "PNG" else "image/jpeg", *image.size)


def _opened(content: bytes) -> Image.Image:
    """Open a PNG or JPEG image, and refuse one that has too many pixels.

    Only the header is read, so an oversized picture is refused before it takes any memory.
    """
    too_large = _refusal(
        Text(
            "The picture has over {most} megapixels. Scan it at a lower resolution.",
            most=MAX_MEGAPIXELS,
        )
    )
    try:
        image = Image.open(io.BytesIO(content), formats=("PNG", "JPEG"))
    except Image.DecompressionBombError:
        raise too_large from None
    except _DAMAGE:
        raise _refusal(_NOT_A_PICTURE) from None
    if image.width * image.height > MAX_MEGAPIXELS * 1e6:
        raise too_large
    return image


def on_white(image: Image.Image) -> Image.Image:
    """Convert an image to 8-bit grey or RGB, with white behind its transparent parts."""
    if image.mode.startswith("I"):  # 16 bits of grey, which `convert` would clip
        return image.convert("I").point(lambda level: level * (1 / 256)).convert("L")
    if image.has_transparency_data:
        sheet = Image.new("RGBA", image.size, "white")
        return Image.alpha_composite(sheet, image.convert("RGBA")).convert("RGB")
    return image.convert("L" if image.mode in ("1", "L") else "RGB")


def _pdf_page(content: bytes, page: int) -> bytes:
    """Render a PDF's page as a PNG.

    This runs in a subprocess, since PDFium is not thread-safe and a bad file can hang it.
    """
    command = [sys.executable, "-P", "-m", "app.documents.formats.pdf_page", str(page)]
    try:
        done = subprocess.run(
            command, input=content, capture_output=True, timeout=_PDF_TIME_LIMIT_S
        )
    except subprocess.TimeoutExpired:
        raise _refusal(Text("The page takes too long to draw. Save it as PNG or JPEG.")) from None
    if done.returncode:
        raise _refusal(Text("The PDF is damaged, or is protected by a password."))
    if done.stdout.isdigit():
        message = Text(
            "The PDF has no page {page}; its last is {last}.", page=page, last=int(done.stdout)
        )
        raise InputError(Problem(message, ("page",)))
    return done.stdout


def _refusal(message: Text) -> InputError:
    return InputError(Problem(message, ("file",)))
