from playwright.sync_api import expect

from tests.browser.actions import enter, open_example, open_tab, open_table
from tests.browser.test_every_page import faults_on
from tests.support.site import PASSWORD


def assign(teacher):
    """Returns the join link."""
    teacher.goto("/")
    open_example(teacher, "surface-source")
    starting = teacher.url.split("/")[-2]
    teacher.goto("/admin")
    teacher.locator("tr", has_text="owner@localhost").get_by_text("Зробити викладачем").click()
    expect(teacher.get_by_text("Забрати роль викладача")).to_be_visible()
    teacher.goto("/groups")
    enter(teacher.get_by_label("Нова група"), "301-ВВ")
    teacher.get_by_role("button", name="Створити посилання").click()
    link = teacher.locator("#new-link input").input_value()
    assert faults_on(teacher) == []
    teacher.get_by_role("link", name="Нове завдання").click()
    teacher.get_by_label("Назва").fill("Надійність села")
    teacher.get_by_label("Що треба зробити").fill("Розрахуйте T кожного напрямку.")
    teacher.get_by_label("Термін здачі").fill("2099-06-01T23:59")
    teacher.get_by_label("Приховати результати").check()
    teacher.get_by_label("Вихідний проєкт").select_option(starting)
    teacher.get_by_label("Кількість жителів").fill("70–150")
    assert faults_on(teacher) == []
    teacher.get_by_role("button", name="Видати завдання").click()
    teacher.wait_for_url("/assignments/*")
    return link


def test_assign_join_edit_submit_return_resubmit_accept(new_page, signed_in):
    teacher = new_page(storage_state=signed_in, timezone_id="Asia/Tokyo")
    student = new_page(timezone_id="UTC")
    student.goto(assign(teacher))
    table = teacher.url
    student.locator("[name=email]").first.fill("student@example.org")
    student.locator("[name=name]").fill("Студентка Перша")
    enter(student.locator("[name=password]").first, PASSWORD)
    expect(student.locator("#tasks time")).to_have_text("01.06.2099, 14:59")
    student.get_by_role("button", name="Почати").click()
    expect(student.locator("#verdict")).to_contain_text("виконують вручну")

    # The textbook's T of direction 5, and a wrong one of direction 1.
    student.locator("[name='directions/5/mtbf_h']").fill("3715,9")
    enter(student.locator("[name='directions/1/mtbf_h']"), "3000")
    expect(student.locator("#findings")).to_contain_text("Перша розбіжність: Напрямок 1–18, T")
    assert faults_on(student) == []
    student.locator("[name='directions/5/mttr_h']").fill("9,1")  # typed, and never checked
    open_table(student)
    enter(student.get_by_label("Ділянка 1-10, довжина, м"), "900")
    open_tab(student, "assignment")
    expect(student.locator("[name='directions/5/mttr_h']")).to_have_value("9,1")
    student.on("dialog", lambda dialog: dialog.accept())
    large = {"name": "скан.pdf", "mimeType": "application/pdf", "buffer": bytes(21 * 2**20)}
    student.get_by_label("Власний файл").set_input_files(large)
    student.get_by_role("button", name="Здати роботу").click()
    expect(student.locator("#submit .problem")).to_contain_text("20 МБ")
    own = {"name": "робота.pdf", "mimeType": "application/pdf", "buffer": b"%PDF-1.7"}
    student.get_by_label("Власний файл").set_input_files(own)
    student.get_by_role("button", name="Здати роботу").dblclick()
    expect(student.locator("#receipt")).to_contain_text("робота.pdf")

    teacher.reload()
    expect(teacher.locator("#works tbody")).to_contain_text("2/20")
    expect(teacher.locator("#works tbody")).to_contain_text("змін: 1")
    assert faults_on(teacher) == []
    teacher.get_by_role("link", name="Студентка Перша").click()
    teacher.get_by_label("Коментар").fill("Поверніть задану довжину.")
    teacher.get_by_role("button", name="Повернути на доопрацювання").click()
    teacher.wait_for_url(table)

    student.goto("/")
    expect(student.locator("#tasks")).to_contain_text("Поверніть задану довжину.")
    student.locator("#tasks").get_by_role("button", name="Відкрити").click()
    expect(student.locator("#verdict")).to_contain_text("Норму виконано")
    student.locator("#undo").click()
    expect(student.locator("#redo")).to_be_enabled()
    student.get_by_role("button", name="Здати ще раз").click()
    student.wait_for_url("**/attempts/2")

    teacher.reload()
    teacher.get_by_role("link", name="Студентка Перша").click()
    expect(teacher.locator("#since-earlier")).to_contain_text("Ділянка 1-10")
    assert faults_on(teacher) == []
    enter(teacher.get_by_label("Оцінка"), "92")
    teacher.wait_for_url(table)
    with teacher.expect_download() as packed:
        teacher.get_by_role("button", name="Усі звіти").click()
    assert packed.value.suggested_filename == "301-ВВ — Надійність села — звіти.zip"
    teacher.goto(f"{table}/terms")
    expect(teacher.get_by_label("Термін здачі")).to_have_value("2099-06-01T23:59")
    teacher.goto(f"{table}/answers")
    assert faults_on(teacher) == []
    student.goto("/")
    expect(student.locator("#tasks tbody")).to_contain_text("зараховано")
    expect(student.locator("#tasks tbody")).to_contain_text("92")
    assert faults_on(student) == []
    student.set_viewport_size({"width": 390, "height": 800})
    assert faults_on(student) == []
    student.locator("#tasks").get_by_role("button", name="Відкрити").click()
    student.wait_for_url("**/assignment")
    assert faults_on(student) == []
