from playwright.sync_api import expect

from tests.browser.actions import enter, open_example, open_tab, open_table
from tests.support.site import PASSWORD


def invite_to_a_shared_project(page, colleague):
    page.goto("/organisations")
    enter(page.locator("[name=name]"), "Водоканал")
    page.locator("[action$=invitations] button").click()
    colleague.goto(page.locator("#new-link input").input_value())
    colleague.get_by_label("E-mail").first.fill("colleague@example.org")
    enter(colleague.get_by_label("New password"), PASSWORD)
    colleague.wait_for_url("/")

    page.goto("/")
    open_example(page, "groundwater")
    open_tab(page, "access")
    page.locator("[name=organisation_id]").select_option(label="Водоканал")
    page.locator("[action$=move] button").click()
    expect(page.get_by_role("link", name="Водоканал")).to_be_visible()
    open_table(page)
    colleague.goto(page.url)


def test_two_users_meet_a_conflict_and_resolve_it_either_way(page, new_page):
    colleague = new_page("en-GB")
    invite_to_a_shared_project(page, colleague)
    theirs = page.get_by_label("Ділянка 4-10, довжина, м")
    mine = colleague.get_by_label("Pipe 4-10, length, m")

    for their_value, my_value, choice, outcome in (
        ("520", "530", "Apply mine", "530"),
        ("540", "550", "Keep theirs", "540"),
    ):
        revision = int(colleague.locator("#page").get_attribute("data-revision"))
        mine.fill(my_value)
        enter(theirs, their_value)
        # The page notices the change by itself, and still keeps what is being typed.
        expect(colleague.locator("#page")).to_have_attribute("data-revision", str(revision + 1))
        mine.press("Enter")
        expect(colleague.get_by_role("alert")).to_contain_text(f"now is {their_value} m")
        expect(mine).to_have_value(my_value)
        colleague.get_by_role("button", name=choice).click()
        expect(colleague.get_by_role("alert")).to_have_count(0)
        expect(mine).to_have_value(outcome)
        expect(theirs).to_have_value(outcome)


def test_a_refresh_that_is_overtaken_ends_only_when_the_page_is_shown(page):
    """The poll for colleagues' edits may overtake one, and the plan's tools wait for it."""
    open_example(page, "groundwater")
    assert page.evaluate("""async () => {
      const main = document.querySelector("script[src*='main.js']").src;
      const { page, refresh } = await import(new URL("page.js", main));
      let isShown = false;
      page.addEventListener("htmx:after:swap", () => (isShown = true));
      const first = refresh();
      refresh();
      await first;
      return isShown;
    }""")
