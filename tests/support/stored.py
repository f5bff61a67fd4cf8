"""A database with something in every table."""

from types import SimpleNamespace

from sqlalchemy import select

from app.services.accounts.tables import Role
from app.services.storage.base import Base
from tests.support.course import Course
from tests.support.logs import log_files
from tests.support.networks import example_data, network
from tests.support.scans import scan
from tests.support.site import PASSWORD, wait_for_jobs


def contents(database):
    with database.reader.connect() as connection:
        return {
            table.name: sorted(connection.execute(select(table)).all(), key=repr)
            for table in Base.metadata.sorted_tables
        }


def use_every_table(site):
    owner, colleague = site.person("owner", password=PASSWORD), site.person("colleague")
    utility = site.organisation(owner, [(colleague, Role.EDITOR)])
    url = owner.store(example_data("groundwater"), utility)
    owner.do(f"{url}/underlay", files={"file": scan()})
    colleague.set_length(url, "4-10", "520,5")
    owner.do(f"{url}/versions", name="Погоджено")
    owner.do(f"{url}/links")
    owner.do(f"/failures/{utility}/imports", files=log_files())
    owner.do(f"/failures/{utility}/library", name="ПВХ", kind="material", rate="1e-5", repair_h="6")
    owner.do(f"/failures/{utility}/pumps", name="ЕЦВ 6-10-110")
    owner.do(f"/failures/{utility}/units", valve="40")
    admin, forgetful = site.person("admin", is_admin=True), site.person("forgetful")
    site.visitor().do(admin.secret_from(f"/admin/users/{forgetful.id}/reset"), password=PASSWORD)
    owner.do(f"{url}/advice")
    wait_for_jobs()
    owner.do(f"/organisations/{utility}/invitations", role="VIEWER")
    owner.do(f"{owner.store(network())}/delete")
    course = Course(site)
    student = course.student("student")
    student.api(
        "PUT", f"{student.work}/values", json={"demand/peak_flow_l_s": 7.7}
    ).raise_for_status()
    attempt = course.submit(student, files={"file": ("записка.pdf", scan("PDF", (40, 30)))})
    course.review(attempt, text="Зараховано", decision="accepted", mark="92").raise_for_status()
    site.visitor().post("/sign-in", email="nobody@example.org", password="wrong")
    return SimpleNamespace(
        owner=owner,
        colleague=colleague,
        utility=utility,
        url=url,
        course=course,
        student=student,
        attempt=attempt,
    )
