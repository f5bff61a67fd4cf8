"""The plan as the workspace, at a laptop's size."""

import base64
import re

from playwright.sync_api import expect
from pytest import approx

from tests.browser.actions import enter, open_example, open_table
from tests.browser.plan import Plan
from tests.browser.test_every_page import faults_on
from tests.support.documents import pdf_pages
from tests.support.scans import scan

DROP = """(content) => {
  const dataTransfer = new DataTransfer();
  dataTransfer.items.add(new File([Uint8Array.from(atob(content), (c) => c.charCodeAt(0))],
  "plan.png")); document.querySelector("#plan .map").dispatchEvent(new DragEvent("drop", {
  dataTransfer, bubbles:
  true }));
}"""
# The browser itself counts every click, every list opened, and every key that is not typing.
COUNT = """
const count = () => (sessionStorage.actions = Number(sessionStorage.actions ?? 0) + 1);
addEventListener("pointerdown", count, true);
addEventListener("change", (e) => e.target.matches("select") && count() && count(), true);
addEventListener("keydown", (e) => e.target.matches("input:not([type=radio])") || e.key === "Shift"
|| count(), true);
"""
COLUMNS, ROWS = (380, 520, 660, 800), (160, 300, 440)


def test_from_a_scan_to_the_note_in_at_most_120_clicks_and_keys(page):
    page.add_init_script(COUNT)
    page.reload()
    plan = Plan.of_new_project(page)
    page.evaluate(DROP, base64.b64encode(scan()).decode())
    picture = page.locator("#plan img")
    expect(page.locator(".tool-hint:visible")).to_contain_text("дві точки")

    def click(*points, **options):
        """Click points of the scan, in its pixels."""
        plan.settle()
        box = picture.bounding_box()
        left, top, zoom = (
            box["x"] - plan.frame["x"],
            box["y"] - plan.frame["y"],
            box["width"] / 1000,
        )
        plan.click(*((left + x * zoom, top + y * zoom) for x, y in points), **options)

    def step(words):
        page.locator("#steps").get_by_text(words).click()

    def type_in(field, *figures):
        field.click()
        for figure in figures:
            page.keyboard.type(figure)
            page.keyboard.press("Enter")

    def back_to_the_plan():
        expect(page.locator(".saving")).to_have_count(0)
        page.locator(".to-plan").click()
        page.wait_for_url("**/plan")

    click((100, 300), (500, 300))
    page.keyboard.type("500 м")
    page.keyboard.press("Enter")
    expect(page.get_by_role("radio", name="Ділянка")).to_be_checked()
    wells, junction, tower = [(70, 220), (70, 380)], (150, 300), (260, 300)
    top, middle, bottom = ([(x, y) for x in COLUMNS] for y in ROWS)
    for stroke in (
        [wells[0], junction, wells[1]],
        [junction, tower, *middle, (900, 300)],
        [(380, 90), top[0], middle[0], *bottom, middle[3], *top[::-1]],
        [(520, 90), top[1], middle[1], bottom[1]],
        [top[2], middle[2], bottom[2], (660, 520)],
    ):
        click(*stroke)
        plan.press("Escape")
        plan.press("Escape")  # one too many keeps the tool
    for key, points in (("s", wells), ("t", [tower]), ("h", [*top, *middle, *bottom])):
        plan.press(key)
        click(*points)
    plan.press("v")
    click((110, 260), (110, 340), (205, 300), (320, 300), shift=True)
    page.locator("#many-pipes-panel [name=role]").select_option("main")
    page.locator("#many-pipes-panel .primary").click()
    plan.settle()
    plan.press("Escape")

    step("позначки землі")
    elevations = [f"{150 + number % 4},5" for number in range(20)]
    type_in(page.locator("#tables [data-field=elevation_m] input").first, *elevations)
    plan.settle()
    plan.press("Escape")
    page.locator("#close-table").click()
    plan.press("Escape")
    step("жителів")
    page.locator("#add-district [name=population]").click()
    page.keyboard.type("900")
    type_in(page.locator("#add-district [name=norm_l_per_day]"), "180")
    expect(page.locator("#peak .figures")).to_be_visible()
    back_to_the_plan()
    step("дебіти")
    page.wait_for_url("**/wells")
    for label, figure in ((", дебіт", "16"), ("статичний рівень", "120")):
        for field in page.get_by_label(label).all():
            type_in(field, figure)
    back_to_the_plan()
    step("діаметри")
    page.locator("#apply-diameters").click()
    expect(page.locator("#apply-diameters")).to_have_count(0)
    back_to_the_plan()
    expect(page.locator("#verdict.good .checks [role=img]")).to_have_count(5)
    expect(page.locator("#steps")).not_to_contain_text("Виправте")
    stored = plan.stored()
    step("записку")
    with page.expect_download(timeout=90_000) as download:
        page.get_by_role("button", name="PDF", exact=True).click()

    assert int(page.evaluate("sessionStorage.actions")) <= 120
    assert (len(stored["pipes"]), len(stored["sources"]), len(stored["facilities"])) == (25, 2, 1)
    assert stored["pipes"][3]["length_m"] == approx(120 * 500 / 400, abs=4)
    found = {"head_m", "flow_l_s", "volume_m3", "curve"}
    assert not any(found & each.keys() for each in stored["sources"] + stored["facilities"])
    assert "пожежогасіння" in " ".join(pdf_pages(download.value.path().read_bytes()))


