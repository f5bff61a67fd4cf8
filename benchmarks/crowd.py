"""Many users on PostgreSQL for a minute. They, the server and the database share the machine."""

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

_USERS, _EVERY_S, _FOR_S = 100, 2, 60
_TABS = ("plan", "demand", "hydraulics", "sources", "reliability")


class _Browser:
    """The lightest client that there is, since it takes its time from the server's cores."""

    def __init__(self, served: Served, visitor: Visitor) -> None:
        self._connection = http.client.HTTPConnection(
            urlsplit(served.server.url).netloc, timeout=120
        )
        self._headers = visitor.headers | {"Content-Type": "application/x-www-form-urlencoded"}
        (self._url,) = visitor.projects
        self.errors = 0

    def ask(self, path: str, form: dict[str, str] | None = None) -> bytes:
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
                times_ms, errors = _minute(served, crowd[:count], busy if is_busy else None)
                yield Figure(name, p95(times_ms), 300, "ms")
                yield Figure("  errors", errors, 0, "")


def _minute(served: Served, crowd: list[Visitor], busy: Visitor | None) -> tuple[list[float], int]:
    cells = []
    for visitor in crowd:
        with closing(_Browser(served, visitor)) as browser:
            for tab in _TABS:  # a process compiles each template when it first needs it
                browser.ask(tab)
            cells.append(length_cell(gzip.decompress(browser.ask("plan"))))
    start, is_over = time.monotonic() + 1, threading.Event()
    with ThreadPoolExecutor(_USERS + 2) as threads:
        chores = [
            threads.submit(chore, _Browser(served, busy), is_over)
            for chore in (_report, _advice)
            if busy
        ]
        users = [
            threads.submit(_act, _Browser(served, visitor), cell, start, random.Random(number))
            for number, (visitor, cell) in enumerate(zip(crowd, cells, strict=True))
        ]
        try:
            outcomes = [user.result() for user in users]
        finally:
            is_over.set()
        errors = sum(chore.result() for chore in chores) + sum(count for _, count in outcomes)
    return [ms for times_ms, _ in outcomes for ms in times_ms], errors


def _act(
    browser: _Browser, cell: dict[str, str], start: float, chance: random.Random
) -> tuple[list[float], int]:
    """Half of the actions are edits. Each is timed from when it was due, so no delay is hidden."""
    times_ms, first = [], start + chance.uniform(0, _EVERY_S)
    with closing(browser):
        for due in (first + step for step in range(0, _FOR_S, _EVERY_S)):
            time.sleep(max(due - time.monotonic(), 0))
            tab = chance.choice(_TABS)
            if chance.random() < 0.5:
                typed = {"value": str(chance.randrange(20, 500))}
                cell, tab = cell | json.loads(browser.ask("edits/cell", cell | typed)), "plan"
            browser.ask(tab)
            if tab == "plan":
                browser.ask("plan/network")
            times_ms.append(1000 * (time.monotonic() - due))
    return times_ms, browser.errors


def _report(browser: _Browser, is_over: threading.Event) -> int:
    with closing(browser):
        while not is_over.is_set():
            browser.ask("report/file?format=pdf")
    return browser.errors


def _advice(browser: _Browser, is_over: threading.Event) -> int:
    with closing(browser):
        while not is_over.is_set():
            browser.ask("advice", {})
            while b"data-busy" in gzip.decompress(browser.ask("advice")) and not is_over.wait(1):
                pass
    return browser.errors
