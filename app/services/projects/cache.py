"""Cache values derived from projects in memory, for the latest revision of each project."""

import threading
from collections.abc import Callable, Hashable
from contextlib import suppress
from typing import Generic, TypeVar

from cachetools import LRUCache

from app.services.projects.tables import StoredProject

Value = TypeVar("Value")

_LOCK_COUNT = 64


class RevisionCache(Generic[Value]):
    """A thread-safe LRU cache of one value per project, valid until the project changes.

    An entry is identified by both revision number and update time, so the value of a revision that
    was rolled back is never returned. `max_size` limits the sum of `size_of` over the values, which
    by default is their number.
    """

    def __init__(self, max_size: int, size_of: Callable[[Value], int] = lambda _: 1) -> None:
        self._entries: LRUCache[str, tuple[Hashable, Value]] = LRUCache(
            max_size, getsizeof=lambda entry: max(size_of(entry[1]), 1)
        )
        self._lock = threading.Lock()
        self._compute_locks = [threading.Lock() for _ in range(_LOCK_COUNT)]

    def get(self, stored: StoredProject, make: Callable[[], Value]) -> Value:
        """Return the value for the project's current revision, calling `make` if not cached."""
        # A page and its plan ask at the same time, and the value should be computed only once.
        with self._compute_locks[hash(stored.id) % _LOCK_COUNT]:
            with self._lock:
                entry = self._entries.get(stored.id)
            if entry and entry[0] == (stored.revision, stored.updated_at):
                return entry[1]
            self.put(stored, value := make())
            return value

    def put(self, stored: StoredProject, value: Value) -> None:
        """Cache a value for the project's current revision, unless it is too large."""
        with self._lock, suppress(ValueError):  # too large to keep
            self._entries[stored.id] = (stored.revision, stored.updated_at), value
