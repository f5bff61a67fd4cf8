import re

from playwright.sync_api import expect

from tests.browser.actions import open_example, open_project, open_tab
from tests.browser.test_every_page import faults_on
from tests.support.documents import pdf_pages
from tests.support.networks import blackout_village, star


def test_from_a_verdict_to_an_applied_plan(page):
    open_example(page, "well-siting")
    open_tab(page, "advice")
    page.locator("#goal .cell select").select_option('"valves"')
    expect(page.locator("#goal .notes")).not_to_contain_text("Засувки")
    page.locator("#find-advice").click()
    expect(page.locator("#plan-steps")).to_contain_text("Додати засувку", timeout=180_000)
    assert faults_on(page) == []
    page.locator("#plan-steps [action$=apply] button").last.click()
    expect(page.locator("#undo")).to_have_attribute("title", re.compile("засувки"))


def test_a_schedule_is_clicked_in_and_a_remedy_applied(page):
    url = open_project(page, blackout_village(5, 10) | {"blackouts": []})
    page.goto(f"{url}/reliability/blackouts")
    for hour in (18, 19):
        page.locator(f"#hour-all-{hour}").click()
        expect(page.locator(f"#hour-all-{hour}")).to_have_attribute("aria-pressed", "true")
    expect(page.locator("[name=times]")).to_have_value("18:00–20:00")
    expect(page.locator("#remedies")).to_contain_text("14,4", timeout=180_000)
    expect(page.locator("#verdict")).to_have_class(re.compile("bad"))
    assert faults_on(page) == []
    page.locator("#remedy-tower").click()
    expect(page.locator("#effects")).to_contain_text("усі споживачі мають воду", timeout=180_000)


def test_the_shut_off_sheet_opens_its_lists_and_prints_on_one_page(page):
    url = open_project(page, star(45) | {"isolation": "valves"})
    page.goto(f"{url}/reliability?model=detailed")
    page.locator("#worst-pipes a").first.click()
    page.locator("#burst .more").click()
    expect(page.locator("#burst")).to_contain_text("44, 45")
    page.locator("#burst .button").click()
    expect(page.locator("#shut-off")).to_be_visible()
    assert faults_on(page) == []
    assert len(pdf_pages(page.pdf(format="A4"))) == 1
