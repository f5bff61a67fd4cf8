"""Made-up scans of a village plan."""

import io

from PIL import Image, ImageDraw


def scan(kind="PNG", size=(1000, 600), mode="RGB", **options):
    """Two streets, and a bar of 200 pixels."""
    image = Image.new("RGB", size, "ivory")
    pen = ImageDraw.Draw(image)
    for line in ((100, 300, 900, 300), (500, 300, 500, 80), (100, 550, 300, 550)):
        pen.line(line, "sienna", 9)
    written = io.BytesIO()
    image.convert(mode).save(written, kind, **options)
    return written.getvalue()
