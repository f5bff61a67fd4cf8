import threading

from app.common.lazy import cached_property


class Slow:
    def __init__(self, meeting):
        self.meeting, self.calls = meeting, 0

    @cached_property
    def value(self):
        self.calls += 1
        return self.meeting.wait(timeout=10)


def test_two_objects_find_their_values_at_the_same_time_and_once():
    meeting = threading.Barrier(2)
    first, second = Slow(meeting), Slow(meeting)
    other = threading.Thread(target=lambda: first.value)
    other.start()
    own = second.value
    other.join()
    assert {first.value, own} == {0, 1}
    assert (first.calls, second.calls) == (1, 1)
