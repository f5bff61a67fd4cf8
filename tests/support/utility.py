"""An organisation with one of everything that an address can name."""

from types import SimpleNamespace

from sqlalchemy import select

from app.services.accounts.tables import ApiToken, OneTimeLink, Role
from app.services.failures.tables import StoredImport
from app.services.projects.tables import ShareLink, StoredElement, StoredImage, Version
from tests.support.course import Course
from tests.support.logs import log_files
from tests.support.networks import example_data
from tests.support.scans import scan


def new_utility(site):
    owner, editor, viewer = (site.person(name) for name in ("owner", "editor", "viewer"))
    organisation = site.organisation(owner, [(editor, Role.EDITOR), (viewer, Role.VIEWER)])
    url, binned = (owner.store(example_data("surface-source"), organisation) for _ in range(2))
    owner.do(f"{binned}/delete")
    owner.do(f"{url}/underlay", files={"file": scan()})
    owner.do(f"{url}/versions", name="As built")
    owner.do(f"/organisations/{organisation}/invitations", role="OWNER")
    owner.do(f"/failures/{organisation}/imports", files=log_files())
    link = owner.secret_from(f"{url}/links")
    course = Course(site)
    student = course.student("student")
    course.review(course.submit(student), decision="accepted", mark="92")
    with site.database.transaction() as db:
        ids = {
            "organisation_id": organisation,
            "owner_id": organisation,
            "number": 1,
            "kind": "report",
            "group_id": course.group.rpartition("/")[2],
            "assignment_id": course.assignment.rpartition("/")[2],
            "work_id": student.work.rpartition("/")[2],
            "import_id": db.scalar(select(StoredImport.id)),
            "user_id": owner.id,
            "key": "groundwater",
            "format": "csv",
            "name": "guide.md",
            "calculator": "repair-time",
            "digest": db.scalar(select(StoredImage.digest)),
            "slot": db.scalar(select(StoredElement.slot).where(StoredElement.section == "sources")),
            "version_id": db.scalar(select(Version.id)),
            "token_id": db.scalar(select(ApiToken.id).where(ApiToken.user_id == owner.id)),
        }
        share_id, invitation_id = (
            db.scalar(select(ShareLink.id)),
            db.scalar(select(OneTimeLink.id).where(OneTimeLink.organisation_id == organisation)),
        )

    def address(path, **others):
        project = (
            binned
            if path.startswith("/bin")
            else student.project
            if path.endswith("/assignment")
            else url
        )
        link_id = share_id if path.startswith("/projects") else invitation_id
        named = ids | {"project_id": project.rpartition("/")[2], "link_id": link_id} | others
        return path.format(**named).replace("burst", "burst?pipe=1-10")

    people = {"owner": owner, "editor": editor, "viewer": viewer, "author": student}
    return SimpleNamespace(
        address=address, link=link, course=course, teacher=course.teacher, **people
    )
