"""Limit how many requests run at once."""

import asyncio
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

import anyio

_MAX_CONCURRENT = 2  # one calculates while the other waits for the database


class RequestLimiter:
    """A limit on concurrent requests.

    Threads that run together compete for the interpreter lock, and get less done than in turn.
    A request that takes longer than `max_hold_s` goes on, but stops keeping the next one out.
    """

    def __init__(self, max_hold_s: float = 0.1) -> None:
        self._patience_s = max_hold_s
        self._slots = anyio.Semaphore(_MAX_CONCURRENT, fast_acquire=True)

    @asynccontextmanager
    async def turn(self) -> AsyncIterator[None]:
        """Wait for a slot, and hold it until the block ends or `max_hold_s` has passed."""
        await self._slots.acquire()
        held = [self._slots]

        def release() -> None:
            if held:
                held.pop().release()

        timer = asyncio.get_running_loop().call_later(self._patience_s, release)
        try:
            yield
        finally:
            timer.cancel()
            release()
