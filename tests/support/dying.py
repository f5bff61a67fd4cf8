"""`vodohin`, but dead with no cleaning up right after the SQL that its first argument begins."""

import os
import sys

from sqlalchemy import Engine, event

from app.cli import main

STATUS = 9

if __name__ == "__main__":
    fatal = sys.argv.pop(1)

    @event.listens_for(Engine, "after_cursor_execute")
    def die(_connection, _cursor, statement, *_):
        if statement.lstrip().startswith(fatal):
            os._exit(STATUS)

    main()
