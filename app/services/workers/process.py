"""Be a worker: call each function that comes on standard input, and send back its outcome."""

import importlib
import io
import os
import signal
import sys
import threading
import time
import traceback
from contextlib import suppress
from typing import IO

import psutil

from app.common import garbage_collector, progress
from app.common.errors import RefusalError
from app.services.workers.messages import Kind, receive, send

_WARMED = (
    "app.calculation.analysis",
    "app.calculation.reliability.detailed.reserve",
    "app.calculation.simulation.run",
)
_PROGRESS_EVERY_S = 0.2
_WATCH_EVERY_S = 1.0


def main() -> None:
    """Serve calls at low priority until the server closes the pipe, or dies."""
    # Whatever a library prints must not get into the messages.
    replies = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C is for the server, which then ends this
    with suppress(psutil.Error):
        psutil.Process().nice(getattr(psutil, "BELOW_NORMAL_PRIORITY_CLASS", 10))
    threading.Thread(target=_exit_with, args=[int(sys.argv[1])], daemon=True).start()
    for module in _WARMED:
        importlib.import_module(module)
    garbage_collector.collect_rarely()
    progress.listen(_Reporter(replies))
    with suppress(EOFError, BrokenPipeError):
        while True:
            _serve_one(sys.stdin.buffer, replies)


def _serve_one(calls: IO[bytes], replies: IO[bytes]) -> None:
    function, arguments = receive(calls)
    # The reply is written apart first, so that a failure cannot leave half of it in the pipe.
    reply = io.BytesIO()
    failure: tuple[Kind, object] | None = None
    try:
        send(reply, ("result", function(*arguments)), arguments)
    except RefusalError as refusal:
        failure = "refusal", refusal
    except MemoryError:
        failure = "out_of_memory", None
    except Exception:
        failure = "fault", traceback.format_exc()
    if failure:
        send(reply := io.BytesIO(), failure)
    replies.write(reply.getbuffer())
    replies.flush()


class _Reporter:
    """A listener that passes progress on to the server, a few times a second at most."""

    def __init__(self, replies: IO[bytes]) -> None:
        self._replies, self._last_s = replies, 0.0

    def __call__(self, share: float) -> None:
        if time.monotonic() - self._last_s > _PROGRESS_EVERY_S:
            self._last_s = time.monotonic()
            send(self._replies, ("progress", share))


def _exit_with(server_id: int) -> None:
    """Exit once the server has died, since nobody would then stop a runaway calculation."""
    with suppress(psutil.Error):
        server = psutil.Process(server_id)
        while server.is_running() and server.status() != psutil.STATUS_ZOMBIE:
            time.sleep(_WATCH_EVERY_S)
    os._exit(1)


if __name__ == "__main__":
    main()
