"""The plan editor, worked by mouse and keys."""

from playwright.sync_api import expect


class Plan:
    """Points are in pixels from the plan's upper left corner. Clicks and keys are counted."""

    def __init__(self, page):
        self.page, self.actions = page, 0
        self.url = page.url.partition("/plan")[0]
        self.settle()
        self.frame = page.locator("#plan").bounding_box()

    @classmethod
    def of_new_project(cls, page):
        page.locator("[action='/projects'] button").click()
        page.wait_for_url("**/plan")
        return cls(page)

    def settle(self):
        """Wait until every edit has been stored and painted."""
        expect(self.page.locator(".saving")).to_have_count(0)
        revision = self.page.request.get(f"{self.url}/revision").json()["revision"]
        expect(self.page.locator("#page")).to_have_attribute("data-revision", str(revision))
        expect(self.page.locator("#plan")).to_have_attribute("data-revision", str(revision))

    def stored(self):
        self.settle()
        return self.page.request.get(f"{self.url}/download").json()

    def lengths_m(self):
        return {pipe["id"]: pipe["length_m"] for pipe in self.stored()["pipes"]}

    def press(self, key):
        self.actions += 1
        self.page.keyboard.press(key)

    def click(self, *points, shift=False):
        if shift:
            self.page.keyboard.down("Shift")
        for point in points:
            self.actions += 1
            self.page.mouse.click(*self.on_screen(point))
        self.page.keyboard.up("Shift")

    def use(self, control, option=None):
        self.actions += 2 if option else 1
        control.select_option(option) if option else control.click()

    def drag(self, start, end):
        self.page.mouse.move(*self.on_screen(start))
        self.page.mouse.down()
        self.page.mouse.move(*self.on_screen(end), steps=4)
        self.page.mouse.up()

    def on_screen(self, point):
        return self.frame["x"] + point[0], self.frame["y"] + point[1]


def paste(page, text):
    page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    page.evaluate("text => navigator.clipboard.writeText(text)", text)
    page.keyboard.press("Control+v")
