"""Queue tasks in lanes by their length, so that a short one never waits behind a long one."""

import atexit
import os
import threading
from collections import deque
from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar, TypeVarTuple

from app.common.errors import ThrottledError
from app.common.i18n import Text
from app.services.workers.task import Task
from app.services.workers.worker import Worker, logged_fault

Outcome = TypeVar("Outcome")
Arguments = TypeVarTuple("Arguments")

MAX_WAITING = 100
_MAX_IDLE = 2
_SPARE_CORES = max((os.cpu_count() or 1) - 1, 1)  # one is left to serve pages

_lock = threading.Lock()
_idle: list[Worker] = []


class Lane:
    """A queue of tasks of about the same length, of which `width` run at once."""

    def __init__(self, width: int, time_limit_s: float, *, is_long: bool = False) -> None:
        self.width, self.time_limit_s, self._is_long = width, time_limit_s, is_long
        self._waiting: deque[Task[Any]] = deque()
        self._running = 0

    def start(
        self, function: Callable[[*Arguments], Outcome], *arguments: *Arguments
    ) -> Task[Outcome]:
        """Queue a call of a module's function. Raise `ThrottledError` if too many are waiting."""
        task = Task(function, arguments)
        task.is_long = self._is_long
        with _lock:
            if sum(not other.is_cancelled for other in self._waiting) >= MAX_WAITING:
                raise ThrottledError(Text("The server is very busy. Try again in a minute."))
            self._waiting.append(task)
            if self._running < self.width:
                self._running += 1
                threading.Thread(target=self._work, name="lane", daemon=True).start()
        return task

    def _work(self) -> None:
        while task := self._next():
            try:
                worker = _take_worker()
                worker.run(task, self.time_limit_s)
                _keep_or_close(worker)
            except OSError as error:  # such as no memory to start a process in
                task.fail(logged_fault(repr(error)))

    def _next(self) -> Task[Any] | None:
        with _lock:
            while self._waiting:
                if not (task := self._waiting.popleft()).is_cancelled:
                    return task
            self._running -= 1
        return None


QUICK = Lane(max(_SPARE_CORES, 2), 120)  # what takes a second or two
REPORTS = Lane(max(_SPARE_CORES, 2), 120)
LARGE = Lane(max(_SPARE_CORES, 2), 300, is_long=True)
SEARCHES = Lane(_SPARE_CORES, 300, is_long=True)


def warm_up() -> None:
    """Start a worker before any task needs one."""
    _keep_or_close(_take_worker())


@atexit.register
def close_idle() -> None:
    """End the workers that have no task."""
    with suppress(IndexError):
        while True:
            _idle.pop().close()


def _take_worker() -> Worker:
    with suppress(IndexError):
        while not (worker := _idle.pop()).is_reusable:
            worker.close()
        return worker
    return Worker()


def _keep_or_close(worker: Worker) -> None:
    if len(_idle) < _MAX_IDLE and worker.is_reusable:
        _idle.append(worker)
    else:
        worker.close()
