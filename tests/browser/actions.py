def open_example(page, key):
    page.locator(f"[action='/examples/{key}'] button").click()
    page.wait_for_url("**/reliability")


def open_tab(page, tab):
    page.locator(f".tabs .{tab}").click()
    page.wait_for_url(f"**/{tab}")


def enter(field, typed):
    field.fill(typed)
    field.press("Enter")
