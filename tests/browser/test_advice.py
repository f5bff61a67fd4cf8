import re

from playwright.sync_api import expect

from tests.browser.actions import open_example, open_tab
from tests.browser.test_every_page import faults_on


def test_from_a_verdict_to_an_applied_plan(page):
    open_example(page, "well-siting")
    open_tab(page, "advice")
    page.locator("#goal .cell select").select_option('"valves"')
    expect(page.locator("#goal .notes")).not_to_contain_text("Засувки")
    page.locator("#find-advice").click()
    expect(page.locator("#plan-steps")).to_contain_text("Додати засувку", timeout=60_000)
    assert faults_on(page) == []
    page.locator("#plan-steps [action$=apply] button").last.click()
    expect(page.locator("#undo")).to_have_attribute("title", re.compile("засувки"))
