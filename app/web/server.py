"""Run the application under Uvicorn, in this process or in several workers."""

import ctypes
import logging
import multiprocessing
import os
import signal
import socket
import sys
import threading
from collections.abc import Callable
from functools import partial

import uvicorn
from fastapi import FastAPI
from uvicorn.supervisors import Multiprocess

from app.common import garbage_collector
from app.common.settings import Settings
from app.services.storage.database import Database
from app.services.workers import pool
from app.web.application import create_app
from app.web.guard import HideSecrets

_WARM_UP_AFTER_S = 3  # once the first page has been served
_CTRL_CLOSE_EVENT = 2  # logging off and shutting down have higher numbers
_console_handlers: list[object] = []  # Windows calls these, so they must stay alive


class _Supervisor(Multiprocess):
    def handle_hup(self) -> None:
        """Stop when the console is closed, where Uvicorn would restart its workers."""
        self.handle_term()


def run(settings: Settings, listener: socket.socket, save: Callable[[], None]) -> None:
    """Serve on the socket until stopped. The database must already be migrated.

    `save` is called at once if the console is closed, since the process may not get to end in
    peace.
    """
    config = uvicorn.Config(
        partial(_application, settings),
        factory=True,
        workers=settings.workers,
        # On one's own computer a line for each request would bury the sign-in link.
        log_level="warning" if settings.is_personal else "info",
        server_header=False,
        timeout_worker_healthcheck=60,  # so that loading a large project is not taken for a hang
        timeout_graceful_shutdown=10,  # a request may be waiting minutes for a worker
    )
    if settings.workers > 1:
        _Supervisor(config, [listener]).run()
        return
    server = uvicorn.Server(config)

    def stop(*_: object) -> None:
        server.should_exit = True
        save()

    _on_console_closing(stop)
    server.run([listener])


def _on_console_closing(act: Callable[..., None]) -> None:
    if sys.platform == "win32":

        def handle(event: int) -> bool:
            if event >= _CTRL_CLOSE_EVENT:
                act()
            return False

        _console_handlers.append(ctypes.WINFUNCTYPE(ctypes.c_bool, ctypes.c_uint)(handle))
        ctypes.windll.kernel32.SetConsoleCtrlHandler(_console_handlers[-1], True)
    elif signal.getsignal(signal.SIGHUP) != signal.SIG_IGN:  # as under nohup
        signal.signal(signal.SIGHUP, act)


def _application(settings: Settings) -> FastAPI:
    logging.getLogger("uvicorn.access").addFilter(HideSecrets())
    threading.Thread(target=_exit_with_parent, daemon=True).start()
    application = create_app(settings, Database.of(settings))
    garbage_collector.collect_rarely()
    # A request gives up the interpreter at every query, and would wait 5 ms each time to get it
    # back from a thread that is drawing a large project.
    sys.setswitchinterval(0.001)
    warming = threading.Timer(_WARM_UP_AFTER_S, pool.warm_up)
    warming.daemon = True
    warming.start()
    return application


def _exit_with_parent() -> None:
    """Exit when the parent process dies, since an orphaned worker would keep the port."""
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
