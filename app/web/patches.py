"""Describe a text by its differences from one that the browser already has."""

import hashlib
import threading
from collections.abc import Hashable
from contextlib import suppress

from cachetools import LRUCache

_MAX_KEPT_BYTES = 48 * 2**20

# Each item is some new lines, or the start and the end of a run of the old text's lines.
Patch = list[str | list[int]]

_sent: LRUCache[Hashable, bytes] = LRUCache(_MAX_KEPT_BYTES, getsizeof=len)
_lock = threading.Lock()


def tag_of(content: bytes) -> str:
    """Return an entity tag, as the `ETag` header holds it, that changes with the content."""
    return f'"{hashlib.sha256(content).hexdigest()[:24]}"'


def remember(key: Hashable, content: bytes) -> None:
    """Keep a text that has been sent for a while, so that the next can be a patch on it."""
    with _lock, suppress(ValueError):  # too large to keep
        _sent[key] = content


def patch_on(key: Hashable, content: bytes) -> Patch:
    """Return a patch on the text with this key. If that is forgotten, the patch is the whole."""
    with _lock:
        old = _sent.get(key)
    return [content.decode()] if old is None else patch_between(old.decode(), content.decode())


def patch_between(old: str, new: str) -> Patch:
    r"""Return the patch that makes one text of another, in linear time.

    >>> patch_between("a\nb\nc\nd", "a\nb\nX\nd")
    [[0, 2], 'X', [3, 4]]
    """
    old_lines = old.split("\n")
    first_at = {line: at for at, line in reversed([*enumerate(old_lines)])}
    patch: Patch = []
    run: list[int] = []
    for line in new.split("\n"):
        if run and run[1] < len(old_lines) and old_lines[run[1]] == line:
            run[1] += 1
        elif (at := first_at.get(line)) is not None:
            patch.append(run := [at, at + 1])
        else:
            patch.append(line)
            run = []
    return patch
