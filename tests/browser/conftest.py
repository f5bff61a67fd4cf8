import re

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.support.browser import find_browser
from tests.support.server import Server

expect.set_options(timeout=20_000)


@pytest.fixture(scope="package")
def browser():
    if (path := find_browser()) is None:
        pytest.skip("No Chromium, Chrome or Edge was found; VODOHIN_TEST_BROWSER can name one")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=["--disable-quic"])


@pytest.fixture(scope="package")
def server(browser, tmp_path_factory):
    """One for all the tests, each of which makes its own projects."""
    with Server(tmp_path_factory.mktemp("server")) as running:
        yield running


@pytest.fixture(scope="package")
def signed_in(browser, server):
    """The cookies that the link printed by `vodohin serve` gives."""
    page = browser.new_page(locale="uk-UA")
    page.goto(server.sign_in_link)
    page.get_by_role("button", name="Увійти").click()
    page.wait_for_url(f"{server.url}/")
    return page.context.storage_state()


@pytest.fixture
def new_page(browser, server):
    """Opens a browser of its own. A console error or a request to another host fails the test."""
    contexts, faults = [], []

    def note_error(message):
        # The browser also logs the refusals and outages that a test provokes.
        is_provoked = re.search("of (401|409|422)|DISCONNECTED", message.text)
        if message.type == "error" and not is_provoked:
            faults.append(message.text)

    def note_request(request):
        if not request.url.startswith((f"{server.url}/", "blob:", "data:")):
            faults.append(request.url)

    def open_page(locale="uk-UA", **options):
        options = {"viewport": {"width": 1366, "height": 768}} | options
        contexts.append(browser.new_context(locale=locale, base_url=server.url, **options))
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
def page(new_page, signed_in):
    """Signed in, in Ukrainian, on the first page."""
    page = new_page(storage_state=signed_in)
    page.goto("/")
    return page
