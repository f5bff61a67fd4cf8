"""Measure response times with many users on PostgreSQL, for a minute at a time.

The users, the server and the database share one machine.
"""

import gzip
import http.client
import json
import random
import threading
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from urllib.parse import urlencode, urlsplit

from benchmarks.measure import Figure, p95
from benchmarks.networks import village
from benchmarks.served import Served, Visitor, length_cell, serving
from tests.support import postgres

_USERS, _INTERVAL_S, _DURATION_S = 100, 2, 60
_TABS = ("plan", "demand", "hydraulics", "sources", "reliability")


class _Browser:
    """A minimal HTTP client for one user. It is light, since it shares the server's cores."""

    def __init__(self, served: Served, visitor: Visitor) -> None:
        self._connection = http.client.HTTPConnection(
            urlsplit(served.server.url).netloc, timeout=120
        )
        self._headers = visitor.headers | {"Content-Type": "application/x-www-form-urlencoded"}
        (self._url,) = visitor.projects
        self.errors = 0

    def fetch(self, path: str, form: dict[str, str] | None = None) -> bytes:
        """GET a path under the user's project, or POST a form to it. Failures are counted."""
        method, body = ("GET", None) if form is None else ("POST", urlencode(form))
        try:
            self._connection.request(method, f"{self._url}/{path}", body, self._headers)
            reply = self._connection.getresponse()
            self.errors += reply.status >= 400
            return reply.read()
        except (OSError, http.client.HTTPException):
            self.errors += 1
            self.close()
            return b"{}"

    def close(self) -> None:
        self._connection.close()


def figures() -> Iterator[Figure]:
    with (
        postgres.running_cluster(fsync=True) as cluster,
        serving(cluster.new_database(), workers=2) as served,
    ):
        project = village(100)
        crowd = [served.visitor(f"user{number}", project) for number in range(_USERS)]
        busy = served.visitor("busy", village(1000))
        for count in (_USERS // 2, _USERS):
            for name, is_busy in (
                (f"{count} users, p95 of an action", False),
                ("  while a report and advice are running", True),
            ):
                times_ms, errors = _run_load(served, crowd[:count], busy if is_busy else None)
                yield Figure(name, p95(times_ms), 300, "ms")
                yield Figure("  errors", errors, 0, "")


def _run_load(
    served: Served, crowd: list[Visitor], busy: Visitor | None
) -> tuple[list[float], int]:
    """Run the users for a minute, and return the times of their actions and the error count.

    The `busy` user, if there is one, asks for reports and advice throughout.
    """
    cells = []
    for visitor in crowd:
        with closing(_Browser(served, visitor)) as browser:
            for tab in _TABS:  # a process compiles each template when it first needs it
                browser.fetch(tab)
            cells.append(length_cell(gzip.decompress(browser.fetch("plan"))))
    start, is_over = time.monotonic() + 1, threading.Event()
    with ThreadPoolExecutor(_USERS + 2) as threads:
        background = [
            threads.submit(job, _Browser(served, busy), is_over)
            for job in (_request_reports, _request_advice)
            if busy
        ]
        users = [
            threads.submit(
                _simulate_user, _Browser(served, visitor), cell, start, random.Random(number)
            )
            for number, (visitor, cell) in enumerate(zip(crowd, cells, strict=True))
        ]
        try:
            outcomes = [user.result() for user in users]
        finally:
            is_over.set()
        errors = sum(job.result() for job in background) + sum(count for _, count in outcomes)
    return [ms for times_ms, _ in outcomes for ms in times_ms], errors


def _simulate_user(
    browser: _Browser, cell: dict[str, str], start: float, rng: random.Random
) -> tuple[list[float], int]:
    """Act as one user, and return the times of the actions and the error count.

    Half of the actions are edits. Each is timed from when it was due, so no delay is hidden.
    """
    times_ms, first = [], start + rng.uniform(0, _INTERVAL_S)
    with closing(browser):
        for due in (first + step for step in range(0, _DURATION_S, _INTERVAL_S)):
            time.sleep(max(due - time.monotonic(), 0))
            tab = rng.choice(_TABS)
            if rng.random() < 0.5:
                typed = {"value": str(rng.randrange(20, 500))}
                cell, tab = cell | json.loads(browser.fetch("edits/cell", cell | typed)), "plan"
            browser.fetch(tab)
            if tab == "plan":
                browser.fetch("plan/network")
            times_ms.append(1000 * (time.monotonic() - due))
    return times_ms, browser.errors


def _request_reports(browser: _Browser, is_over: threading.Event) -> int:
    with closing(browser):
        while not is_over.is_set():
            browser.fetch("report/file?format=pdf")
    return browser.errors


def _request_advice(browser: _Browser, is_over: threading.Event) -> int:
    with closing(browser):
        while not is_over.is_set():
            browser.fetch("advice", {})
            while b"data-busy" in gzip.decompress(browser.fetch("advice")) and not is_over.wait(1):
                pass
    return browser.errors
