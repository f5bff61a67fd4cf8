"""Every page passes axe-core, and nothing on it is wider than the screen."""

from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from tests.browser.actions import open_example
from tests.browser.plan import paste

SITE = ("/", "/bin", "/account", "/organisations", "/admin", "/calculators", "/manual")
SITE += ("/failures/me/service", "/failures/me/library?edit=steel")
WELL = (
    "plan plan?node=4&table=nodes plan?panel=review&table=materials plan?panel=underlay&at=20"
    " demand demand?table=nodes&opened=7 hydraulics?opened=1-7 hydraulics/heads hydraulics/tower"
    " hydraulics/cost hydraulics/site hydraulics/catalogue sources reliability?direction=4"
    " simulation history compare access files plan?table=links"
    " reliability?model=detailed&direction=4"
)
CLIPPED_LABELS = """() => [
    ...document.querySelectorAll(".main-svg :is(.xtick, .ytick, .g-xtitle, .g-ytitle) text")]
  .filter((label) => {
    const [a, b] = [label, label.closest("svg")].map((each) => each.getBoundingClientRect());
    return a.width && Math.max(b.left - a.left, a.right - b.right, b.top - a.top, a.bottom -
    b.bottom) > 1; })
  .map((label) => label.textContent)"""


def faults_on(page):
    expect(page.locator("[data-busy]")).to_have_count(0, timeout=60_000)
    expect(page.locator("[data-figure]:not(:has(.main-svg))")).to_have_count(0)
    # The inside of a chart is one picture to a screen reader, and checking it takes long.
    context = {"exclude": [[".plot > div"]]}
    violations = Axe().run(page, context=context).response["violations"]
    faults = [
        (page.url, violation["id"], violation["nodes"][0]["html"][:200])
        for violation in violations
        if violation["impact"] in ("serious", "critical")
    ]
    faults += [(page.url, "cut off", text) for text in page.evaluate(CLIPPED_LABELS)]
    if page.evaluate("document.documentElement.scrollWidth > innerWidth"):
        faults.append((page.url, "wider than the screen"))
    return faults


def test_every_page(new_page, signed_in):
    screen = {"viewport": {"width": 820, "height": 768}}  # a tablet
    page, faults = new_page(storage_state=signed_in, **screen), []

    def check(*addresses):
        for address in addresses:
            page.goto(address)
            faults.extend(faults_on(page))

    page.goto("/")
    open_example(page, "ringed-village")
    village = page.url.rpartition("/")[0]
    check(*(f"{village}/hydraulics/{view}" for view in ("wells", "fire", "cases", "sizes")))
    check(f"{village}/checks", f"{village}/demand", f"{village}/variants")
    check(*(f"{village}/plan?node={node}&colour=flow&case=fire" for node in "14"))
    page.goto("/")
    open_example(page, "groundwater")
    project = page.url.removesuffix("/reliability")
    check(*(f"{project}/{view}" for view in WELL.split()))
    page.goto(f"{project}/plan?table=pipes")
    page.locator("[data-all-rows]").check()
    faults += faults_on(page)
    paste(page, "1-7\tfar\n")
    expect(page.locator("#paste")).to_be_visible()
    faults += faults_on(page)

    page.goto("/")
    page.locator("[action='/examples/cooling'] button").click()
    page.wait_for_url("**/cooling")
    check(page.url)
    check(
        page.locator("a[href*='/stations/']").first.get_attribute("href") + "?working=1&standby=0"
    )
    page.goto("/organisations")
    page.locator("[action='/organisations'] [name=name]").fill("Водоканал")
    page.locator("[action='/organisations'] button").click()
    page.wait_for_url("/organisations/*")
    check(page.url, *SITE)
    page = new_page(**screen)
    check("/sign-in")
    assert faults == []


def test_a_phone_has_no_sideways_scrolling(new_page, signed_in):
    page = new_page(storage_state=signed_in, viewport={"width": 390, "height": 800}, has_touch=True)
    page.goto("/")
    open_example(page, "ringed-village", "plan")
    village, faults = page.url.rpartition("/")[0], faults_on(page)
    page.locator("#main-menu summary").tap()
    faults += faults_on(page)
    page.goto(f"{village}/plan?table=pipes")
    page.locator("#tables [data-row]").nth(5).tap()
    page.locator("#burst .button").tap()
    expect(page.locator("#shut-off .valves li")).to_have_count(2)
    faults += faults_on(page)
    for address in (f"{village}/checks", f"{village}/variants", "/"):
        page.goto(address)
        faults += faults_on(page)
    expect(page.locator("[data-card] .tone.good").first).to_be_visible()
    assert faults + faults_on(page) == []
