"""A database with something in every table."""

from sqlalchemy import select

from app.accounts.tables import Role
from app.storage.base import Base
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
    colleague.set_length(url, "4–10", "520,5")
    owner.do(f"{url}/versions", name="Погоджено")
    owner.do(f"{url}/links")
    owner.do(f"/failures/{utility}/imports", files=log_files())
    owner.do(f"/failures/{utility}/library", name="ПВХ", kind="material", rate="1e-5", repair_h="6")
    owner.do(f"{url}/advice")
    wait_for_jobs()
    owner.do(f"/organisations/{utility}/invitations", role="VIEWER")
    owner.do(f"{owner.store(network())}/delete")
    course = Course(site)
    course.review(course.submit(course.student("student")), decision="accepted", mark="92")
    site.visitor().post("/sign-in", email="nobody@example.org", password="wrong")
    return colleague, url
