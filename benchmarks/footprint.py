"""Measure the costs of starting: the command's time, a first page's size, the server's memory."""

import subprocess
import sys
from collections.abc import Iterator
from functools import partial

import psutil
from playwright.sync_api import Page, sync_playwright

from app.common.i18n import UKRAINIAN
from app.model.examples import EXAMPLES
from benchmarks.measure import Figure, median_s
from benchmarks.served import serving
from tests.support.browser import find_browser

_TABS = ("reliability", "plan", "demand", "hydraulics", "sources", "advice", "report", "history")
_FETCHED = """() => ["navigation", "resource"].flatMap((type) => performance.getEntriesByType(type))
  .map((entry) => [entry.name, entry.transferSize])"""


def figures() -> Iterator[Figure]:
    calc = [sys.executable, "-m", "app", "calc", str(EXAMPLES["groundwater"].path), "--lang", "uk"]
    calc_s = median_s(partial(subprocess.run, calc, check=True, capture_output=True))
    yield Figure("vodohin calc on an example, whole process", calc_s, 0.6, "s")

    with serving() as served, sync_playwright() as playwright:
        examples = (example.project(UKRAINIAN) for example in EXAMPLES.values())
        visitor = served.visitor("user", *examples)
        browser = playwright.chromium.launch(executable_path=find_browser())
        first_kb, again_kb = [], []
        for url in visitor.projects:
            page = browser.new_page(base_url=served.server.url)  # with an empty cache
            page.context.add_cookies(
                [{"name": "vodohin", "value": visitor.secret, "url": served.server.url}]
            )
            first_kb.append(_transferred_kb(page, url))
            again_kb.append(_transferred_kb(page, url, only="/static/"))
            for tab in _TABS:
                page.goto(f"{url}/{tab}", wait_until="networkidle")
            page.close()
        yield Figure("First page of a project, the largest example's", max(first_kb), 600, "KB")
        yield Figure("  static files, the next time", max(again_kb), 0, "KB")
        resident_mb = psutil.Process(served.server.process.pid).memory_info().rss / 1e6
        yield Figure("A server with every tab of the examples opened", resident_mb, 250, "MB")


def _transferred_kb(page: Page, url: str, only: str = "") -> float:
    """Open a page, and return the kilobytes transferred from addresses that contain `only`."""
    page.goto(url, wait_until="networkidle")
    page.wait_for_selector("[data-busy], [data-figure]:not(:has(.main-svg))", state="detached")
    fetched: list[tuple[str, int]] = page.evaluate(_FETCHED)
    return sum(size for name, size in fetched if only in name) / 1000
