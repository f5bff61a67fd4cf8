import json


def open_example(page, key):
    page.locator(f"[action='/examples/{key}'] button").click()
    page.wait_for_url("**/reliability")


def open_tab(page, tab):
    page.locator(f".tabs .{tab}").click()
    page.wait_for_url(f"**/{tab}")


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
