import shutil
import sqlite3
from concurrent.futures import ProcessPoolExecutor
from contextlib import closing
from multiprocessing import get_context

import pytest
from alembic.autogenerate import compare_metadata
from alembic.runtime.migration import MigrationContext
from sqlalchemy import inspect, text

from app.common import resources
from app.common.errors import InputError
from app.services.storage.backup import restore_backup, write_backup
from app.services.storage.base import Base
from app.services.storage.migrate import migrate
from tests.support.networks import network
from tests.support.replica import revision, start, upgrade
from tests.support.stored import contents

LATER = """
import sqlalchemy as sa
from alembic import op

revision, down_revision = "later", "{head}"

def upgrade():
    with op.batch_alter_table("users", recreate="{recreate}") as users:
        users.add_column(sa.Column("later", sa.Text))
    {ending}
"""


def columns_of_users(database):
    return {column["name"] for column in inspect(database.engine).get_columns("users")}


@pytest.fixture
def add_migration(database, tmp_path, monkeypatch):
    """Makes this version of Vodohin a later one."""

    def add(ending=""):
        folder = shutil.copytree(resources.MIGRATIONS, tmp_path / "migrations")
        recreate = "always" if database.sqlite_file else "never"
        script = LATER.format(head=revision(database), recreate=recreate, ending=ending)
        (folder / "versions" / "later.py").write_text(script)
        monkeypatch.setattr(resources, "MIGRATIONS", folder)

    return add


def test_migrations_and_models_agree(database):
    with database.engine.connect() as connection:
        context = MigrationContext.configure(connection, opts={"compare_type": True})
        assert compare_metadata(context, Base.metadata) == []
    assert "projects" in Base.metadata.tables


def test_a_newer_database_is_refused_untouched(database, settings):
    with database.writer.begin() as connection:
        connection.execute(text("UPDATE alembic_version SET version_num = '9999'"))
    files = set(settings.data_dir.iterdir())
    with pytest.raises(InputError, match="newer Vodohin"):
        migrate(database)
    assert (revision(database), set(settings.data_dir.iterdir())) == ("9999", files)


def test_an_upgrade_keeps_the_data_and_copies_a_sqlite_file_aside(
    database, settings, engineer, add_migration
):
    url = engineer.store(network("0-1"))
    add_migration()
    migrate(database)
    assert "later" in columns_of_users(database)
    assert engineer.lengths_m(url) == [1000]
    if database.sqlite_file:
        [copy] = settings.data_dir.glob("vodohin-*.sqlite3")
        with closing(sqlite3.connect(copy)) as old:
            users = old.execute("SELECT * FROM users")
            assert "later" not in [column[0] for column in users.description]
            assert len(users.fetchall()) == 1


def test_an_upgrade_that_fails_changes_nothing(database, add_migration):
    before = revision(database)
    add_migration(ending="1 / 0")
    with pytest.raises(ZeroDivisionError):
        migrate(database)
    assert revision(database) == before
    assert "later" not in columns_of_users(database)


def test_an_upgrade_that_is_killed_changes_nothing(database, settings, engineer, add_migration):
    engineer.store(network("0-1"))
    before = revision(database), contents(database)
    add_migration(ending="import os; os._exit(9)")
    process = get_context("spawn").Process(target=upgrade, args=(settings, resources.MIGRATIONS))
    process.start()
    process.join(60)
    assert (process.exitcode, revision(database), contents(database)) == (9, *before)
    assert "later" not in columns_of_users(database)


def test_an_older_backup_is_migrated_as_it_is_restored(database, engineer, add_migration, tmp_path):
    url = engineer.store(network("0-1"))
    write_backup(database, tmp_path / "old.zip")
    add_migration()
    restore_backup(database, tmp_path / "old.zip", replace=True)
    assert revision(database) == "later"
    assert engineer.lengths_m(url) == [1000]


def test_replicas_that_start_together_migrate_once(backend, new_settings):
    settings, context = new_settings(backend), get_context("spawn")
    with context.Manager() as manager, ProcessPoolExecutor(3, context) as replicas:
        [reached] = set(replicas.map(start, [settings] * 3, [manager.Barrier(3)] * 3))
    assert reached is not None
