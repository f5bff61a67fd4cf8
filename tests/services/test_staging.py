"""A long import into a failure log, which is written in short transactions."""

from functools import partial

import pytest

from app.common.i18n import ENGLISH
from app.documents.imports import File
from app.documents.logs.reader import read_log
from app.services.accounts.tables import Role, User
from app.services.failures import imports, log, staging
from app.services.failures.access import open_log

ROWS = "date,material\n" + "".join(f"2020-01-{day:02},steel\n" for day in range(1, 11))
READ = partial(read_log, [File("log.csv", ROWS.encode())], {}, ENGLISH, log.latest_possible())


@pytest.fixture
def own(database, engineer, monkeypatch):
    monkeypatch.setattr(staging, "_BATCH_ROWS", 3)
    with database.transaction() as db:
        return open_log(db, "me", db.get(User, engineer.id), Role.OWNER)


def count(engineer):
    return len(engineer.api("GET", "/failures/me").json()["failures"])


def enter(engineer):
    failure = {"failed_at": "2021-01-01T00:00:00", "kind": "pump"}
    engineer.api("POST", "/failures/me", json=failure).raise_for_status()


def test_others_write_between_batches_and_see_none_of_them(database, engineer, own, monkeypatch):
    seen = []

    def between_batches(_):
        seen.append(count(engineer))
        if len(seen) == 3:
            enter(engineer)  # so the import starts again

    monkeypatch.setattr(staging, "sleep", between_batches)
    staged = staging.stage(database.engine.url, own, READ)
    assert (seen[:4], count(engineer)) == ([0, 0, 0, 1], 1)
    with database.transaction() as db:
        imports.publish(db, own, db.get(User, engineer.id), "log.csv", staged)
    assert count(engineer) == 11


def test_an_import_that_was_never_finished_leaves_nothing(database, engineer, own):
    staged = staging.stage(database.engine.url, own, READ)
    enter(engineer)
    with pytest.raises(staging.OvertakenError), database.transaction() as db:
        imports.publish(db, own, db.get(User, engineer.id), "log.csv", staged)
    assert count(engineer) == 1
