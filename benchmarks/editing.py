"""Time an edit until the page with the updated verdict and table is back, over loopback."""

import time
from collections.abc import Iterator

import httpx2

from app.common.i18n import UKRAINIAN
from app.model.examples import EXAMPLES
from benchmarks.measure import Figure, p95
from benchmarks.networks import village
from benchmarks.served import length_cell, serving

_EDITS, _WARM_UP_EDITS = 60, 3


def figures() -> Iterator[Figure]:
    examples = [example.project(UKRAINIAN) for example in EXAMPLES.values()]
    with serving() as served:
        for name, projects, target_ms in (
            ("the examples", [project for project in examples if project.pipes], 50),
            ("500 pipes", [village(500)], 150),
            ("5000 pipes", [village(5000)], 1000),
        ):
            visitor = served.visitor(name.replace(" ", "-"), *projects)
            with httpx2.Client(
                base_url=served.server.url, headers=visitor.headers, trust_env=False
            ) as http:
                for tab in ("plan", "reliability"):
                    times_ms = [ms for url in visitor.projects for ms in _edits_ms(http, url, tab)]
                    yield Figure(
                        f"An edit and the {tab} tab, p95, {name}", p95(times_ms), target_ms, "ms"
                    )


def _edits_ms(http: httpx2.Client, url: str, tab: str) -> list[float]:
    """Return the time of each edit of a pipe's length, with the reload of the tab after it."""
    cell, times_ms = length_cell(http.get(f"{url}/plan").content), []
    for number in range(_WARM_UP_EDITS + _EDITS):
        start = time.perf_counter()
        cell |= (
            http.post(f"{url}/edits/cell", data=cell | {"value": str(100 + number)})
            .raise_for_status()
            .json()
        )
        http.get(f"{url}/{tab}").raise_for_status()
        times_ms.append(1000 * (time.perf_counter() - start))
    return times_ms[_WARM_UP_EDITS:]
