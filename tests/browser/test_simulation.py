from playwright.sync_api import expect

from tests.browser.actions import open_project
from tests.browser.test_every_page import faults_on
from tests.calculation.test_simulation import village
from tests.support.networks import with_nodes


def test_the_slider_moves_the_plan_through_the_day(page):
    data = with_nodes(
        village({"flow_l_s": 1}), x={"0": 0, "1": 200, "2": 600}, y=dict.fromkeys("012", 0)
    )
    url = open_project(page, data)
    page.goto(f"{url}/simulation")
    expect(page.locator("#levels-chart .main-svg").first).to_be_visible()
    page.locator("#on-the-plan").click()
    plan = page.locator("#plan")
    expect(plan).to_have_attribute("data-hour", "0")
    page.locator("#hour").press("End")
    page.locator("#hour").press("ArrowLeft")
    expect(plan).to_have_attribute("data-hour", "23")
    expect(page.locator("#clock")).to_have_text("доба 1, 23:00")

    page.locator("#to-nodes").click()
    page.get_by_label("Вузол 2, позначка землі").click()
    expect(page.locator("#panel h2")).to_have_text("Вузол 2")
    expect(page.locator("#panel .main-svg .shapelayer path")).to_have_count(2)
    expect(page.locator("#hour")).to_have_value("23")
    page.locator("#play").click()
    expect(plan).to_have_attribute("data-hour", "1")
    page.locator("#play").click()
    faults = faults_on(page)
    page.locator("#case").select_option("peak")
    expect(page.locator("#hour")).to_have_count(0)
    for view in ("equipment", "patterns", "rules", "settings"):
        page.goto(f"{url}/simulation/{view}")
        faults += faults_on(page)
    assert faults == []
