"""Time how soon the largest inputs over a limit are refused, over loopback."""

import io
import json
import zipfile
from collections.abc import Iterator
from functools import partial

import httpx2
from PIL import Image

from benchmarks.measure import Figure, median_s
from benchmarks.networks import network
from benchmarks.served import serving

File = tuple[str, bytes]


def figures() -> Iterator[Figure]:
    with serving() as served:
        visitor = served.visitor("user", network("tree", 3))
        (url,) = visitor.projects
        with httpx2.Client(
            base_url=served.server.url, headers=visitor.headers, trust_env=False, timeout=120
        ) as http:
            for name, path, file, limit in _over_limits(url):
                time_s = median_s(partial(_refused, http, path, file, limit), 3)
                yield Figure(f"Refusal of {name}", time_s, 3, "s")


def _refused(http: httpx2.Client, path: str, file: File, limit: str) -> None:
    """Upload a file, and check that the refusal names the limit."""
    reply = http.post(path, files={"file": file})
    assert limit in " ".join(reply.text.split()), reply.text


def _over_limits(url: str) -> Iterator[tuple[str, str, File, str]]:
    """Yield each case: its name, the path to post to, the file, and the limit its refusal names."""
    picture, raster, workbook, archive = (io.BytesIO() for _ in range(4))
    Image.new("1", (20_000, 20_000)).save(picture, "PNG")
    Image.new("F", (7000, 7000)).save(raster, "TIFF", compression="tiff_adobe_deflate")
    for content, member in ((workbook, "xl/workbook.xml"), (archive, "a.shp")):
        with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as packing:
            packing.writestr(member, b" " * 250_000_000)
    project = json.dumps(network("tree", 100_000).to_data()).encode()
    lines = b"[PIPES]" + b"\n;" * 5_000_000
    log = ("Дата;Матеріал\n" + "01.02.2020;сталь\n" * 250_000).encode()
    yield "a body of 21 MB", "/imports", ("a.csv", b"1" * 21 * 2**20), "20 МБ"
    yield "a workbook that unpacks to 250 MB", "/imports", ("a.xlsx", workbook.getvalue()), "200 МБ"
    yield "an archive that unpacks to 250 MB", "/imports", ("a.zip", archive.getvalue()), "100 МБ"
    yield "XML nested a million deep", "/imports", ("a.kml", b"<kml>" + b"<a>" * 10**6), "40"
    yield "a raster of 49 million cells", "/imports", ("a.tif", raster.getvalue()), "26 млн"
    yield "an EPANET file of 5 million lines", "/imports", ("a.inp", lines), "1 000 000"
    yield "a project of 100 000 pipes", "/imports", ("a.json", project), "20 000"
    yield "a picture of 400 megapixels", f"{url}/underlay", ("a.png", picture.getvalue()), "80 мега"
    yield "a log of 250 000 rows", "/failures/me/imports", ("a.csv", log), "200 000"
