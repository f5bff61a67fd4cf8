"""Run the application under Uvicorn, in this process or in several workers."""

import logging
import multiprocessing
import os
import socket
import threading
from functools import partial

import uvicorn
from fastapi import FastAPI
from uvicorn.supervisors import Multiprocess

from app.common import garbage_collector
from app.common.settings import Settings
from app.services.storage.database import Database
from app.web.application import create_app
from app.web.guard import HideSecrets


def run(settings: Settings, listener: socket.socket) -> None:
    """Serve on the socket until stopped. The database must already be migrated."""
    config = uvicorn.Config(
        partial(_application, settings),
        factory=True,
        workers=settings.workers,
        # On one's own computer a line for each request would bury the sign-in link.
        log_level="warning" if settings.is_personal else "info",
        server_header=False,
        timeout_worker_healthcheck=60,  # so that a long calculation is not taken for a hang
    )
    if settings.workers > 1:
        Multiprocess(config, [listener]).run()
    else:
        uvicorn.Server(config).run([listener])


def _application(settings: Settings) -> FastAPI:
    logging.getLogger("uvicorn.access").addFilter(HideSecrets())
    threading.Thread(target=_exit_with_parent, daemon=True).start()
    application = create_app(settings, Database.of(settings))
    garbage_collector.collect_rarely()
    return application


def _exit_with_parent() -> None:
    """Exit when the parent process dies, since an orphaned worker would keep the port."""
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
