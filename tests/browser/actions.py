import json


def open_example(page, key, tab="reliability"):
    page.locator(f"[action='/examples/{key}'] button").click()
    page.wait_for_url("**/plan")
    if tab != "plan":
        open_tab(page, tab)


def open_tab(page, tab):
    link = page.locator(f".masthead .to-{tab}")
    if not link.is_visible():
        page.locator(".masthead .menu", has=page.locator(f".to-{tab}")).locator("summary").click()
    link.click()
    page.wait_for_url(f"**/{tab}")


def open_table(page, table="pipes"):
    if not page.locator("#plan").count():
        open_tab(page, "plan")
    page.locator(f"#to-{table}").click()
    page.locator(f"#table-{table}").wait_for()


def enter(field, typed):
    field.fill(typed)
    field.press("Enter")


def open_project(page, data):
    """Open a project's data as a file from the first page, and return the project's address."""
    file = {"name": "a.json", "mimeType": "application/json", "buffer": json.dumps(data).encode()}
    page.locator("input[type=file]").first.set_input_files(file)
    page.locator("#import button.primary").click()
    page.wait_for_url("**/projects/*/*")
    return page.url.rpartition("/")[0]
