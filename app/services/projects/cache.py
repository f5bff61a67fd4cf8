"""Cache values derived from projects in memory, for the latest revision of each project."""

import threading
from collections.abc import Callable
from contextlib import suppress
from datetime import datetime, timedelta
from typing import Generic, TypeVar
from weakref import WeakValueDictionary

from cachetools import LRUCache

from app.services.projects.tables import StoredProject
from app.services.storage.base import now

Value = TypeVar("Value")

_SNAPSHOT_LIFE = timedelta(seconds=10)  # a later revision that is older was rolled back


class RevisionCache(Generic[Value]):
    """A thread-safe LRU cache of one value per project, valid until the project changes.

    An entry is identified by both revision number and update time, so the value of a revision that
    was rolled back is never returned. `max_size` limits the sum of `size_of` over the values, which
    by default is their number.
    """

    def __init__(self, max_size: int, size_of: Callable[[Value], int] = lambda _: 1) -> None:
        self._entries: LRUCache[str, tuple[tuple[int, datetime], Value]] = LRUCache(
            max_size, getsizeof=lambda entry: max(size_of(entry[1]), 1)
        )
        self._lock = threading.Lock()
        self._making: WeakValueDictionary[str, threading.Lock] = WeakValueDictionary()

    def get(self, stored: StoredProject, make: Callable[[Value | None], Value]) -> Value:
        """Return the value for the project's revision, calling `make` if it is not cached.

        `make` gets the value of an earlier revision, if there is one. A request that still sees an
        earlier revision than the cache has gets a value of its own.
        """
        with self._lock:
            making = self._making.setdefault(stored.id, threading.Lock())
        # A page and its plan ask at the same time, and the value should be computed only once.
        with making:
            with self._lock:
                (revision, updated_at), value = self._entries.get(stored.id, ((0, None), None))
            if value is not None and (revision, updated_at) == (stored.revision, stored.updated_at):
                return value
            if revision > stored.revision and updated_at and now() - updated_at < _SNAPSHOT_LIFE:
                return make(None)
            self.put(stored, made := make(value))
            return made

    def put(self, stored: StoredProject, value: Value) -> None:
        """Cache a value for the project's current revision, unless it is too large."""
        with self._lock, suppress(ValueError):  # too large to keep
            self._entries[stored.id] = (stored.revision, stored.updated_at), value