def test_the_plan_fills_the_window_and_stays_where_it_is(page):
    open_example(page, "groundwater", "plan")
    plan, map_pane = Plan(page), page.locator(".leaflet-map-pane")
    shift = map_pane.get_attribute("style")
    open_table(page)
    box = page.locator("#plan").bounding_box()
    assert box["width"] * box["height"] >= 0.6 * 1366 * 768
    for part in ("#verdict", "#plan", "#tables tbody tr:nth-child(4)"):
        expect(page.locator(part)).to_be_in_viewport(ratio=0.99)
    enter(page.get_by_label("Ділянка 1-7, довжина, м"), "90 км")
    expect(page.locator("#verdict")).to_have_class(re.compile("bad"))
    assert (page.locator("#plan").bounding_box(), map_pane.get_attribute("style")) == (box, shift)

    plan.drag((683, box["height"]), (683, box["height"] - 150))
    page.reload()
    assert page.locator("#plan").bounding_box()["height"] == approx(box["height"] - 150, abs=4)
    page.locator("#grip").press("ArrowDown")
    assert page.locator("#plan").bounding_box()["height"] == approx(box["height"] - 112, abs=4)


def test_the_plan_the_table_and_the_panel_share_one_selection(page):
    plan = Plan.of_new_project(page)
    plan.press("p")
    plan.click((100, 200), (400, 200), (700, 200))
    plan.press("s")
    plan.click((100, 200))
    plan.press("u")
    plan.settle()
    plan.click((550, 200))
    plan.press("v")
    open_table(page)
    plan.settle()
    plan.click((550, 200))
    expect(page.locator("#panel h2")).to_have_text("Насосний агрегат")
    expect(page.locator("#table-links .found [data-row]")).to_be_checked()
    assert faults_on(page) == []
    plan.click((700, 200))
    expect(page.locator("#table-nodes .found [data-field=id] input")).to_have_value("3")
    page.locator("#tables").get_by_label("Вузол 2, позначка землі").click()
    expect(page.locator("#panel h2")).to_have_text("Вузол 2")
    page.locator("#picked-diagram .scatterlayer .point").first.click(force=True)
    expect(page.locator("#table-nodes .found [data-field=id] input")).to_have_value("1")


def test_a_refused_value_is_told_of_though_its_field_has_left_the_panel(page):
    open_example(page, "ringed-village", "plan")
    open_table(page)
    rows = page.locator("#tables tbody tr")
    rows.nth(2).locator("td").last.click(position={"x": 1, "y": 1})
    page.locator('[id^="picked-"] [data-target$="diameter_mm"] input').fill("16o")
    rows.nth(4).locator("td").last.click(position={"x": 1, "y": 1})
    expect(page.locator("#notice")).to_contain_text("Не збережено: 16o")
