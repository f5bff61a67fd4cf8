"""Groups, assignments, attempts and marks."""

import io
import zipfile
from datetime import timedelta

import pytest
from pytest import approx
from sqlalchemy import delete, update

from app.services.accounts.tables import OneTimeLink
from app.services.coursework.tables import SubmittedFile
from app.services.storage.base import now
from tests.support.course import FAR, Course
from tests.support.documents import pdf_pages, workbook
from tests.support.networks import example_data
from tests.support.site import PASSWORD, words

PAST = "2020-01-01T00:00:00Z"
OWN = {"file": ("Моя робота.pdf", b"%PDF-1.7 by hand")}
VARIED = {"length_percent": [80, 120], "population_percent": [70, 150], "schemes": [3, 4, 12]}


@pytest.fixture
def course(site, quick_reports):
    return Course(site)


def test_the_administrator_grants_the_role_and_takes_it_away(site, engineer):
    admin = site.person("admin", is_admin=True)
    assert engineer.post("/groups", name="301").status_code == 403
    for person in (engineer, admin):
        admin.do(f"/admin/users/{person.id}/standing", is_teacher=True)
    group = engineer.do("/groups", name="301").headers["HX-Redirect"]
    link = engineer.secret_from(f"{group}/links", days="7")
    assert engineer.api("GET", "/organisations").json() == []
    admin.do(f"/admin/users/{engineer.id}/standing", is_teacher=False)
    assert (engineer.get(group).status_code, admin.get(link).status_code) == (404, 404)


def test_a_link_registers_many_until_it_expires_or_is_revoked(site, course):
    for name in ("Яремчук", "Іванів", "Коваль", "Єрмак"):
        account = {"email": f"{len(name)}{ord(name[0])}@example.org", "password": PASSWORD}
        site.visitor().do(course.link, name=name, **account)
    listed = course.teacher.api("GET", f"{course.group}/students").json()
    assert [student["name"] for student in listed] == ["Єрмак", "Іванів", "Коваль", "Яремчук"]

    other = course.teacher.api("POST", f"{course.group}/links", json={"days": 1}).json()
    course.teacher.do(f"{course.group}/links/{other['id']}/revoke")
    assert site.visitor().get(other["url"]).status_code == 404
    assert "from 1 to 180" in words(course.teacher.post(f"{course.group}/links", days="1000"))
    with site.database.transaction() as db:
        db.execute(update(OneTimeLink).values(expires_at=now() - timedelta(seconds=1)))
    assert site.visitor().get(course.link).status_code == 404


def test_a_colleague_becomes_a_teacher_of_the_group(course):
    colleague, student = course.student("colleague", False, is_teacher=True), course.student("a")
    assert course.teacher.post(f"{course.group}/members/{student.id}/teacher").status_code == 404
    course.teacher.do(f"{course.group}/members/{colleague.id}/teacher")
    assert colleague.api("GET", student.project).is_success


def test_the_form_sets_an_assignment_and_names_what_is_wrong(course):
    form = {
        "title": "Друге",
        "deadline": "2030-06-01T21:00:00.000Z",
        "length_percent": "80 – 120 %",
    }
    form |= {"project_id": course.starting.rpartition("/")[2], "schemes": "3-5, 12"}
    for change, cause in (
        ({"deadline": ""}, "date and time"),
        ({"title": " "}, "is required"),
        ({"length_percent": "0-5"}, "at least 10"),
        ({"length_percent": "80-"}, "not a range"),
        ({"schemes": "3-99"}, "from 1 to 69"),
        ({"project_id": ""}, "Choose a starting project"),
    ):
        refused = course.teacher.post(f"{course.group}/assignments", **form | change)
        assert (cause in words(refused), f'data-field="{next(iter(change))}"' in refused.text) == (
            True,
            True,
        )
    url = course.teacher.do(f"{course.group}/assignments", **form).headers["HX-Redirect"]
    assert (
        course.teacher.page(f"{url}/terms").find(attrs={"name": "schemes"})["value"]
        == "3, 4, 5, 12"
    )
    course.teacher.do(f"{url}/start", project_id="kept", schemes="7")
    student = course.student("a", False)
    project = student.do(f"{url}/work").headers["HX-Redirect"].removesuffix("/assignment")
    assert student.stored(project)["sources"][0]["scheme"] == 7
    assert course.teacher.post(f"{url}/start", project_id="kept").status_code == 409


