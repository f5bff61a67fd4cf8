import itertools
import zipfile

import pytest

from app.common.errors import InputError
from app.services.storage.backup import restore_backup, write_backup
from app.services.storage.migrate import migrate
from tests.conftest import BACKENDS
from tests.support.networks import network
from tests.support.server import vodohin, where
from tests.support.site import PASSWORD, Site
from tests.support.stored import contents, use_every_table


@pytest.mark.parametrize(("origin", "target"), [*itertools.product(BACKENDS, repeat=2)])
@pytest.mark.usefixtures("quick_reports")
def test_from_each_database_to_each(origin, target, new_settings, connect, application, tmp_path):
    old, new = new_settings(origin), new_settings(target)
    migrate(connect(old))
    used = use_every_table(Site(old, connect(old), application))
    for command, settings in (("backup", old), ("restore", new)):
        done = vodohin(command, tmp_path / "all.zip", **where(settings))
        assert (done.returncode, done.stderr) == (0, "")
    assert all(contents(connect(old)).values())
    assert contents(connect(new)) == contents(connect(old))

    moved = Site(new, connect(new), application).visitor()
    moved.token = used.colleague.token
    assert moved.api("POST", f"{used.url}/undo").is_success
    assert moved.lengths_m(used.url)[3] == 508
    moved.do("/sign-in", email="owner@example.org", password=PASSWORD)


def test_a_database_in_use_is_replaced_only_on_request(database, engineer, tmp_path):
    write_backup(database, tmp_path / "all.zip")
    saved = contents(database)
    url = engineer.store(network("0-1"))
    with pytest.raises(InputError, match="not empty"):
        restore_backup(database, tmp_path / "all.zip")
    assert engineer.lengths_m(url) == [1000]
    restore_backup(database, tmp_path / "all.zip", replace=True)
    assert contents(database) == saved


@pytest.mark.parametrize(
    ("member", "damage", "cause"),
    [
        ("elements.jsonl", lambda content: content.partition(b"\n")[2], "damaged"),
        ("elements.jsonl", lambda content: content[:-9], "damaged"),
        (
            "manifest.json",
            lambda content: content.replace(b'"schema": "', b'"schema": "9'),
            "newer",
        ),
    ],
)
def test_a_bad_backup_changes_nothing(database, engineer, tmp_path, member, damage, cause):
    engineer.store(network("0-1"))
    good, bad = tmp_path / "good.zip", tmp_path / "bad.zip"
    write_backup(database, good)
    with zipfile.ZipFile(good) as source, zipfile.ZipFile(bad, "w") as target:
        for name in source.namelist():
            content = source.read(name)
            target.writestr(name, damage(content) if name == member else content)
    before = contents(database)
    with pytest.raises(InputError, match=cause):
        restore_backup(database, bad, replace=True)
    assert contents(database) == before
