import os
import shutil
from pathlib import Path

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.support.server import Server

_NAMES = ("chromium", "chromium-browser", "google-chrome", "chrome", "microsoft-edge", "msedge")
_PLACES = (
    "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
    "/Applications/Microsoft Edge.app/Contents/MacOS/Microsoft Edge",
    r"%ProgramFiles%\Google\Chrome\Application\chrome.exe",
    r"%ProgramFiles(x86)%\Microsoft\Edge\Application\msedge.exe",
)

expect.set_options(timeout=20_000)


def find_browser():
    places = (os.path.expandvars(place) for place in _PLACES)
    found = [*map(shutil.which, _NAMES), *(place for place in places if Path(place).exists())]
    return os.environ.get("VODOHIN_TEST_BROWSER") or next(filter(None, found), None)


@pytest.fixture(scope="package")
def browser():
    if (path := find_browser()) is None:
        pytest.skip("No Chromium, Chrome or Edge was found; VODOHIN_TEST_BROWSER can name one")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=["--disable-quic"])


@pytest.fixture
def server(browser, tmp_path):
    with Server(tmp_path) as running:
        yield running


@pytest.fixture
def new_page(browser, server):
    """Opens a browser of its own. A console error or a request to another host fails the test."""
    contexts, faults = [], []

    def note_error(message):
        # The browser also logs the refusals and outages that a test provokes.
        is_provoked = any(cause in message.text for cause in ("of 409", "of 422", "DISCONNECTED"))
        if message.type == "error" and not is_provoked:
            faults.append(message.text)

    def note_request(request):
        if not request.url.startswith((f"{server.url}/", "blob:", "data:")):
            faults.append(request.url)

    def open_page(locale="uk-UA"):
        contexts.append(browser.new_context(locale=locale, base_url=server.url))
        page = contexts[-1].new_page()
        page.on("console", note_error)
        page.on("pageerror", faults.append)
        page.on("request", note_request)
        return page

    yield open_page
    for context in contexts:
        context.close()
    assert faults == []


@pytest.fixture
def page(new_page, server):
    """Signed in by the link that `vodohin serve` prints, in Ukrainian."""
    page = new_page()
    page.goto(server.sign_in_link)
    page.get_by_role("button", name="Увійти").click()
    page.wait_for_url("/")
    return page
