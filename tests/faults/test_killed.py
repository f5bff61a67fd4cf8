"""The server dies after the last write of a request, before the commit."""

import httpx2
import pytest
from sqlalchemy import inspect

from app.services.storage.migrate import migrate
from tests.support import dying
from tests.support.course import Course
from tests.support.logs import log_files
from tests.support.networks import network
from tests.support.server import Server, where
from tests.support.stored import contents

TABLE = ("pipes.csv", b"from;to;length, m;material\n1;2;300;pe\n2;3;400;pe\n")


@pytest.fixture
def post_and_die(site, tmp_path):
    """Nothing is stored, and the same request then succeeds."""

    def post(person, path, files, last_write):
        with Server(tmp_path, dies_after=last_write, **where(site.settings)) as server:
            before = contents(site.database)
            with pytest.raises(httpx2.TransportError):
                httpx2.post(
                    f"{server.url}/api/v1{path}",
                    files=files,
                    headers=person.headers,
                    timeout=60,
                    trust_env=False,
                )
            assert server.process.wait(60) == dying.STATUS
        assert contents(site.database) == before
        assert person.api("POST", path, files=files).is_success

    return post


def test_during_an_import_of_pipes(engineer, post_and_die):
    url = engineer.store(network("0-1"))
    post_and_die(engineer, f"{url}/imports", {"file": TABLE}, "INSERT INTO edits")
    assert engineer.lengths_m(url) == [1000, 300, 400]


def test_during_an_import_of_a_log(site, engineer, tmp_path):
    """A worker has written the rows by then, where nobody sees them."""
    with Server(tmp_path, dies_after="INSERT INTO log_imports", **where(site.settings)) as server:
        url = f"{server.url}/api/v1/failures/me/imports"
        with pytest.raises(httpx2.TransportError):
            httpx2.post(
                url, files=log_files(), headers=engineer.headers, timeout=60, trust_env=False
            )
    assert engineer.api("GET", "/failures/me").json()["failures"] == []
    counts = engineer.api("POST", "/failures/me/imports", files=log_files()).json()
    assert (counts["new"] > 0, counts["known"]) == (True, 0)
    assert len(engineer.api("GET", "/failures/me/imports").json()) == 1


def test_during_a_submission(site, post_and_die, quick_reports):
    student = Course(site, holds_results=True).student("student")
    own = {"file": ("work.pdf", b"%PDF-1.7")}
    post_and_die(student, f"{student.work}/attempts", own, "INSERT INTO submitted_files")
    assert student.api("GET", f"{student.work}/attempts/1/own").content == b"%PDF-1.7"


def test_during_a_migration(backend, new_settings, connect, tmp_path):
    settings = new_settings(backend)
    server = Server(tmp_path, dies_after="CREATE TABLE projects", **where(settings))
    assert server.process.wait(60) == dying.STATUS
    database = connect(settings)
    assert inspect(database.engine).get_table_names() == []
    migrate(database)
    assert "projects" in inspect(database.engine).get_table_names()
