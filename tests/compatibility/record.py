"""Keep what this version stores: `python -m tests.compatibility.record format-2`.

The folder's project files are written by hand. Its other files come from here, once.
"""

import gzip
import json
import subprocess
import sys
import tempfile
from contextlib import closing
from pathlib import Path

from app.common.settings import Settings
from app.services.storage.backup import restore_backup, write_backup
from app.services.storage.database import Database
from app.services.storage.migrate import migrate
from tests.compatibility.replies import reply_of
from tests.support import postgres
from tests.support.site import Site
from tests.support.stored import use_every_table

# These are stored data. Wording and results, which a later version may correct, are not kept.
_DERIVED = {"changes"}


def record(folder, scratch):
    settings = Settings(data_dir=scratch, database_url=None)
    with closing(Database.of(settings)) as database:
        migrate(database)
        kept = _use(Site(settings, database), sorted(folder.glob("*.json")))
        write_backup(database, folder / "backup.zip")
    _write(folder / "replies.json.gz", json.dumps(kept, ensure_ascii=False).encode())
    _write(folder / "sqlite.db.gz", database.sqlite_file.read_bytes())
    _write(folder / "postgresql.sql.gz", _dump(folder / "backup.zip"))


def _use(site, project_files):
    used = use_every_table(site)
    owner, log, course = used.owner, f"/failures/{used.utility}", used.course
    asked = [(owner, f"{log}{part}") for part in ("", "/imports", "/units", "/library", "/pumps")]
    asked += [(owner, path) for path in ("/organisations", "/projects", f"{used.url}/advice")]
    for url in [used.url, *(owner.store(json.loads(file.read_bytes())) for file in project_files)]:
        asked += [(owner, f"{url}{part}") for part in ("", "?revision=1", "/history", "/versions")]
    asked += [(course.teacher, path) for path in ("/assignments", f"{course.group}/students")]
    asked += [(used.student, path) for path in (used.student.work, used.student.project)]
    asked += [
        (used.student, f"{used.attempt}{part}") for part in ("", "/project", "/report", "/own")
    ]
    return {
        "undo": {"token": used.colleague.token, "project": used.url},
        "replies": [
            {"token": who.token, "path": path, "reply": _stored(reply_of(site, who.token, path))}
            for who, path in asked
        ],
    }


def _stored(reply):
    if isinstance(reply, list):
        return [_stored(item) for item in reply]
    if isinstance(reply, dict):
        return {key: value for key, value in reply.items() if key not in _DERIVED}
    return reply


def _dump(backup):
    with postgres.running_cluster() as cluster:
        url = cluster.new_database()
        with closing(Database.of(Settings(database_url=url))) as database:
            restore_backup(database, backup)
        command = [postgres.find_program("pg_dump"), "--inserts", "--no-owner", url]
        return subprocess.run(command, check=True, capture_output=True).stdout


def _write(path, content):
    path.write_bytes(gzip.compress(content, mtime=0))


if __name__ == "__main__":
    chosen = Path(__file__).with_name(sys.argv[1])
    if (chosen / "backup.zip").exists():
        sys.exit(f"{chosen.name} is already recorded, and must stay as it is.")
    with tempfile.TemporaryDirectory() as name:
        record(chosen, Path(name))
