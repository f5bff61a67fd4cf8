"""The worker processes: their limits, their lanes and their deaths."""

import operator
import os
import time

import psutil
import pytest

from app.common.errors import FaultError, InputError, StoppedError
from app.model.checks import parse_project
from app.services.workers import pool, worker
from app.services.workers.pool import Lane


def test_a_worker_stays_warm_and_passes_on_refusals_and_faults(caplog):
    first = pool.QUICK.start(os.getpid).wait()
    with pytest.raises(InputError, match="format 99"):
        pool.QUICK.start(parse_project, {"format": 99}).wait()
    assert pool.QUICK.start(operator.add, 2, 3).wait() == 5
    assert first != os.getpid()
    assert psutil.pid_exists(first)
    with pytest.raises(FaultError, match="has a fault"):
        pool.QUICK.start(operator.truediv, 1, 0).wait()
    assert "ZeroDivisionError" in caplog.text


@pytest.mark.parametrize(
    ("call", "time_limit_s", "cause"),
    [
        ((time.sleep, 60), 0.2, "stopped after 0.2 s"),
        ((os._exit, 1), 60, "ended unexpectedly"),
        ((os.urandom, 2**30), 60, "over 300 MB"),
    ],
)
def test_a_worker_that_overruns_or_dies_gives_the_cause(monkeypatch, call, time_limit_s, cause):
    monkeypatch.setattr(worker, "MAX_MEMORY_MB", 300)
    with pytest.raises(StoppedError, match=cause):
        Lane(1, time_limit_s).start(*call).wait()
    assert pool.QUICK.start(operator.add, 2, 3).wait() == 5


def test_a_short_task_does_not_queue_behind_long_ones():
    long = [pool.SEARCHES.start(time.sleep, 600) for _ in range(pool.SEARCHES.width + 1)]
    assert pool.QUICK.start(operator.add, 2, 3).wait() == 5
    assert not any(task.ended.done() for task in long)
    assert not long[-1].has_started
    for task in long:
        task.cancel()
    assert pool.SEARCHES.start(operator.add, 2, 3).wait() == 5


def test_a_superseded_task_lives_only_while_someone_waits_for_it():
    task = pool.SEARCHES.start(time.sleep, 600)
    with task.awaited():
        task.supersede()
        assert not task.is_cancelled
    assert task.is_cancelled
