from playwright.sync_api import expect

from tests.browser.test_every_page import faults_on

# From the README of the files: breaks, km, per km·year, and the interval.
KITCHENER = {
    "CI": ("582", "163,71", "0,3555", "0,3272–0,3856"),
    "DI": ("228", "321,06", "0,0710", "0,0621–0,0809"),
    "PVC": ("50", "365,57", "0,0137", "0,0102–0,0180"),
}


def test_a_real_log_as_it_is_gives_its_published_rates(page, real_files):
    folder = real_files / "failure-log"
    page.get_by_role("link", name="Дані про відмови").click()
    page.locator("#import-files").set_input_files([folder / "breaks.csv", folder / "mains.csv"])
    page.locator("[data-key='filter:breaks.csv/1']").select_option("BREAK_TYPE")
    page.locator("#import-form [aria-invalid]").select_option("=MAIN")
    page.locator("#import-confirm").click()
    expect(page.locator("#imports")).to_contain_text("breaks.csv")
    assert faults_on(page) == []

    page.get_by_role("link", name="Оцінки").click()
    page.locator("[name=since]").fill("2012-01-01")
    page.locator("[name=until]").fill("2021-12-31")
    page.get_by_role("button", name="Обчислити").click()
    for material, figures in KITCHENER.items():
        row = page.locator("#estimates tr", has=page.get_by_role("link", name=material, exact=True))
        for figure in figures:
            expect(row).to_contain_text(figure)
    page.get_by_role("link", name="CI", exact=True).click()
    expect(page.locator("#law")).to_be_visible()
    assert faults_on(page) == []


def test_a_calculator_follows_what_is_typed(page):
    page.goto("/calculators/sample")
    page.locator("textarea").fill("1,5; 2; 7")
    page.get_by_role("button", name="Обчислити").click()
    expect(page.locator("#answers")).to_contain_text("3,5")
    page.reload()
    expect(page.locator("textarea")).to_have_value("1,5; 2; 7")
    assert faults_on(page) == []
