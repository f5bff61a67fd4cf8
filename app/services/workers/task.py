"""Define a task: one call that a worker makes, and that any number of requests may wait for."""

import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from contextlib import contextmanager
from typing import Any, Generic, TypeVar

from app.common.errors import RefusalError, StoppedError
from app.common.i18n import Text

Outcome = TypeVar("Outcome")


class Task(Generic[Outcome]):
    """A call of a function in a worker. `share` is how much of it is done, from 0 to 1."""

    def __init__(self, function: Callable[..., Outcome], arguments: tuple[Any, ...]) -> None:
        self.function, self.arguments = function, arguments
        self.share = 0.0
        self.is_long = self.has_started = self.is_cancelled = False
        self.ended: Future[None] = Future()
        self.ended.set_running_or_notify_cancel()  # so that no waiter can cancel it for the others
        self.ended_s = 0.0
        self.refusal: RefusalError | None = None
        self._outcome: Outcome
        self._lock, self._waiters, self._is_superseded = threading.RLock(), 0, False

    def outcome(self) -> Outcome:
        """Return the outcome, or raise the task's refusal, or `PendingError` if it is under way."""
        if not self.ended.done():
            raise PendingError(self)
        if self.refusal:
            raise type(self.refusal)(*self.refusal.problems)
        return self._outcome

    def wait(self) -> Outcome:
        """Block this thread until the task has ended, and return its outcome."""
        self.ended.result()
        return self.outcome()

    def finish(self, outcome: Outcome) -> None:
        self._outcome = outcome
        self._end(None)

    def fail(self, refusal: RefusalError) -> None:
        self._end(refusal)

    def cancel(self) -> None:
        """End the task at once, unless it has ended. Its worker is then stopped."""
        with self._lock:
            if not self.ended.done():
                self.is_cancelled = True
                self._end(StoppedError(STOPPED))

    def supersede(self) -> None:
        """Cancel the task as soon as no request waits for it."""
        with self._lock:
            self._is_superseded = True
            if not self._waiters:
                self.cancel()

    @contextmanager
    def awaited(self) -> Iterator[None]:
        """Keep the task alive during the block, even if it is superseded."""
        with self._lock:
            self._waiters += 1
        try:
            yield
        finally:
            with self._lock:
                self._waiters -= 1
                if self._is_superseded and not self._waiters:
                    self.cancel()

    def _end(self, refusal: RefusalError | None) -> None:
        with self._lock:
            if not self.ended.done():
                self.refusal, self.ended_s, self.arguments = refusal, time.monotonic(), ()
                self.ended.set_result(None)


class PendingError(Exception):
    """A result is not there yet. The request gives up its transaction, waits, and is tried again.

    `stand_in` is a reply that will do if the wait would be long.
    """

    def __init__(self, task: Task[Any], stand_in: object = None) -> None:
        super().__init__()
        self.task, self.stand_in = task, stand_in


STOPPED = Text("The calculation stopped before its end. Start it again.")
