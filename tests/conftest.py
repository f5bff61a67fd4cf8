import os
import shutil
from contextlib import ExitStack, closing
from functools import cache
from pathlib import Path

import hypothesis
import pytest

from app.common import garbage_collector
from app.common.errors import RefusalError
from app.common.settings import Settings
from app.documents.reports import writing
from app.services.storage.database import Database
from app.services.storage.migrate import migrate
from app.services.workers import pool
from app.services.workers.task import Task
from app.web.application import create_app
from tests.support import postgres
from tests.support.site import Site

hypothesis.settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=60,
    # Shrinking a failed simulation takes many minutes, which would hide the failure from the gate.
    phases=[hypothesis.Phase.explicit, hypothesis.Phase.generate],
)
hypothesis.settings.load_profile("seeded")

NO_REAL_FILES = "VODOHIN_TEST_FILES names no folder of real files"
BACKENDS = ("sqlite", "postgresql")
on_sqlite = pytest.mark.parametrize("backend", ["sqlite"])  # where no database has a say


def pytest_collection_finish():
    garbage_collector.collect_rarely()


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    report = yield
    # The real files are not ours to ship, so a clone without them still passes.
    is_forbidden = report.skipped and NO_REAL_FILES not in report.longrepr[2]
    if is_forbidden and os.environ.get("VODOHIN_TEST_NO_SKIPS"):
        report.outcome, report.longrepr = "failed", f"No test may be skipped: {report.longrepr[2]}"
    return report


@pytest.fixture(autouse=True)
def _away_from_real_data(monkeypatch, tmp_path):
    for field in Settings.model_fields:
        monkeypatch.delenv(f"VODOHIN_{field.upper()}", raising=False)
    monkeypatch.setenv("VODOHIN_DATA_DIR", str(tmp_path / "data"))
    monkeypatch.setenv("LC_ALL", "C.UTF-8")


@pytest.fixture(scope="session")
def real_files():
    if not (folder := os.environ.get("VODOHIN_TEST_FILES")):
        pytest.skip(NO_REAL_FILES)
    return Path(folder)


@pytest.fixture(scope="session")
def cluster():
    with postgres.running_cluster() as running:
        yield running


@pytest.fixture(scope="session")
def new_settings(request, tmp_path_factory):
    """Makes the settings of a new database of either kind: empty, or a copy of another."""

    def make(backend, copy_of=None):
        folder, url = tmp_path_factory.mktemp("data"), None
        if backend != "sqlite":
            url = request.getfixturevalue("cluster").new_database(copy_of and copy_of.database_url)
        elif copy_of:
            shutil.copytree(copy_of.data_dir, folder, dirs_exist_ok=True)
        return Settings(data_dir=folder, database_url=url)

    return make


@pytest.fixture(scope="session")
def migrated(new_settings):
    """Gives the settings of an empty database that has the schema, to be copied."""

    @cache
    def of(backend):
        settings = new_settings(backend)
        with closing(Database.of(settings)) as database:
            migrate(database)
        return settings

    return of


@pytest.fixture
def connect():
    with ExitStack() as stack:
        yield lambda settings: stack.enter_context(closing(Database.of(settings)))


@pytest.fixture(params=BACKENDS)
def backend(request):
    return request.param


@pytest.fixture
def settings(backend, new_settings, migrated):
    """Of a database of the test's own. Copying one is quicker than migrating."""
    return new_settings(backend, copy_of=migrated(backend))


@pytest.fixture
def database(settings, connect):
    return connect(settings)


@pytest.fixture(scope="session")
def application():
    return create_app(None, None)


@pytest.fixture
def site(settings, database, application):
    return Site(settings, database, application)


@pytest.fixture
def engineer(site):
    return site.person("engineer")


@pytest.fixture
def quick_reports(monkeypatch):
    """For tests that are not about what a report holds: a real one takes over a second."""
    written, start = Task(print, ()), pool.REPORTS.start
    written.finish(b"%PDF-")

    def start_quickly(function, *arguments):
        return written if function.__module__ == writing.__name__ else start(function, *arguments)

    monkeypatch.setattr(pool.REPORTS, "start", start_quickly)


@pytest.fixture
def workers_in_process(monkeypatch):
    """For tests that patch what a worker runs: each task is done at once, in the calling thread."""

    def start(_, function, *arguments):
        task = Task(function, arguments)
        try:
            task.finish(function(*arguments))
        except RefusalError as refusal:
            task.fail(refusal)
        return task

    monkeypatch.setattr(pool.Lane, "start", start)
