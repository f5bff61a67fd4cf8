"""What has been derived from projects, kept in memory for the latest state of each."""

import threading
from collections.abc import Callable, Hashable
from contextlib import suppress
from typing import Generic, TypeVar

from cachetools import LRUCache

from app.services.projects.tables import StoredProject

Value = TypeVar("Value")

_LOCKS = 64


class RevisionCache(Generic[Value]):
    """A state goes by its revision and its time, so one that was rolled back is never met again."""

    def __init__(self, room: int, size_of: Callable[[Value], int] = lambda _: 1) -> None:
        self._kept: LRUCache[str, tuple[Hashable, Value]] = LRUCache(
            room, getsizeof=lambda entry: max(size_of(entry[1]), 1)
        )
        self._lock = threading.Lock()
        self._makers = [threading.Lock() for _ in range(_LOCKS)]

    def get(self, stored: StoredProject, make: Callable[[], Value]) -> Value:
        with self._makers[hash(stored.id) % _LOCKS]:  # a page and its plan ask together
            with self._lock:
                entry = self._kept.get(stored.id)
            if entry and entry[0] == (stored.revision, stored.updated_at):
                return entry[1]
            self.put(stored, value := make())
            return value

    def put(self, stored: StoredProject, value: Value) -> None:
        with self._lock, suppress(ValueError):  # too large to keep
            self._kept[stored.id] = (stored.revision, stored.updated_at), value
