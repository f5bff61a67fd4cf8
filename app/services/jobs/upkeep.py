"""Look after the database while a server runs: its mark, SQLite's journal and the daily backup."""

import logging
import threading
from collections.abc import Iterator
from contextlib import closing, contextmanager
from datetime import date, datetime

from sqlalchemy import select
from sqlalchemy.exc import DBAPIError

from app.common.errors import RefusalError
from app.common.settings import Settings
from app.services.projects.tables import StoredProject
from app.services.storage import backup, daily_backups
from app.services.storage.database import Database
from app.services.storage.presence import ServerMark
from app.services.workers import pool

_EVERY_S = 2.0
_log = logging.getLogger("vodohin")


@contextmanager
def upkeep(settings: Settings, database: Database, mark: ServerMark) -> Iterator[None]:
    """Do the chores in a thread during the block, and fold SQLite's journal in at its end."""
    is_over = threading.Event()

    def keep_up() -> None:
        tried_on = None
        while not is_over.wait(_EVERY_S):
            mark.renew()
            database.fold_journal()
            if settings.is_personal and tried_on != (today := datetime.now().astimezone().date()):
                tried_on = today if back_up_day(settings, database, today) else None

    threading.Thread(target=keep_up, name="upkeep", daemon=True).start()
    try:
        yield
    finally:
        is_over.set()
        with closing(mark):
            database.fold_journal()


def back_up_day(settings: Settings, database: Database, day: date) -> bool:
    """Make a day's backup unless it exists. Return False if there is no project to save yet.

    An empty database is never saved, so that a lost one cannot push out the good backups.
    """
    path = daily_backups.path_for(settings.data_dir, day)
    try:
        with database.transaction(writes=False) as db:
            if db.scalar(select(StoredProject.id).limit(1)) is None:
                return False
        if not path.exists():
            path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
            pool.LARGE.start(backup.write_backup_of, database.engine.url, path).wait()
            daily_backups.delete_old(settings.data_dir)
    except (OSError, DBAPIError, RefusalError) as error:
        _log.error("The daily backup could not be made: %s", error)
    return True
