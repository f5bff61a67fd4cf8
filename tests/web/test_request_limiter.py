import anyio

from app.web.request_limiter import RequestLimiter


def test_quick_requests_go_two_at_a_time_and_each_gives_back_one_place():
    inside, counts = set(), []

    async def request(request_limiter, number):
        async with request_limiter.turn():
            inside.add(number)
            counts.append(len(inside))
            await anyio.lowlevel.checkpoint()
            inside.remove(number)

    async def crowd():
        request_limiter = RequestLimiter(max_hold_s=60)
        async with anyio.create_task_group() as requests:
            for number in range(10):
                requests.start_soon(request, request_limiter, number)

    anyio.run(crowd)
    assert (len(counts), max(counts)) == (10, 2)


def test_slow_requests_keep_nobody_out():
    async def third_behind_two_that_never_end():
        request_limiter = RequestLimiter(max_hold_s=0.01)
        with anyio.fail_after(30):
            async with request_limiter.turn(), request_limiter.turn(), request_limiter.turn():
                return "in"

    assert anyio.run(third_behind_two_that_never_end) == "in"
