"""Run a real server with projects in it, and make requests as a browser does."""

import tempfile
from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass
from pathlib import Path

from app.common.settings import Settings
from app.model.project import Project
from app.services.accounts import sessions, users
from app.services.projects import store
from app.services.storage.database import Database
from app.web import csrf
from tests.support.server import Server


@dataclass(frozen=True)
class Visitor:
    """A signed-in user, and the addresses of their projects."""

    secret: str
    projects: list[str]

    @property
    def headers(self) -> dict[str, str]:
        """The headers that this user's browser sends with an htmx request."""
        return {
            "Cookie": f"vodohin={self.secret}",
            csrf.HEADER: csrf.token_for(self.secret),
            "HX-Request": "true",
            "Accept-Encoding": "gzip",
            "Accept-Language": "uk",
        }


@dataclass(frozen=True)
class Served:
    """A running server, and direct access to its database."""

    server: Server
    database: Database

    def visitor(self, name: str, *projects: Project) -> Visitor:
        """Create a signed-in user who owns these projects."""
        with self.database.transaction() as db:
            user = users.create(db, f"{name}@example.org")
            urls = [f"/projects/{store.create(db, project, user).id}" for project in projects]
            return Visitor(sessions.start(db, user), urls)


@contextmanager
def serving(database_url: str | None = None, **more: object) -> Iterator[Served]:
    """Run a server in a temporary folder. `more` holds further settings for it."""
    with (
        tempfile.TemporaryDirectory() as folder,
        Server(Path(folder), database_url=database_url, **more) as server,
    ):
        settings = Settings(data_dir=Path(folder, "data"), database_url=database_url)
        with closing(Database.of(settings)) as database:
            yield Served(server, database)
