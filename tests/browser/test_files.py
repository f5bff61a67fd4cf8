from playwright.sync_api import expect

from tests.browser.test_every_page import faults_on

DROP = """([name, text]) => {
  const dataTransfer = new DataTransfer();
  dataTransfer.items.add(new File([text], name));
  document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
}"""


def test_from_a_dropped_table_to_a_verdict(page):
    page.evaluate(DROP, ["Іванівка.csv", "Ділянка;Довжина;Колір\n1-2;0,8;синій\n2-3;0,35;"])
    confirm, preview = page.locator("#import-confirm"), page.locator("#import-form")
    preview.locator("[aria-invalid]").select_option("km")
    expect(preview.locator(".figures")).to_contain_text("1150,0")
    expect(preview).to_contain_text("Стовпці: Колір")
    preview.locator("[data-key=source]").fill("1")
    preview.locator("[data-key=source]").press("Enter")
    expect(preview.locator(".schematic > svg .outline")).to_be_visible()
    assert faults_on(page) == []
    confirm.click()
    expect(page.locator("#verdict")).to_contain_text("Найгірший напрямок 3–1")

    page.evaluate(DROP, ["more.csv", "Від;До;Довжина\n2;4;далеко"])
    expect(preview).to_contain_text("more.csv, рядок 2")
    expect(confirm).to_be_disabled()
    mended = {"name": "more.csv", "mimeType": "text/csv", "buffer": b"from,to,length\n2,4,900"}
    page.locator("#import-files").set_input_files(mended)
    confirm.click()
    expect(page.locator("#verdict")).to_contain_text("Найгірший напрямок 4–1")
