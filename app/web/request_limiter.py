"""Letting requests in a few at a time."""

import asyncio
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

import anyio

_AT_ONCE = 2  # one calculates while the other waits for the database


class RequestLimiter:
    """Threads that run together fight over the interpreter, and get less done than in turn.

    A request that proves slow goes on, but no longer keeps the next one out.
    """

    def __init__(self, patience_s: float = 0.1) -> None:
        self._patience_s = patience_s
        self._places = anyio.Semaphore(_AT_ONCE, fast_acquire=True)

    @asynccontextmanager
    async def turn(self) -> AsyncIterator[None]:
        await self._places.acquire()
        held = [self._places]

        def give_way() -> None:
            if held:
                held.pop().release()

        timer = asyncio.get_running_loop().call_later(self._patience_s, give_way)
        try:
            yield
        finally:
            timer.cancel()
            give_way()
