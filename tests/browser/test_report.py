from playwright.sync_api import expect

from tests.browser.actions import open_example
from tests.browser.test_every_page import faults_on
from tests.support.documents import pdf_pages


def test_one_click_gives_the_report_with_what_was_just_typed(page):
    open_example(page, "with-valves")
    page.get_by_role("link", name="Звіт", exact=True).click()
    assert faults_on(page) == []
    page.locator("#section-diagrams input").uncheck()
    page.get_by_label("виконавець").fill("Студент")
    with page.expect_download() as started:
        page.get_by_role("button", name="PDF", exact=True).click()
        expect(page.locator("#report-progress")).to_contain_text("Готуємо звіт")
    assert started.value.suggested_filename.endswith(" — звіт.pdf")
    cover, contents, *_ = pdf_pages(started.value.path().read_bytes())
    assert "Студент" in cover
    assert "Епюри" not in contents
    expect(page.locator("#section-diagrams input")).not_to_be_checked()

    for box in page.locator(".sections input").all():
        box.uncheck()
    page.get_by_role("button", name="DOCX").click()
    expect(page.locator("#report .problem")).to_contain_text("хоча б один розділ")
