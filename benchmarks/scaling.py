"""Measure how time and memory grow when a network has ten times the pipes."""

import tempfile
from collections.abc import Callable, Iterator
from contextlib import closing
from functools import partial
from pathlib import Path

from app.calculation.analysis import Analysis
from app.calculation.reliability.textbook import assess
from app.common.i18n import UKRAINIAN
from app.common.settings import Settings
from app.documents.exports import FORMATS
from app.model.project import Project
from app.model.project_file import read_project, write_project
from app.services.accounts.tables import User
from app.services.projects import store
from app.services.storage.database import Database
from app.services.storage.migrate import migrate
from benchmarks.measure import Figure, median_s, peak_bytes
from benchmarks.networks import streets, with_demand
from tests.support.site import Site

Operation = Callable[[], object]


def figures() -> Iterator[Figure]:
    with tempfile.TemporaryDirectory() as folder:
        settings = Settings(data_dir=Path(folder), database_url=None)
        with closing(Database.of(settings)) as database:
            migrate(database)
            site = Site(settings, database)
            small, large = (
                _operations(site, with_demand(streets(count))) for count in (1000, 10_000)
            )
            for name in small:
                small[name](), large[name]()  # for what is imported or cached on first use
                slower = median_s(large[name], 5) / median_s(small[name], 15)
                yield Figure(f"10 000 pipes against 1000: {name}", slower, 15, "times")
                larger = peak_bytes(large[name]) / peak_bytes(small[name])
                yield Figure("  memory", larger, 15, "times")


def _operations(site: Site, project: Project) -> dict[str, Operation]:
    """Return the operations to measure on a project, by name."""
    person = site.person(f"user{len(project.pipes)}")
    url = person.store(project.to_data())

    def save() -> None:
        with site.database.transaction() as db:
            store.create(db, project, db.get_one(User, person.id))

    def render() -> None:
        for page in ("plan", "plan/network", "hydraulics", "reliability"):
            person.get(f"{url}/{page}").raise_for_status()

    return {
        "load": partial(read_project, write_project(project).encode()),
        "save": save,
        "calculate": partial(assess, project),
        "design": lambda: Analysis(project).design_notes,
        "render": render,
        **{
            f"export to {name}": partial(kind.write, project, UKRAINIAN)
            for name, kind in FORMATS.items()
        },
    }
