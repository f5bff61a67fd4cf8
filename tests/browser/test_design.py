from playwright.sync_api import expect

from tests.browser.actions import enter, open_example, open_project, open_tab, open_table
from tests.support.networks import village_data


def fill_in(form, **fields):
    for name, typed in fields.items():
        form.locator(f"[name={name.strip('_')}]").fill(typed)
    form.get_by_role("button").click()
    expect(form.locator("input[required]").first).to_have_value("")


def test_from_an_empty_project_to_sized_pipes_a_profile_and_a_verdict(page):
    page.locator("[action='/projects'] [name=name]").fill("Хутір")
    page.locator("[action='/projects'] button").click()
    page.wait_for_url("**/plan")
    open_table(page)
    for start, end, length in (("3", "2", "400"), ("2", "1", "600")):
        fill_in(page.locator("#add-pipe form"), from_=start, to=end, length_m=length)
    open_tab(page, "sources")
    page.locator("#add-source [name=node]").fill("3")
    page.locator("#add-source button").click()
    expect(page.locator("#verdict")).to_contain_text("Норму виконано")

    open_tab(page, "demand")
    fill_in(page.locator("#add-district form"), population="960", norm_l_per_day="210")
    expect(page.locator("#peak .figures")).to_contain_text("7,70 л/с")
    expect(page.locator(".schematic .arrow")).to_have_count(2)

    # 7.70 l/s over 1000 m: the first pipe carries 6.16 l/s, and the second 2.31.
    open_tab(page, "hydraulics")
    page.locator("#apply-diameters").click()
    expect(page.get_by_label("Ділянка 3-2, діаметр")).to_have_value("110")
    expect(page.get_by_label("Ділянка 2-1, діаметр")).to_have_value("75")
    page.get_by_label("Ділянка 3-2, існуюча").check()
    expect(page.locator("#undo")).to_have_attribute("title", "Ділянка 3-2: існуюча ні → так")

    page.locator(".notes a").click()
    for node, elevation in (("3", "100"), ("2", "102,5"), ("1", "104")):
        enter(page.get_by_label(f"Вузол {node}, позначка землі"), elevation)
    expect(page.locator(".conclusion")).to_contain_text("Диктувальний вузол — 1.")
    expect(page.locator("#profiles .annotation-text", has_text="114,00")).to_be_visible()
    expect(page.locator("#verdict")).to_contain_text("Найгірший напрямок 1–3")


def test_one_click_moves_the_well(page):
    open_example(page, "well-siting")
    page.goto(page.url.replace("reliability", "hydraulics/site"))
    page.locator("#siting .switch a", has_text="Вузол 4").click()
    expect(page.locator("#before-and-after b").last).to_have_text("1414,7")
    page.locator("#move-source").click()
    expect(page.locator("#verdict")).to_contain_text("Найгірший напрямок 9–4")


def test_a_few_clicks_design_two_wells_a_tower_and_hydrants(page):
    url = open_project(page, village_data("two-wells-and-a-tower"))
    page.goto(f"{url}/hydraulics/fire")
    for button in ("#fire-hydrants", "#propose", "#add-hydrants"):
        page.locator(button).click()
    expect(page.locator(".schematic .marked").first).to_be_visible()
    expect(page.locator("#add-hydrants")).to_have_count(0)
    page.goto(f"{url}/hydraulics/sizes")
    page.locator("#apply-diameters").click()
    expect(page.locator("#apply-diameters")).to_have_count(0)
    expect(page.locator("#verdict.good .checks [role=img]")).to_have_count(5)
