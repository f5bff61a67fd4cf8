"""Getting the data back: damaged files, a closed console, daily backups, unsuitable databases."""

import shutil
import signal
import sqlite3
from contextlib import closing
from datetime import date, timedelta

import httpx2
import pytest

from app.common.errors import InputError
from app.services.accounts.tables import Role
from app.services.jobs.upkeep import back_up_day
from app.services.storage import daily_backups, health
from app.services.storage.database import Database
from tests.conftest import on_sqlite
from tests.support.networks import network
from tests.support.server import Server, vodohin, where
from tests.support.site import PASSWORD, words


def projects_in(file):
    with closing(sqlite3.connect(file)) as connection:
        return connection.execute("SELECT count(*) FROM projects").fetchone()[0]


@on_sqlite
@pytest.mark.parametrize("offset", [0, 3 * 4096], ids=["header", "pages"])
def test_a_damaged_database_is_noticed_set_aside_and_restored(settings, database, engineer, offset):
    engineer.store(network())
    assert back_up_day(settings, database, date(2026, 1, 1))
    database.close()
    file, [backup] = database.sqlite_file, daily_backups.existing(settings.data_dir)
    with file.open("r+b") as damaged:
        damaged.seek(offset)
        damaged.write(b"\xa5" * 40_000)
    before = file.read_bytes()

    refused = vodohin("serve", "--no-browser", "--port", 0, **where(settings))
    assert refused.returncode == 2
    assert f'latest automatic backup with: vodohin restore "{backup}" --replace' in refused.stderr
    assert "Add --replace" in vodohin("restore", backup, **where(settings)).stderr
    assert (
        "not a Vodohin backup"
        in vodohin("restore", __file__, "--replace", **where(settings)).stderr
    )
    assert file.read_bytes() == before

    restored = vodohin("restore", backup, "--replace", **where(settings))
    assert (restored.returncode, projects_in(file)) == (0, 1)
    [aside] = settings.data_dir.glob("vodohin-damaged-*.sqlite3")
    assert aside.read_bytes() == before
    assert str(aside) in restored.stdout


@on_sqlite
@pytest.mark.parametrize("workers", [1, 2])
def test_closing_the_console_leaves_everything_in_the_one_file(
    settings, database, engineer, tmp_path, workers
):
    database.close()
    with Server(tmp_path, **where(settings), workers=workers) as server:
        with httpx2.Client(headers=engineer.headers, trust_env=False, timeout=60) as client:
            client.post(f"{server.url}/api/v1/projects", json=network()).raise_for_status()
        server.process.send_signal(signal.SIGHUP)
        server.process.wait(60)
    assert projects_in(shutil.copy(database.sqlite_file, tmp_path / "copy.sqlite3")) == 1


def test_an_administrator_downloads_a_backup_which_no_live_server_lets_in(site, settings, tmp_path):
    admin = site.person("admin", is_admin=True)
    url = admin.store(network())
    (backup := tmp_path / "backup.zip").write_bytes(admin.get("/admin/backup").content)
    admin.api("DELETE", url)
    with Server(tmp_path, **where(settings)):
        refused = vodohin("restore", backup, "--replace", **where(settings))
        assert (refused.returncode, "Stop it first" in refused.stderr) == (2, True)
        assert admin.api("GET", url).status_code == 404
    assert "Projects: 1." in vodohin("restore", backup, "--replace", **where(settings)).stdout
    assert admin.api("GET", url).status_code == 200


@on_sqlite
def test_the_last_seven_days_are_kept_and_an_empty_database_is_not_saved(
    settings, database, engineer
):
    days = [date(2026, 1, 1) + timedelta(number) for number in range(9)]
    assert not back_up_day(settings, database, days[0])
    engineer.store(network())
    for day in days:
        back_up_day(settings, database, day)
    kept = [path.name for path in daily_backups.existing(settings.data_dir)]
    assert kept == [f"vodohin-2026-01-0{day}.zip" for day in range(9, 2, -1)]


@pytest.mark.parametrize("backend", ["postgresql"])
@pytest.mark.parametrize("encoding", ["SQL_ASCII", "WIN1251"])
def test_a_postgresql_database_that_is_not_utf_8_is_refused(database, encoding):
    name = f"{database.engine.url.database}_other"
    with database.engine.connect().execution_options(isolation_level="AUTOCOMMIT") as connection:
        connection.exec_driver_sql(
            f"CREATE DATABASE {name} ENCODING '{encoding}' LOCALE 'C' TEMPLATE template0"
        )
    url = database.engine.url.set(database=name).render_as_string(hide_password=False)
    refused = vodohin("serve", "--port", 0, database_url=url)
    assert (
        f"encoding {encoding}, and Vodohin needs UTF-8. Create one with: createdb" in refused.stderr
    )


@on_sqlite
def test_an_old_sqlite_is_refused(database, monkeypatch):
    monkeypatch.setattr(sqlite3, "sqlite_version_info", (3, 31, 1))
    with pytest.raises(InputError, match=r"SQLite 3\.31\.1, and Vodohin needs 3\.35 or later"):
        health.require_suitable(database)


@pytest.mark.parametrize("backend", ["postgresql"])
def test_many_workers_keep_within_postgresql_s_default_connections(settings):
    for workers in (1, 4, 8, 16, 36):
        with closing(Database.of(settings.model_copy(update={"workers": workers}))) as database:
            assert workers * database.engine.pool.size() <= 72


def test_an_editor_who_becomes_a_viewer_loses_their_links(site):
    owner, editor = site.person("owner"), site.person("editor")
    organisation = site.organisation(owner, [(editor, Role.EDITOR)])
    url = owner.store(network(), organisation)
    links = [person.secret_from(f"{url}/links") for person in (owner, editor)]
    owner.do(f"/organisations/{organisation}/members/{editor.id}/role", role="VIEWER")
    assert [site.visitor().get(link).status_code for link in links] == [303, 404]


def test_an_account_s_owner_is_shown_that_it_was_entered_by_a_reset(site, engineer):
    admin, holder = site.person("admin", is_admin=True), site.visitor()
    assert not engineer.page("/").find(id="resets")
    holder.do(admin.secret_from(f"/admin/users/{engineer.id}/reset"), password=PASSWORD)
    for page in ("/", "/account"):
        assert "issued by admin@example.org" in words(holder.page(page).find(id="resets"))
