"""How soon the largest inputs over a limit are refused, over loopback."""

import io
import json
import zipfile
from collections.abc import Iterator
from functools import partial
from typing import Any

import httpx2
from PIL import Image

from benchmarks.measure import Figure, median_s
from benchmarks.networks import network
from benchmarks.served import serving


def figures() -> Iterator[Figure]:
    with serving() as served:
        visitor = served.visitor("user", network("tree", 3))
        (url,) = visitor.projects
        with httpx2.Client(
            base_url=served.server.url, headers=visitor.headers, trust_env=False, timeout=120
        ) as http:
            for name, path, request in _over_limits(url):
                time_s = median_s(partial(_refused, http, path, request), 3)
                yield Figure(f"Refusal of {name}", time_s, 3, "s")


def _refused(http: httpx2.Client, path: str, request: dict[str, Any]) -> None:
    reply = http.post(path, **request)
    assert any(words in reply.text for words in ("щонайбільше", "понад", "більш")), reply.text


def _over_limits(url: str) -> Iterator[tuple[str, str, dict[str, Any]]]:
    def file(name: str, content: bytes) -> dict[str, Any]:
        return {"files": {"file": (name, content)}}

    picture, workbook = io.BytesIO(), io.BytesIO()
    Image.new("1", (20_000, 20_000)).save(picture, "PNG")
    with zipfile.ZipFile(workbook, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/workbook.xml", b" " * 250_000_000)
    project = json.dumps(network("tree", 100_000).to_data()).encode()
    lines = b"[PIPES]" + b"\n;" * 5_000_000
    log = "Дата;Матеріал\n" + "01.02.2020;сталь\n" * 250_000
    yield "a body of 21 MB", "/imports", file("a.csv", b"1" * 21 * 2**20)
    yield "a workbook that unpacks to 250 MB", "/imports", file("a.xlsx", workbook.getvalue())
    yield (
        "an EPANET file of 5 million lines",
        "/imports",
        file("a.inp", lines),
    )
    yield "a project of 100 000 pipes", "/imports", file("a.json", project)
    yield "a picture of 400 megapixels", f"{url}/underlay", file("a.png", picture.getvalue())
    yield "a log of 250 000 rows", "/failures/me/imports", file("a.csv", log.encode())
