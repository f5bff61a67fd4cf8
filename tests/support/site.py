"""The web application in this process, and people who use it as a browser would."""

import json
import threading

from bs4 import BeautifulSoup
from starlette.testclient import TestClient

from app.services.accounts import organisations, sessions, tokens, users
from app.services.accounts.tables import Organisation, User
from app.web import csrf
from app.web.application import create_app
from app.web.context import Services

PASSWORD = "correct horse battery"


def wait_for_jobs():
    for thread in threading.enumerate():
        if thread.name.startswith("job-"):
            thread.join(60)


class Site:
    def __init__(self, settings, database, app=None):
        """Setting up its routes takes longer than most tests, so an `app` can be used again."""
        self.settings = settings
        self.database = database
        self.app = app or create_app(settings, database)
        self.app.state.services = Services(settings, database, patience_s=60)

    def with_settings(self, **changes):
        return Site(self.settings.model_copy(update=changes), self.database)

    def visitor(self):
        """Someone who has only seen the sign-in page."""
        visitor = Person(self)
        visitor.get("/sign-in")
        return visitor

    def person(self, name, /, *, is_teacher=False, **account):
        """A new account, signed in, and with an API token."""
        person = Person(self)
        with self.database.transaction() as db:
            user = users.create(db, f"{name}@example.org", **account)
            user.is_teacher = is_teacher
            person.id, person.email = user.id, user.email
            person.client.cookies.set("vodohin", sessions.start(db, user), "localhost.local")
            person.token = tokens.issue(db, user, "test")
        return person

    def organisation(self, owner, members=()):
        """`members` are pairs of a person and a role."""
        with self.database.transaction() as db:
            made = organisations.create(db, db.get(User, owner.id), "Водоканал")
        for person, role in members:
            with self.database.transaction() as db:
                user = db.get(User, person.id)
                organisations.join(db, db.get(Organisation, made.id), user, role)
        return made.id


class Person:
    def __init__(self, site):
        self.token = None
        self.client = TestClient(
            site.app,
            base_url=site.settings.public_url or "http://localhost",
            headers={"Accept-Language": "en"},
            follow_redirects=False,
        )

    @property
    def cookie(self):
        return self.client.cookies.get("vodohin") or self.client.cookies.get("__Host-vodohin")

    @property
    def headers(self):
        """For requests to a real server."""
        return {
            "Cookie": f"vodohin={self.cookie}",
            csrf.HEADER: csrf.token_for(self.cookie),
            "HX-Request": "true",
            "Authorization": f"Bearer {self.token}",
        }

    @property
    def is_signed_in(self):
        return self.get("/account").status_code == 200

    def get(self, url, **query):
        return self.client.get(url, params=query or None)

    def page(self, url, **query):
        response = self.client.get(url, params=query or None, follow_redirects=True)
        assert response.status_code == 200, words(response)
        return BeautifulSoup(response.text, "html.parser")

    def post(self, url, files=None, **form):
        headers = {csrf.HEADER: csrf.token_for(self.cookie), "HX-Request": "true"}
        return self.client.post(url, data=form, files=files, headers=headers)

    def command(self, url, **fields):
        """An edit as the scripts send it."""
        headers = {csrf.HEADER: csrf.token_for(self.cookie), "HX-Request": "true"}
        return self.client.post(url, json=fields, headers=headers)

    def do(self, url, **form):
        response = self.post(url, **form)
        assert response.is_success, words(response)
        return response

    def secret_from(self, url, **form):
        return BeautifulSoup(self.do(url, **form).text, "html.parser").input["value"]

    def api(self, method, path, headers=None, **options):
        bearer = {"Authorization": f"Bearer {self.token}"} if self.token else {}
        headers = bearer | (headers or {})
        return self.client.request(method, f"/api/v1{path}", headers=headers, **options)

    def store(self, data, organisation_id=""):
        """Store a project, and return its address: the same in the pages and in the API."""
        query = {"organisation_id": organisation_id}
        response = self.api("POST", "/projects", json=data, params=query)
        assert response.status_code == 201, response.text
        return f"/projects/{response.json()['id']}"

    def stored(self, url):
        return self.api("GET", url).json()

    def lengths_m(self, url):
        return [pipe["length_m"] for pipe in self.stored(url)["pipes"]]

    def cell(self, url, label, tab="plan", **query):
        """A cell as it stands on a page now."""
        if tab == "plan":
            query = {"table": "pipes"} | query
        control = self.page(f"{url}/{tab}", **query).find(attrs={"aria-label": label})
        assert control, f"no cell “{label}”"
        return Cell(self, url, control)

    def set_length(self, url, pipe, typed):
        response = self.cell(url, f"Pipe {pipe}, length, m").enter(typed)
        assert response.is_success, words(response)


class Cell:
    def __init__(self, person, url, control):
        self._send = lambda **form: person.post(f"{url}/edits/cell", **form)
        self._form = {key: control.parent[f"data-{key}"] for key in ("target", "reading", "seen")}
        self.value = control.get("value")

    def enter(self, typed="", **changes):
        return self._send(**self._form | changes, value=typed)

    def choose(self, value):
        return self.enter(json.dumps(value))


def words(source):
    """The text of a reply or of a part of a page, on one line."""
    if hasattr(source, "status_code"):
        source = BeautifulSoup(source.text, "html.parser")
    return " ".join(source.get_text().split())
