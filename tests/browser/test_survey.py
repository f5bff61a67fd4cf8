"""The Survey panel: a terrain model, a coordinate system, and a street map from loopback."""

import math
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pyproj
import pytest
from playwright.sync_api import expect

from tests.browser.actions import open_project, open_table
from tests.browser.plan import Plan
from tests.browser.test_every_page import faults_on
from tests.documents.files.test_ground import PLACES, slope, terrain, village
from tests.support.scans import scan
from tests.support.server import Server


def open_survey(page, project):
    open_project(page, project.to_data())
    page.goto(page.url.rpartition("/")[0] + "/plan?panel=underlay")


def test_elevations_come_from_a_terrain_model(page):
    open_survey(page, village(coordinate_system=None))
    page.locator("select[name=system]").select_option("EPSG:5564")
    page.get_by_role("button", name="Координати вже в ній").click()
    expect(page.locator("#coordinate-system")).to_contain_text("УСК-2000")
    expect(page.locator("#street-map")).to_have_count(0)
    assert faults_on(page) == []
    with page.expect_file_chooser() as choosing:
        page.locator("#choose-terrain").click()
    choosing.value.set_files({"name": "a.tif", "mimeType": "image/tiff", "buffer": terrain(slope)})
    with page.expect_navigation():
        page.locator("#import-confirm").click()
    open_table(page, "nodes")
    expect(page.locator("td.derived input").nth(1)).to_have_value("126")
    page.keyboard.press("Control+z")
    expect(page.locator("td.derived")).to_have_count(0)


@pytest.fixture
def tiles():
    asked, picture = [], scan(size=(256, 256))

    class Tiles(BaseHTTPRequestHandler):
        def do_GET(self):
            asked.append((self.path, self.headers["Referer"]))
            self.send_response(200)
            self.end_headers()
            self.wfile.write(picture)

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Tiles) as server:
        threading.Thread(target=server.serve_forever).start()
        yield f"http://127.0.0.1:{server.server_port}", asked
        server.shutdown()


def test_a_street_map_is_fetched_only_on_request_and_lies_in_its_place(browser, tiles, tmp_path):
    site, asked = tiles
    with (
        Server(tmp_path, tile_url=site + "/{z}/{x}/{y}.png") as server,
        browser.new_context(locale="uk-UA", base_url=server.url) as context,
    ):
        page = context.new_page()
        page.goto(server.sign_in_link)
        page.get_by_role("button", name="Увійти").click()
        page.wait_for_url(f"{server.url}/")
        assert site not in page.request.get("/").headers["content-security-policy"]
        open_survey(page, village())
        plan = Plan(page)
        plan.settle()
        page.wait_for_timeout(400)
        assert asked == []
        page.locator("#street-map").check()
        expect(page.locator("#attribution")).to_have_text("© OpenStreetMap contributors")
        page.wait_for_function(
            "() => [...document.querySelectorAll('.tile')].every((t) => t.complete)"
        )
        assert {referrer for _, referrer in asked} == {f"{server.url}/"}
        assert len(asked) < 60

        # The tile that holds node 1, by OpenStreetMap's formula, has it at the right pixel.
        level = int(asked[0][0].split("/")[1])
        longitude, latitude = pyproj.Transformer.from_crs(5564, 4326, always_xy=True).transform(
            *PLACES["1"]
        )
        column = (longitude + 180) / 360 * 2**level
        row = (1 - math.asinh(math.tan(math.radians(latitude))) / math.pi) / 2 * 2**level
        tile = page.locator(f'.tile[src$="/{level}/{int(column)}/{int(row)}.png"]')
        x, y = tile.evaluate(IN_THE_WINDOW, [256 * (column % 1), 256 * (row % 1)])
        page.mouse.click(x, y)
        expect(page.locator("#panel h2").first).to_have_text("Вузол 1")


IN_THE_WINDOW = """(tile, [x, y]) => {
  const point = new DOMMatrix(tile.style.transform).transformPoint({ x, y });
  const pane = tile.parentElement.getBoundingClientRect();
  return [pane.x + point.x, pane.y + point.y];
}"""
