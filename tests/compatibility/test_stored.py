"""What each release stored opens whole. The files beside this are never changed, only added to."""

import gzip
import json
import re
import zipfile
from pathlib import Path

import psycopg
import pytest

from app.model.project import Project
from app.model.project_file import read_project, write_project
from app.services.storage.backup import restore_backup
from app.services.storage.migrate import migrate
from tests.compatibility.replies import as_far_as, holder_of, reply_of
from tests.support.site import PASSWORD, Site
from tests.support.stored import contents

RELEASES = sorted(Path(__file__).parent.glob("format-*"))
PROJECT_FILES = [file for release in RELEASES for file in sorted(release.glob("*.json"))]


def unpacked(path):
    return gzip.decompress(path.read_bytes())


def sqlite_file(release, _, database):
    database.sqlite_file.write_bytes(unpacked(release / "sqlite.db.gz"))


def dump(release, settings, _):
    # Lines that start with a backslash are psql's own.
    statements = re.sub(rb"(?m)^\\.*", b"", unpacked(release / "postgresql.sql.gz"))
    with psycopg.connect(settings.database_url) as connection:
        connection.execute(statements)


def backup(release, _, database):
    restore_backup(database, release / "backup.zip")


@pytest.mark.parametrize("release", RELEASES, ids=lambda folder: folder.name)
@pytest.mark.parametrize(
    ("backend", "load"),
    [("sqlite", sqlite_file), ("postgresql", dump), ("sqlite", backup), ("postgresql", backup)],
)
def test_a_database_opens_whole(release, backend, load, new_settings, connect, application):
    settings = new_settings(backend)
    database = connect(settings)
    load(release, settings, database)
    migrate(database)
    with zipfile.ZipFile(release / "backup.zip") as archive:
        counts = json.loads(archive.read("manifest.json"))["rows"]
    assert all(counts.values())
    assert (
        as_far_as(counts, {name: len(rows) for name, rows in contents(database).items()}) == counts
    )

    site = Site(settings, database, application)
    kept = json.loads(unpacked(release / "replies.json.gz"))
    for each in kept["replies"]:
        present = reply_of(site, each["token"], each["path"])
        assert as_far_as(each["reply"], present) == each["reply"], each["path"]

    colleague, url = holder_of(site, kept["undo"]["token"]), kept["undo"]["project"]
    assert colleague.api("POST", f"{url}/undo").is_success
    assert colleague.lengths_m(url)[3] == 508
    owner = site.visitor()
    owner.do("/sign-in", email="owner@example.org", password=PASSWORD)
    for project in owner.page("/").select("main a[href^='/projects/']"):
        owner.page(project["href"])


@pytest.mark.parametrize("file", PROJECT_FILES, ids=lambda file: f"{file.parent.name}/{file.stem}")
def test_a_project_file_opens_whole(file):
    kept = json.loads(file.read_bytes())
    del kept["format"]
    assert as_far_as(kept, json.loads(write_project(read_project(file.read_bytes())))) == kept


def test_the_project_files_use_every_key_and_kind():
    schema = Project.model_json_schema()
    fields = [
        field
        for part in (schema, *schema["$defs"].values())
        for field in part.get("properties", {}).items()
    ]
    wanted = {f'"{key}": ' for key, _ in fields}
    wanted |= {
        f'"kind": "{field["const"]}"' for key, field in fields if key == "kind" and "const" in field
    }
    written = "".join(file.read_text(encoding="utf-8") for file in PROJECT_FILES)
    assert {words for words in wanted if words not in written} == set()
