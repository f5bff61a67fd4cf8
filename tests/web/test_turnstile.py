import anyio

from app.web.turnstile import Turnstile


def test_quick_requests_go_two_at_a_time_and_each_gives_back_one_place():
    inside, counts = set(), []

    async def request(turnstile, number):
        async with turnstile.turn():
            inside.add(number)
            counts.append(len(inside))
            await anyio.lowlevel.checkpoint()
            inside.remove(number)

    async def crowd():
        turnstile = Turnstile(patience_s=60)
        async with anyio.create_task_group() as requests:
            for number in range(10):
                requests.start_soon(request, turnstile, number)

    anyio.run(crowd)
    assert (len(counts), max(counts)) == (10, 2)


def test_slow_requests_keep_nobody_out():
    async def third_behind_two_that_never_end():
        turnstile = Turnstile(patience_s=0.01)
        with anyio.fail_after(30):
            async with turnstile.turn(), turnstile.turn(), turnstile.turn():
                return "in"

    assert anyio.run(third_behind_two_that_never_end) == "in"
