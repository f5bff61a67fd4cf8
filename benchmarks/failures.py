"""Time the import of a long failure log into a running server, with SQLite."""

import random
import statistics
import tempfile
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from datetime import date, timedelta
from pathlib import Path

import httpx2

from benchmarks.measure import Figure
from benchmarks.networks import network
from tests.support.server import Server, vodohin


def failure_log(count: int) -> bytes:
    """Return a made-up failure log with this many rows, as Ukrainian CSV."""
    rng = random.Random(4)
    lines = ["Дата аварії;Що;Матеріал;Діаметр, мм;Адреса;Дата усунення;Причина"]
    for number in range(count):
        day = (date(2005, 1, 1) + timedelta(rng.randrange(7000))).strftime("%d.%m.%Y")
        failed, restored = (
            f"{day} {rng.randrange(h, h + 12)}:{rng.randrange(60):02}" for h in (0, 12)
        )
        material, diameter_mm = (
            rng.choice(("ПЕ", "сталь", "чавун")),
            rng.choice((63, 100, 150)),
        )
        lines.append(
            f"{failed};труба;{material};{diameter_mm};вул. Садова, {number};{restored};корозія"
        )
    return "\n".join(lines).encode()


def figures() -> Iterator[Figure]:
    files = {"file": ("log.csv", failure_log(100_000))}
    with tempfile.TemporaryDirectory() as folder, Server(Path(folder)) as server:
        token = vodohin("user", "token", "owner@localhost", **server.settings).stdout.strip()
        url, headers = (
            f"{server.url}/api/v1/failures/me/imports",
            {"Authorization": f"Bearer {token}"},
        )

        def import_s(expected: int) -> float:
            start = time.perf_counter()
            assert (
                httpx2.post(url, files=files, headers=headers, timeout=120).json()["new"]
                == expected
            )
            return time.perf_counter() - start

        first_s, again_s = [], []
        for _ in range(3):
            first_s.append(import_s(100_000))
            again_s.append(import_s(0))
            (made,) = httpx2.get(url, headers=headers).json()
            httpx2.delete(f"{url}/{made['id']}", headers=headers, timeout=120)
        # Shorter rows keep the file within the limit of an upload.
        wait_s = _longest_edit_s(
            server.url, headers, failure_log(200_000).replace("вул. Садова, ".encode(), b"")
        )
    yield Figure("An edit during the import of 200 000 rows, the slowest", wait_s, 1, "s")
    yield Figure("Import of a log of 100 000 rows", statistics.median(first_s), 10, "s")
    yield Figure("the same again, which adds nothing", statistics.median(again_s), 10, "s")


def _longest_edit_s(url: str, headers: dict[str, str], log: bytes) -> float:
    """Return the longest time that naming a version of a project takes while a log is imported."""
    with (
        httpx2.Client(base_url=f"{url}/api/v1", headers=headers, timeout=120) as http,
        ThreadPoolExecutor(1) as thread,
    ):
        project = http.post("/projects", json=network("tree", 3).to_data()).json()["id"]
        importing = thread.submit(http.post, "/failures/me/imports", files={"file": ("a.csv", log)})
        times_s = []
        while not importing.done():
            start = time.perf_counter()
            http.post(f"/projects/{project}/versions", json={"name": "A"}).raise_for_status()
            times_s.append(time.perf_counter() - start)
            time.sleep(0.1)
        importing.result().raise_for_status()
    return max(times_s)
