"""Time the list of projects and a project's history, with 10 000 entries in each."""

import itertools
import tempfile
from collections.abc import Iterator
from contextlib import closing
from functools import partial
from pathlib import Path

from sqlalchemy import event

from app.common.settings import Settings
from app.model.editing.document import SETTINGS
from app.model.editing.draft import Draft
from app.services.accounts.tables import User
from app.services.projects import store
from app.services.storage.database import Database
from app.services.storage.migrate import migrate
from benchmarks.measure import Figure, median_s
from benchmarks.networks import network
from tests.support import postgres
from tests.support.site import Person, Site

_FEW, _MANY = 10, 10_000


def figures() -> Iterator[Figure]:
    with (
        tempfile.TemporaryDirectory() as folder,
        postgres.running_cluster() as cluster,
    ):
        for name, url in (("SQLite", None), ("PostgreSQL", cluster.new_database())):
            settings = Settings(data_dir=Path(folder), database_url=url)
            with closing(Database.of(settings)) as database:
                migrate(database)
                yield from _figures(name, Site(settings, database))


def _figures(backend: str, site: Site) -> Iterator[Figure]:
    (newcomer, few), (veteran, many) = (_user_with(site, count) for count in (_FEW, _MANY))
    for name, short, long in (
        ("List of 10 000 projects", "/", "/"),
        ("History of 10 000 edits", f"{few}/history", f"{many}/history"),
    ):
        time_ms = 1000 * median_s(partial(veteran.get, long))
        yield Figure(f"{name}, {backend}", time_ms, 100, "ms")
        target = _count_queries(site, newcomer, short)
        yield Figure(
            "  queries, against those for ten", _count_queries(site, veteran, long), target, ""
        )


def _user_with(site: Site, count: int) -> tuple[Person, str]:
    """Create a user with `count` projects. Return them and the URL of one with as many edits."""
    person, project = site.person(f"user{count}"), network("tree", 3)
    with site.database.transaction() as db:
        user = db.get_one(User, person.id)
        for _ in range(count):
            stored = store.create(db, project, user)
        for number in range(count):
            store.edit(db, stored, user, partial(_rename, f"Village {number}"))
        return person, f"/projects/{stored.id}"


def _rename(name: str, draft: Draft) -> None:
    draft.put(SETTINGS, draft.original.elements[SETTINGS] | {"name": name})


def _count_queries(site: Site, person: Person, url: str) -> int:
    """Count the SQL queries that one request makes."""
    person.get(url)  # which brings the project into the cache
    counter = itertools.count()
    listening = (site.database.reader, "before_cursor_execute", lambda *_: next(counter))
    event.listen(*listening)
    person.get(url).raise_for_status()
    event.remove(*listening)
    return next(counter)
