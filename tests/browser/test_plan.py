"""A new plan shows 2 m to a pixel."""

from playwright.sync_api import expect
from pytest import approx

from tests.browser.actions import enter, open_example, open_tab, open_table
from tests.browser.plan import Plan, paste
from tests.support.scans import scan

CHAPTER_4 = """Ділянка\tДовжина, км\tДіаметр, мм\tМатеріал\tПризначення
1 – 7\t0,5\t\tПЕ\n2 – 8\t0,488\n3 – 9\t0,486\n4 – 10\t0,508\n5 – 10\t0,224\n6 – 11\t0,184
11 – 12\t0,41\n7 – 11\t0,132\n7 – 8\t0,05\n8 – 9\t0,04\n9 – 10\t0,042
12 – 13\t0,09\t110х6,6\tПЕ\tводогін\n13 – 15\t0,13\t110х6,6\tПЕ\tводогін\nРазом\t3,284
""".replace("\n", "\r\n")


def test_a_village_is_traced_over_a_scaled_underlay(page):
    plan = Plan.of_new_project(page)
    page.get_by_role("link", name="Топооснова").click()
    page.locator("#page [type=file]").set_input_files(
        {"name": "plan.png", "mimeType": "image/png", "buffer": scan()}
    )
    picture = page.locator("#plan img")
    expect(picture).to_have_js_property("naturalWidth", 1000)

    def at(x, y):
        plan.settle()
        box = picture.bounding_box()
        zoom = box["width"] / 1000
        return box["x"] - plan.frame["x"] + x * zoom, box["y"] - plan.frame["y"] + y * zoom

    expect(page.get_by_role("radio", name="Масштаб за двома точками")).to_be_checked()
    plan.click(at(100, 300), at(900, 300))
    enter(page.get_by_label("Відстань між точками"), "2 000,0")
    expect(page.get_by_role("radio", name="Ділянка")).to_be_checked()
    expect(page.locator(".scale-bar")).to_have_text("200 м")

    plan.click(at(100, 300), at(900, 300))
    plan.press("Escape")
    plan.click(at(500, 80), at(500, 300))
    plan.press("s")
    plan.click(at(100, 300))
    assert plan.lengths_m() == approx({"1-4": 1000, "4-2": 1000, "3-4": 550}, abs=8)
    # 1 / (4.4811e-4 + 2 km · 0.5e-4) = 1824 h
    expect(page.locator("#verdict")).to_contain_text(
        "Найгірший напрямок 2–1: перерва раз на 2,5 місяця"
    )


def test_a_pipe_is_split_and_the_split_undone(page):
    plan = Plan.of_new_project(page)
    open_table(page)
    plan.press("p")
    plan.click((100, 100))
    plan.click((400, 100), shift=True)
    plan.click((400, 300), (400, 300))
    whole = plan.stored()
    assert plan.lengths_m() == {"1-2": 1000}
    plan.press("n")
    plan.click((404, 150))
    assert plan.lengths_m() == {"1-3": 700, "3-2": 300}
    plan.press("Control+z")
    expect(page.locator("#tables tbody tr")).to_have_count(1)
    assert plan.stored() == whole
    plan.press("Control+y")
    expect(page.locator("#tables tbody tr")).to_have_count(2)

    plan.press("p")
    plan.click((400, 300), (500, 300), (600, 300))
    plan.settle()
    plan.press("Control+z")
    expect(page.locator("#tables tbody tr")).to_have_count(3)
    plan.settle()
    plan.click((500, 400))
    assert plan.lengths_m() == {"1-3": 700, "3-2": 300, "2-4": 200, "4-5": 200}


def test_chapter_4_takes_at_most_40_clicks_and_keys(page):
    plan = Plan.of_new_project(page)
    plan.press("p")
    trunk = [(x, 230) for x in (120, 200, 340, 460, 540, 620, 700)]
    plan.click((120, 330), *trunk)
    plan.press("Escape")
    ends = [(460, 60), (540, 400), (620, 60), (700, 400), (840, 230), (340, 340)]
    for end, junction in zip(ends, [*trunk[3:], trunk[-1], trunk[2]], strict=True):
        plan.settle()
        plan.click(end, junction)
        plan.press("Escape")
    plan.press("s")
    plan.click((120, 330))
    plan.press("v")
    plan.settle()
    plan.use(page.locator("#to-review"))
    plan.use(page.locator("#renumber"))
    plan.click((120, 280), (160, 230), shift=True)
    plan.use(page.locator("#many-pipes-panel [name=role]"), "main")
    plan.use(page.locator("#many-pipes-panel .primary"))
    assert plan.actions <= 40
    pipes = plan.stored()["pipes"]
    assert [pipe["id"] for pipe in pipes if "role" in pipe] == ["13-14", "12-13"]
    assert sorted(pipe["id"] for pipe in pipes[7:]) == ["1-10", "2-9", "3-8", "4-7", "5-7", "6-11"]
    expect(page.locator("#verdict")).to_contain_text("Норму виконано")


