"""Let a long calculation say how far it has come, to whoever listens in this process."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

_listeners: list[Callable[[float], None]] = []


def report(share: float) -> None:
    """Say which share of the work, from 0 to 1, is done."""
    for listener in _listeners:
        listener(share)


def listen(listener: Callable[[float], None]) -> None:
    """Have a function called with every share that is reported from now on."""
    _listeners.append(listener)


@contextmanager
def muted() -> Iterator[Callable[[float], None]]:
    """Silence the calculations that a longer one is made of, and yield a reporter for that one."""
    listeners, _listeners[:] = [*_listeners], []

    def report_whole(share: float) -> None:
        for listener in listeners:
            listener(share)

    try:
        yield report_whole
    finally:
        _listeners[:] = listeners
