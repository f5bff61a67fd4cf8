import itertools

from playwright.sync_api import expect

from tests.browser.actions import enter, open_example, open_tab, open_table

LENGTH = "Ділянка 4-10, довжина, м"


def test_a_new_length_changes_the_table_the_verdict_and_the_diagram(page):
    open_example(page, "groundwater")
    worst, verdict = page.locator("#directions .worst"), page.locator("#verdict")
    diagram = page.locator("#diagram-1 .js-plotly-plot")
    curve = diagram.locator("path.js-line").first
    expect(worst).to_contain_text("1929,7")
    expect(verdict).to_contain_text("Норму виконано. Найгірший напрямок 4–15")
    expect(diagram).to_contain_text("1930")
    drawn = curve.get_attribute("d")

    worst.get_by_role("link").click()
    enter(page.get_by_label(LENGTH), "50 000,5")
    # 1 / (4.4811e-4 + (0.894 + 50.0005) km · 0.5e-4)
    expect(worst).to_contain_text("334,1")
    expect(verdict).to_contain_text("Порушено вимоги: надійність")
    expect(diagram).to_contain_text("334")
    expect(curve).not_to_have_attribute("d", drawn)

    page.keyboard.press("Control+z")
    expect(worst).to_contain_text("1929,7")
    expect(page.get_by_label(LENGTH)).to_have_value("508")


def test_a_bad_value_or_a_lost_connection_loses_nothing_typed(page):
    open_example(page, "groundwater")
    open_table(page)
    field = page.get_by_label(LENGTH)
    problem = field.locator("..").get_by_role("alert")
    enter(field, "52о")
    expect(problem).to_contain_text("52о")
    enter(page.get_by_label("Ділянка 3-9, довжина, м"), "9000")
    expect(page.locator("#verdict")).to_contain_text("3–15")
    expect(field).to_have_value("52о")

    page.context.set_offline(True)
    enter(field, "9500")
    expect(problem.get_by_role("button")).to_be_visible()
    page.context.set_offline(False)
    problem.get_by_role("button").click()
    expect(page.locator("#verdict")).to_contain_text("4–15")
    expect(problem).to_have_count(0)


def test_a_session_that_has_ended_loses_nothing_typed(page, signed_in):
    open_example(page, "groundwater")
    open_table(page)
    page.locator("#add-pipe [name=from]").fill("15")
    page.context.clear_cookies()  # as a browser does when the session's time is up
    field = page.get_by_label(LENGTH)
    problem = field.locator("..").get_by_role("alert")
    enter(field, "9500")
    expect(problem.get_by_role("link")).to_contain_text("Увійдіть")
    # The page's next poll after signing in brings it a token for that session.
    with page.expect_response(lambda reply: reply.url.endswith("/revision") and not reply.ok):
        pass  # so that no reply to a stranger is under way, to replace the cookie
    with page.expect_response(lambda reply: reply.url.endswith("/revision") and reply.ok):
        page.context.add_cookies(signed_in["cookies"])
    problem.get_by_role("button").click()
    # 1 / (4.4811e-4 + 10.394 km · 0.5e-4) is 1033 h.
    expect(page.locator("#verdict")).to_contain_text("раз на 1,4 місяця")
    expect(field).to_have_value("9500")
    expect(page.locator("#add-pipe [name=from]")).to_have_value("15")


def test_a_network_is_typed_in_by_keyboard(page):
    enter(page.locator("[name=name]"), "Іванівка")
    page.wait_for_url("**/plan")
    open_table(page)
    page.locator("#add-pipe [name=from]").focus()
    for count, row in enumerate((("1", "2", "1 200"), ("2", "3", "800,0")), 1):
        for typed in row:
            page.keyboard.type(typed)
            page.keyboard.press("Tab")
        page.keyboard.press("Enter")
        expect(page.locator(".grid tbody tr")).to_have_count(count)
    open_tab(page, "sources")
    enter(page.locator("#add-source [name=node]"), "1")
    expect(page.locator("#verdict")).to_contain_text("3–1: перерва раз на 2,5 місяця")


def test_labels_do_not_overlap_on_either_scale(page):
    open_example(page, "surface-source")
    for scale in ("linear", "log"):
        page.goto(page.url.partition("?")[0] + f"?scale={scale}")
        expect(page.locator("#diagram-9 .annotation")).not_to_have_count(0)
        for chart in page.locator(".chart").all():
            boxes = chart.locator(".annotation-text").evaluate_all(
                "labels => labels.map(label => label.getBoundingClientRect().toJSON())"
            )
            for a, b in itertools.combinations(boxes, 2):
                across = min(a["right"], b["right"]) - max(a["left"], b["left"])
                down = min(a["bottom"], b["bottom"]) - max(a["top"], b["top"])
                assert min(across, down) <= 0


def test_a_diagram_is_downloaded(page):
    open_example(page, "with-valves")
    expect(page.locator("#diagram-1 .annotation")).not_to_have_count(0)
    for kind, mark in (("png", b"\x89PNG"), ("svg", b"2467")):
        with page.expect_download() as download:
            page.locator(f"#diagram-1 [data-download={kind}]").click()
        assert download.value.suggested_filename.endswith(f".{kind}")
        assert mark in download.value.path().read_bytes()


def test_the_api_docs_work_offline(new_page):
    page = new_page("en-GB")
    page.goto("/docs")
    page.get_by_text("Get Reliability").click()
    expect(page.get_by_text("mtbf_h").first).to_be_visible()
