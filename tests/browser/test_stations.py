from playwright.sync_api import expect

from tests.browser.actions import enter, open_example, open_tab


def test_schemes_are_ranked_and_the_verdict_follows_the_one_applied(page):
    open_example(page, "surface-source")
    open_tab(page, "sources")
    page.get_by_role("link", name="порівняти схеми").click()
    rows, verdict = page.locator("#schemes tbody tr"), page.locator("#verdict")
    expect(rows).to_have_count(67)
    page.get_by_label("Робочих насосів").get_by_role("link", name="1").click()
    expect(page.locator("#ranking-chart .bars .point")).to_have_count(20)
    expect(rows.first).to_contain_text("№11")
    page.get_by_role("link", name="кількістю засувок").click()
    expect(rows.first.locator("th")).to_have_text("№1")
    expect(rows.first.locator(".unmet")).to_be_visible()

    rows.first.get_by_role("button").click()
    expect(verdict).to_contain_text("Норму не виконано")
    page.get_by_label("Застосувати схему №2", exact=True).click()
    # 1 / (1/587 841 + 2.96 km · 0.5e-4) = 6680 h
    expect(verdict).to_contain_text("Норму виконано. Найгірший напрямок 5–18: перерва раз на 9,3")

    page.locator("#scheme-7 a").click()
    expect(page.locator("#scheme h2")).to_have_text("Схема №7")
    page.locator("#own-copy button").click()
    enter(page.locator("#blocks .stops input").first, "сам")
    expect(page.locator(".faults li").first).to_have_text("відмова елемента 1")


def test_the_cooling_example_draws_each_circuit_in_each_season(page):
    page.locator("[action='/examples/cooling'] button").click()
    expect(page.locator("[id^=circuit-] .js-plotly-plot")).to_have_count(4)
    expect(page.locator(".note")).to_contain_text("вигадано")
