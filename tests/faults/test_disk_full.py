"""With no room left, a save is refused in plain words, and all that was saved still opens."""

import errno
import os
import tempfile

import pytest
from sqlalchemy import event, text

from app.services.storage.backup import write_backup
from tests.support.networks import network, star
from tests.support.site import words
from tests.support.stored import contents

NO_ROOM = """
CREATE FUNCTION no_room() RETURNS trigger LANGUAGE plpgsql
AS $$ BEGIN RAISE 'No space left on device' USING ERRCODE = 'disk_full'; END $$;
CREATE TRIGGER no_room BEFORE INSERT ON edits EXECUTE FUNCTION no_room()
"""


def no_room(*_):
    raise OSError(errno.ENOSPC, "No space left on device")


def fill_the_disk(database):
    """Returns what frees it. SQLite is kept from growing; PostgreSQL is made to say the same."""
    if not database.sqlite_file:
        execute(database, NO_ROOM)
        return lambda: execute(database, "DROP TRIGGER no_room ON edits")
    most_pages = [1]  # which SQLite takes for as many as it has

    @event.listens_for(database.engine, "checkout")
    def limit(connection, *_):
        connection.execute(f"PRAGMA max_page_count = {most_pages[-1]}")

    return lambda: most_pages.append(10**6)


def execute(database, statements):
    with database.writer.begin() as connection:
        connection.execute(text(statements))


def test_under_the_database(database, engineer):
    url = engineer.store(network("0-1"))
    before, free = contents(database), fill_the_disk(database)
    refused = engineer.api("PUT", url, json=star(500), headers={"If-Match": '"1"'})
    assert (refused.status_code, "disk is full" in refused.text) == (507, True)
    assert contents(database) == before
    assert "The norm is met" in words(engineer.page(f"{url}/reliability"))
    free()
    assert engineer.api("PUT", url, json=star(500), headers={"If-Match": '"1"'}).is_success


def test_under_an_upload(engineer, monkeypatch):
    monkeypatch.setattr(tempfile.SpooledTemporaryFile, "rollover", no_room)
    refused = engineer.post("/imports", files={"file": ("large.csv", bytes(2**21))})
    assert (refused.status_code, "disk is full" in words(refused)) == (507, True)


def test_under_a_backup(database, tmp_path, monkeypatch):
    (folder := tmp_path / "backups").mkdir()
    monkeypatch.setattr(os, "fsync", no_room)
    with pytest.raises(OSError, match="No space"):
        write_backup(database, folder / "all.zip")
    assert [*folder.iterdir()] == []
