"""Time an edit until the changes of its page, with the new verdict, are back over loopback."""

import time
from collections.abc import Iterator
from contextlib import closing

from app.common.i18n import UKRAINIAN
from app.model.examples import EXAMPLES
from benchmarks.browser import PLAN, Browser
from benchmarks.measure import Figure, p95
from benchmarks.networks import village
from benchmarks.served import serving

_EDITS, _WARM_UP_EDITS = 60, 3


def figures() -> Iterator[Figure]:
    examples = [example.project(UKRAINIAN) for example in EXAMPLES.values()]
    with serving() as served:
        for name, projects, target_ms in (
            ("the examples", [project for project in examples if project.pipes], 50),
            ("500 pipes", [village(500)], 50),
            ("5000 pipes", [village(5000)], 1000),
        ):
            visitor = served.visitor(name.replace(" ", "-"), *projects)
            for title, tab in (("plan", PLAN), ("reliability", "reliability")):
                browsers = (Browser(served, visitor, number) for number in range(len(projects)))
                times_ms = [ms for browser in browsers for ms in _edits_ms(browser, tab)]
                yield Figure(
                    f"An edit on the {title} tab, p95, {name}", p95(times_ms), target_ms, "ms"
                )


def _edits_ms(browser: Browser, tab: str) -> list[float]:
    times_ms = []
    with closing(browser):
        browser.open(PLAN)
        for number in range(_WARM_UP_EDITS + _EDITS):
            start = time.perf_counter()
            browser.edit(100 + number, tab)
            times_ms.append(1000 * (time.perf_counter() - start))
    return times_ms[_WARM_UP_EDITS:]
