"""Measure response times with many users on PostgreSQL, for a minute at a time.

The users, the server and the database share one machine.
"""

import random
import threading
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

from benchmarks.browser import PLAN, Browser
from benchmarks.measure import Figure, p95
from benchmarks.networks import village
from benchmarks.served import Served, Visitor, serving
from tests.support import postgres

_USERS, _INTERVAL_S, _DURATION_S = 100, 2, 60
_FIRST_TRIED, _STEP, _MAX_USERS, _TARGET_MS = 50, 10, 200, 300
_TABS = (PLAN, "demand", "hydraulics", "sources", "reliability")


def figures() -> Iterator[Figure]:
    with (
        postgres.running_cluster(fsync=True) as cluster,
        serving(cluster.new_database(), workers=2) as served,
    ):
        project = village(100)
        crowd = [served.visitor(f"user{number}", project) for number in range(_MAX_USERS)]
        busy = served.visitor("busy", village(1000))
        for name, beside in (
            (f"{_USERS} users, p95 of an action", None),
            ("  while a report and advice are running", busy),
        ):
            times_ms, errors = _run_load(served, crowd[:_USERS], beside)
            yield Figure(name, p95(times_ms), _TARGET_MS, "ms")
            yield Figure("  errors", errors, 0, "")
        for count in range(_FIRST_TRIED, _MAX_USERS + 1, _STEP):
            time_ms = p95(_run_load(served, crowd[:count], None)[0])
            print(f"{count} users, p95 of an action: {time_ms:.0f} ms")
            if time_ms > _TARGET_MS:
                break


def _run_load(
    served: Served, crowd: list[Visitor], busy: Visitor | None
) -> tuple[list[float], int]:
    """Run the users for a minute, and return the times of their actions and the error count.

    The `busy` user, if there is one, asks for reports and advice throughout.
    """
    browsers = [Browser(served, visitor) for visitor in crowd]
    for browser in browsers:
        with closing(browser):
            for tab in _TABS:  # a process compiles each template when it first needs it
                browser.open(tab)
    start, is_over = time.monotonic() + 1, threading.Event()
    with ThreadPoolExecutor(len(crowd) + 2) as threads:
        background = [
            threads.submit(job, Browser(served, busy), is_over)
            for job in (_request_reports, _request_advice)
            if busy
        ]
        users = [
            threads.submit(_simulate_user, browser, start, random.Random(number))
            for number, browser in enumerate(browsers)
        ]
        try:
            outcomes = [user.result() for user in users]
        finally:
            is_over.set()
        errors = sum(job.result() for job in background) + sum(count for _, count in outcomes)
    return [ms for times_ms, _ in outcomes for ms in times_ms], errors


def _simulate_user(browser: Browser, start: float, rng: random.Random) -> tuple[list[float], int]:
    """Act as one user, and return the times of the actions and the error count.

    Half of the actions are edits. Each is timed from when it was due, so no delay is hidden.
    """
    times_ms, first = [], start + rng.uniform(0, _INTERVAL_S)
    with closing(browser):
        for due in (first + step for step in range(0, _DURATION_S, _INTERVAL_S)):
            time.sleep(max(due - time.monotonic(), 0))
            if rng.random() < 0.5:
                browser.edit(rng.randrange(20, 500))
            else:
                browser.open(rng.choice(_TABS))
            times_ms.append(1000 * (time.monotonic() - due))
    return times_ms, browser.errors


def _request_reports(browser: Browser, is_over: threading.Event) -> int:
    with closing(browser):
        while not is_over.is_set():
            browser.fetch("report/file?format=pdf")
    return browser.errors


def _request_advice(browser: Browser, is_over: threading.Event) -> int:
    with closing(browser):
        while not is_over.is_set():
            browser.fetch("advice", {})
            while b"data-busy" in browser.fetch("advice") and not is_over.wait(1):
                pass
    return browser.errors
