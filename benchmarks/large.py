"""Measure a street grid at the limit of a stored project, and what others feel of it."""

import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from functools import partial

import psutil

from app.calculation.reliability.detailed.assessment import assess_in_detail
from benchmarks.browser import Browser
from benchmarks.measure import Figure, median_s, peak_bytes
from benchmarks.networks import street_grid, village
from benchmarks.served import serving

_PIPES, _REQUESTS = 19_700, 20  # a whole number of streets then has about 19 500


def figures() -> Iterator[Figure]:
    small, large = street_grid(_PIPES // 10), street_grid(_PIPES)
    works = [partial(assess_in_detail, project) for project in (small, large)]
    (small_s, large_s), (small_bytes, large_bytes) = (
        [median_s(work, 3) for work in works],
        [peak_bytes(work) for work in works],
    )
    yield Figure(f"A grid of {len(large.pipes)} pipes by connection", large_s, 30, "s")
    yield Figure(f"  against {len(small.pipes)} pipes", large_s / small_s, 15, "times")
    yield Figure("  memory", large_bytes / small_bytes, 15, "times")

    with serving() as served, ThreadPoolExecutor(_REQUESTS) as threads:
        owner, neighbour = served.visitor("town", large), served.visitor("village", village(100))
        server, times_ms, worker_mb = psutil.Process(served.server.process.pid), [], 0.0
        with closing(Browser(served, neighbour)) as browser:
            browser.fetch("reliability")
            start = time.perf_counter()
            waiting = [
                threads.submit(Browser(served, owner).await_results, "reliability")
                for _ in range(_REQUESTS)
            ]
            while not all(request.done() for request in waiting):
                asked = time.perf_counter()
                browser.fetch("reliability")
                times_ms.append(1000 * (time.perf_counter() - asked))
                sizes_mb = (child.memory_info().rss / 2**20 for child in server.children())
                worker_mb = max(worker_mb, *sizes_mb, 0)
                time.sleep(0.1)
        yield Figure(f"  until {_REQUESTS} browsers show it", time.perf_counter() - start, 30, "s")
        yield Figure("  its worker's memory", worker_mb, 1024, "MB")
        yield Figure("  a village's page meanwhile, the slowest", max(times_ms), 300, "ms")