def test_a_drag_changes_a_drawn_length_but_not_a_typed_one(page):
    plan = Plan.of_new_project(page)
    plan.press("p")
    plan.click((100, 100), (300, 100), (500, 100))
    plan.press("v")
    open_table(page)
    plan.settle()
    plan.click((400, 100))
    enter(page.locator("#panel").get_by_label("Ділянка 2-3, довжина"), "777")
    expect(page.locator("#tables .typed")).to_have_count(1)
    plan.drag((300, 100), (300, 250))
    assert plan.lengths_m() == {"1-2": 500, "2-3": 777}

    plan.click((200, 175))
    plan.drag((200, 175), (100, 250))
    assert plan.lengths_m()["1-2"] == approx(700, abs=2)
    plan.drag((500, 100), (102, 103))
    assert plan.lengths_m() == approx({"1-2": 700, "2-1": 777}, abs=2)
    page.get_by_role("link", name="З’єднання").click()
    expect(page.locator(".findings")).to_have_text("Ділянки 1-2 і 2-1 з’єднують ті самі вузли.")
    plan.press("a")
    plan.drag((250, 200), (350, 300))
    plan.press("Delete")
    assert (len(plan.stored()["nodes"]), plan.lengths_m()) == (1, {})


def test_a_finger_draws_and_places_a_valve_and_a_tower(new_page, signed_in):
    page = new_page(
        storage_state=signed_in, has_touch=True, viewport={"width": 820, "height": 1180}
    )
    page.goto("/")
    plan = Plan.of_new_project(page)
    for tool, points in (
        ("Ділянка", [(100, 100), (400, 100)]),
        ("Засувка", [(340, 110)]),
        ("Башта", [(408, 108)]),
    ):
        page.get_by_role("radio", name=tool).tap()
        for point in points:
            page.touchscreen.tap(*plan.on_screen(point))
        plan.settle()
    stored = plan.stored()
    assert (stored["pipes"][0]["length_m"], stored["pipes"][0]["valves"]) == (600, ["to"])
    assert (stored["facilities"][0]["kind"], stored["facilities"][0]["node"]) == ("tower", "2")


def test_chapter_4s_table_is_pasted_put_right_and_undone_as_one(page):
    plan = Plan.of_new_project(page)
    paste(page, CHAPTER_4.replace("0,486", "0,48б"))
    marked = page.locator("#paste [aria-invalid]")
    expect(marked).to_have_value("0,48б")
    assert plan.stored()["pipes"] == []
    enter(marked, "0,486")
    plan.settle()
    open_table(page)
    expect(page.locator("#tables tbody tr")).to_have_count(13)
    plan.press("Control+z")
    expect(page.locator("#tables tbody tr")).to_have_count(0)
    plan.press("Control+y")
    expect(page.locator("#tables tbody tr")).to_have_count(13)

    open_tab(page, "sources")
    enter(page.locator("#add-source [name=node]"), "15")
    expect(page.locator("#verdict")).to_contain_text("4–15")
    open_tab(page, "reliability")
    expect(page.locator("#directions .worst")).to_contain_text("1929,7")


def test_a_table_is_worked_like_a_spreadsheet(page):
    open_example(page, "groundwater")
    open_table(page)
    plan, table = Plan(page), page.locator("#tables")
    table.get_by_role("link", name="Довжина").click()
    expect(table.locator("[data-field=id] input").first).to_have_value("8-9")
    table.get_by_label("Ділянка 8-9, довжина").focus()
    for key in ("ArrowDown", "ArrowRight"):
        page.keyboard.press(key)
    page.keyboard.type("90")
    page.keyboard.press("Enter")
    expect(table.get_by_label("Ділянка 7-8, діаметр")).to_be_focused()
    plan.settle()
    paste(page, "75\n63\n")
    expect(table.get_by_label("Ділянка 12-13, діаметр")).to_have_value("63")

    enter(table.get_by_label("Фільтр", exact=True), "10")
    expect(table.locator("tbody tr")).to_have_count(4)  # with the main of 110 mm
    table.get_by_label("Вибрати всі").check()
    enter(page.locator("#panel .many [name=length_m]"), "99,5")
    pipes = {pipe["id"]: pipe for pipe in plan.stored()["pipes"]}
    assert [pipes[name]["diameter_mm"] for name in ("9-10", "7-8")] == [90, 75]
    assert [n for n in pipes if pipes[n]["length_m"] == 99.5] == ["4-10", "5-10", "9-10", "13-15"]


def test_a_column_is_pasted_into_any_table(page):
    open_example(page, "groundwater")
    page.goto(page.url.replace("reliability", "hydraulics/heads"))
    page.get_by_label("Вузол 1, позначка землі").focus()
    paste(page, "\r\n101\r\n120,5\r\n")
    expect(page.locator("#heads .worst")).to_contain_text("130,50")  # and 10 m of free head
    nodes = page.request.get(page.url.replace("hydraulics/heads", "download")).json()["nodes"]
    assert [node["elevation_m"] for node in nodes[:4]] == [106.2, 101, 120.5, 103.1]
    page.keyboard.press("Control+z")
    expect(page.locator("#undo")).to_be_disabled()
    paste(page, "1\n" * 40)
    expect(page.locator("#notice")).to_contain_text("Нічого не вставлено")


def test_the_table_and_the_diagram_point_at_the_plan(page):
    open_example(page, "groundwater")
    point = page.locator("#diagram-1 .scatterlayer .point").nth(3)
    point.scroll_into_view_if_needed()
    point.click(force=True)
    page.wait_for_url("**/plan?node=11")
    expect(page.locator("#panel h2")).to_have_text("Вузол 11")

    page.get_by_role("link", name="Вузли").click()
    page.get_by_label("Вибрати: Вузол 11").uncheck()
    page.get_by_label("Вибрати: Вузол 4", exact=True).check()
    expect(page.locator("#picked-diagram")).to_contain_text("1930")
    page.get_by_label("кольори й підписи").select_option("flow")
    expect(page.locator("#legend")).to_contain_text("≥")