def test_each_student_gets_the_variant_of_the_answer_sheet(site):
    course = Course(site, ranges=VARIED)
    course.teacher.set_length(course.starting, "1-10", "9999")  # too late to count
    first, second = course.student("a"), course.student("b")
    course.student("c", begins=False)
    sheet = course.teacher.api("GET", f"{course.assignment}/answers").json()
    assert [v["student"] and v["student"]["id"] for v in sheet] == [first.id, second.id, None]
    for student, variant in zip((first, second), sheet, strict=False):
        own = student.api("GET", f"{student.project}/reliability").json()["directions"]
        assert [d["mtbf_h"] for d in own] == [
            variant["answers"][f"directions/{d['consumer']}/mtbf_h"] for d in own
        ]
    lengths_m = first.lengths_m(first.project)
    assert lengths_m != second.lengths_m(second.project)
    assert max(lengths_m) < 5000
    book = workbook(course.teacher.get(f"{course.assignment}/answers.xlsx").content)
    assert [cell.value for cell in book["Input data"][2]][-len(lengths_m) :] == lengths_m

    first.do(f"{first.project}/delete")
    first.do(f"{first.project.replace('projects', 'bin')}/erase")
    again = first.api("POST", f"{course.assignment}/work").json()
    assert first.lengths_m(f"/projects/{again['project_id']}") == lengths_m


def test_a_hand_value_stays_until_it_is_emptied(site):
    student = Course(site).student("a")
    student.do(f"{student.work}/values", **{"directions/5/mtbf_h": "1", "directions/1/mtbf_h": "2"})
    student.do(f"{student.work}/values", **{"directions/1/mtbf_h": "", "directions/2/mtbf_h": "3"})
    kept = student.api("GET", student.work).json()["hand_values"]
    assert kept == {"directions/5/mtbf_h": 1, "directions/2/mtbf_h": 3}


def test_an_attempt_is_frozen_with_its_results_and_its_report(site):
    course = Course(site)
    student = course.student("a", name="Коваль Олена")
    student.do(
        f"{student.work}/values", **{"directions/5/mtbf_h": "3716", "directions/1/mtbf_h": "3 000"}
    )
    attempt = course.submit(student, files=OWN)

    def frozen():
        files = (
            course.teacher.api("GET", f"{attempt}/{kind}").content
            for kind in ("project", "report", "own")
        )
        return course.teacher.api("GET", attempt).json(), *files

    before = data, _, report, own = frozen()
    assert own == OWN["file"][1]
    summary = data["summary"]
    assert (summary["least_mtbf_h"], summary["right"], summary["asked"]) == (
        approx(3715.9, 1e-3),
        1,
        20,
    )
    text = " ".join(pdf_pages(report))
    assert all(piece in text for piece in ("Коваль Олена", "301-ВВ", data["receipt"], "3715"))

    student.set_length(student.project, "1-10", "9999")
    student.do(f"{student.project}/delete")
    student.do(f"{student.project.replace('projects', 'bin')}/erase")
    assert frozen() == before
    copy = course.teacher.do(f"{attempt}/copy").headers["HX-Redirect"]
    assert course.teacher.lengths_m(copy) == course.teacher.lengths_m(course.starting)


def test_a_report_that_was_never_written_is_written_when_asked_for(site, course):
    attempt = course.submit(course.student("a"))
    with site.database.transaction() as db:
        db.execute(delete(SubmittedFile).where(SubmittedFile.kind == "report"))
    assert course.teacher.get(f"{attempt}/report").content == b"%PDF-"


def test_late_closed_returned_and_accepted(course):
    student = course.student("a")
    course.change(deadline=PAST)
    first = course.submit(student)
    assert course.submit(student) == first
    assert student.api("GET", first).json()["is_late"]
    assert "comment first" in course.review(first, decision="returned").text
    assert course.review(first, decision="returned", text="Перевірте довжини.").is_success
    assert all(
        said in words(student.page("/").find(id="tasks"))
        for said in ("returned", "late", "Перевірте довжини.")
    )

    student.set_length(student.project, "1-10", "300")
    course.change(is_closed=True)
    assert "has closed" in student.api("POST", f"{student.work}/attempts").text
    course.change(deadline=FAR)
    second = course.submit(student)
    assert "Pipe 1-10" in words(course.teacher.page(second).find(id="since-earlier"))
    assert course.review(first, decision="accepted", mark="90").status_code == 409
    assert "Give a mark" in course.review(second, decision="accepted").text
    assert course.review(second, text="Good.", mark="92").status_code == 422
    course.review(second, decision="accepted", mark="92")
    course.change(deadline=PAST)
    attempts = student.api("GET", student.work).json()["attempts"]
    assert [(a["status"], a["mark"], a["is_late"]) for a in attempts] == [
        ("returned", None, True),
        ("accepted", "92", False),
    ]
    assert "has been accepted" in student.api("POST", f"{student.work}/attempts").text


