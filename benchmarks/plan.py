"""Time the plan editor in a real browser, with a server of its own on loopback."""

import json
import statistics
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

from playwright.sync_api import Page, sync_playwright

from benchmarks.measure import RUNS, Figure
from benchmarks.networks import streets
from tests.support.browser import find_browser
from tests.support.server import Server

_NOTE_PAINTING = """window.painted = new Promise((resolve) => {
  const look = () => document.querySelector("#plan[data-revision='1']")
    ? resolve(performance.now()) : requestAnimationFrame(look);
  look();
});"""
_COUNT_FRAMES = """() => {
  window.frames_drawn = 0;
  const count = () => { window.frames_drawn++; requestAnimationFrame(count); };
  requestAnimationFrame(count);
}"""


def figures() -> Iterator[Figure]:
    with (
        tempfile.TemporaryDirectory() as folder,
        Server(Path(folder)) as server,
        sync_playwright() as playwright,
    ):
        browser = playwright.chromium.launch(executable_path=find_browser())
        page = browser.new_page(base_url=server.url, viewport={"width": 1366, "height": 768})
        page.goto(server.sign_in_link)
        page.locator("main button").click()
        file = Path(folder, "streets.json")
        file.write_text(json.dumps(streets(3000).to_data()), encoding="utf-8")
        page.locator("#import-files").set_input_files(file)
        page.locator("#import-confirm").click()
        page.wait_for_url("**/projects/*/*")
        plan = page.url.rpartition("/")[0] + "/plan"
        page.add_init_script(_NOTE_PAINTING)
        opening_s = statistics.median(_opening_s(page, plan) for _ in range(RUNS))
        yield Figure("Opening the plan of 3000 pipes", opening_s, 2, "s")
        page.evaluate(_COUNT_FRAMES)
        yield Figure("  a frame while it is panned", _frame_ms(page), 1000 / 30, "ms")
        for _ in range(5):
            page.locator("[data-action=zoom-in]").click()
        yield Figure("  the same, close enough for labels", _frame_ms(page), 1000 / 30, "ms")


def _opening_s(page: Page, url: str) -> float:
    """Return the time from navigation to the frame after the painting, by the browser's clock."""
    page.goto(url)
    painted_ms: float = page.evaluate("painted")
    return painted_ms / 1000


def _frame_ms(page: Page) -> float:
    """Return the mean frame time over six drags to and fro, each with the repaint at its end."""
    frame = page.locator("#plan").bounding_box()
    assert frame
    left, y = frame["x"] + 100, frame["y"] + 100
    page.get_by_role("radio").nth(2).check()  # with the pipe tool, no drag takes hold of a node
    start, frames_before = time.perf_counter(), page.evaluate("frames_drawn")
    for drag in range(6):
        page.mouse.move(left + 250 * (drag % 2), y)
        page.mouse.down()
        page.mouse.move(left + 250 * (1 - drag % 2), y, steps=40)
        page.mouse.up()
    frames: int = page.evaluate("frames_drawn") - frames_before
    return 1000 * (time.perf_counter() - start) / frames
