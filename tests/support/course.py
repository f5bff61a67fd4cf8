"""A teacher with a group and an assignment."""

from tests.support.networks import example_data

FAR = "2100-01-01T00:00:00Z"


class Course:
    def __init__(self, site, project=None, **terms):
        self.site, self.teacher = site, site.person("teacher", is_teacher=True)
        made = self.teacher.api("POST", "/groups", json={"name": "301-ВВ"})
        self.group = f"/groups/{made.json()['id']}"
        self.link = self.teacher.api("POST", f"{self.group}/links", json={"days": 7}).json()["url"]
        self.starting = self.teacher.store(project or example_data("surface-source"))
        self.terms = {"title": "Надійність села", "deadline": FAR}
        asked = self.terms | {"project_id": self.starting.rpartition("/")[2]} | terms
        made = self.teacher.api("POST", f"{self.group}/assignments", json=asked)
        assert made.status_code == 201, made.text
        self.assignment = f"/assignments/{made.json()['id']}"

    def student(self, name, /, begins=True, **account):
        """With the addresses of their `work` and its `project`."""
        student = self.site.person(name, **account)
        student.do(self.link)
        if begins:
            work = student.api("POST", f"{self.assignment}/work").json()
            student.work, student.project = (
                f"/works/{work['id']}",
                f"/projects/{work['project_id']}",
            )
        return student

    def change(self, **terms):
        assert self.teacher.api("PUT", self.assignment, json=self.terms | terms).is_success

    def submit(self, student, **options):
        """Returns the attempt's address."""
        reply = student.api("POST", f"{student.work}/attempts", **options)
        assert reply.status_code == 201, reply.text
        return f"{student.work}/attempts/{reply.json()['number']}"

    def review(self, attempt, **said):
        return self.teacher.api("POST", f"{attempt}/remarks", json=said)

    def table(self):
        lines = self.teacher.api("GET", f"{self.assignment}/works").json()
        return {line["student"]["email"].partition("@")[0]: line for line in lines}