def test_a_refused_attempt_stores_nothing_and_opens_no_results(site, quick_reports):
    course = Course(site, holds_results=True)
    student = course.student("a")
    for file, cause in (
        (("work.pdf", b"MZ"), "not a PDF or a DOCX"),
        (("work.exe", b"%PDF-"), "not a PDF or a DOCX"),
        (("work.pdf", b"%PDF-" + bytes(10 * 2**20)), "larger than 10 MB"),
    ):
        assert cause in words(student.post(f"{student.work}/attempts", files={"file": file}))
    assert student.api("GET", student.work).json()["attempts"] == []
    assert student.get(f"{student.project}/reliability").status_code == 403
    found = student.api("PUT", f"{student.work}/values", json={"directions/5/mtbf_h": 3716}).json()
    assert found["directions/5/mtbf_h"] == "right"
    course.change(holds_results=False)
    assert student.get(f"{student.project}/reliability").status_code == 200


def test_the_table_shows_changed_and_borrowed_inputs(site, quick_reports):
    course = Course(site, ranges=VARIED)
    honest, lender, borrower = (course.student(name) for name in ("honest", "lender", "borrower"))
    borrowed = lender.stored(lender.project)
    assert borrower.api("PUT", borrower.project, {"If-Match": "1"}, json=borrowed).is_success
    for student in (honest, borrower):
        course.submit(student)
    table = course.table()
    changed = {
        name: table[name]["work"]["attempts"][0]["summary"]["changed"]
        for name in ("honest", "borrower")
    }
    assert (changed["honest"], changed["borrower"] > 10) == (0, True)
    assert [table[name]["alike"] for name in ("honest", "borrower")] == [[], [lender.id]]
    assert "the same as: lender@example.org" in words(course.teacher.page(course.assignment))


def test_marks_and_reports_leave_in_one_file_each(course):
    first, second = course.student("a", name="=1+1"), course.student("b", name="Коваль/Олена")
    course.student("c", begins=False)
    course.review(course.submit(first), decision="accepted", mark="92")
    course.submit(second, files=OWN)
    assert [line["alike"] for line in course.table().values()] == [
        [],
        [],
        [],
    ]  # all were given the same
    sheet = workbook(course.teacher.get(f"{course.assignment}/marks.xlsx").content).active
    assert [(row[0], *row[2:5]) for row in sheet.iter_rows(min_row=2, values_only=True)] == [
        ("=1+1", 1, "accepted", 92),
        ("c@example.org", None, "not begun", None),
        ("Коваль/Олена", 2, "submitted", None),
    ]
    assert sheet["A2"].data_type == "s"
    packed = zipfile.ZipFile(
        io.BytesIO(course.teacher.get(f"{course.assignment}/reports.zip").content)
    )
    assert packed.namelist() == [
        "=1+1, variant 1, attempt 1 — report.pdf",
        "Коваль_Олена, variant 2, attempt 1 — report.pdf",
        "Коваль_Олена, variant 2, attempt 1 — own file.pdf",
    ]


def test_with_no_starting_project_there_is_first_nothing_to_submit(site, quick_reports):
    course = Course(site, project_id="")
    student = course.student("a")
    assert "nothing to submit" in words(student.post(f"{student.work}/attempts"))
    student.api("PUT", student.project, {"If-Match": "1"}, json=example_data("cooling"))
    for url in (
        course.submit(student),
        course.assignment,
        f"{course.assignment}/answers",
        f"{student.project}/assignment",
    ):
        assert course.teacher.get(url).status_code == 200


def test_ending_a_course_leaves_the_students_their_projects(site, quick_reports):
    course = Course(site, holds_results=True)
    removed, other = course.student("a"), course.student("b")
    attempt = course.submit(removed)
    course.teacher.do(f"{course.group}/members/{removed.id}/remove")
    removed.set_length(removed.project, "1-10", "300")
    assert "no longer in this group" in words(removed.post(f"{removed.work}/attempts"))
    assert (removed.get(attempt).status_code, "a" in course.table()) == (200, True)

    assert "still has assignments" in words(course.teacher.post(f"{course.group}/delete"))
    assert "Close the assignment" in words(course.teacher.post(f"{course.assignment}/delete"))
    course.teacher.do(f"{course.assignment}/closed", is_closed=True)
    for url in (course.assignment, course.group):
        course.teacher.do(f"{url}/delete")
    assert other.get(f"{other.project}/reliability").status_code == 200
    assert course.teacher.get(other.project).status_code == 404
