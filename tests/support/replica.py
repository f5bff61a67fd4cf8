"""What another process does to a database. Kept apart, so that it imports little."""

from contextlib import closing

from app.common import resources
from app.services.storage.database import Database
from app.services.storage.migrate import migrate, revision_of


def revision(database):
    with database.engine.connect() as connection:
        return revision_of(connection)


def upgrade(settings, migrations):
    resources.MIGRATIONS = migrations
    migrate(Database.of(settings))


def start(settings, together):
    with closing(Database.of(settings)) as database:
        together.wait(60)
        migrate(database)
        return revision(database)
