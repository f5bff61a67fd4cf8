"""Supervise one worker process: give it a task, and stop it if that goes beyond its limits."""

import logging
import os
import pickle
import secrets
import subprocess
import sys
import threading
import time
from contextlib import suppress
from typing import Any

import psutil

from app.common.errors import FaultError, StoppedError
from app.common.i18n import Text
from app.model.project import Project
from app.services.workers.messages import Packed, receive, send
from app.services.workers.task import Task

MAX_MEMORY_MB = 2048
_KEPT_MEMORY_MB = 500  # a worker that has grown beyond this is not kept for another task
_WATCH_EVERY_S = 0.1
_DIED = Text(
    "The process that was doing this has ended unexpectedly. Your data are unharmed. Try again."
)
_log = logging.getLogger("vodohin")


class Worker:
    """A worker process. Its limits are kept by watching it, which works on every system."""

    def __init__(self) -> None:
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", "app.services.workers.process", str(os.getpid())],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=os.environ | {"OPENBLAS_NUM_THREADS": "1"},  # a worker is to take one core
        )

    @property
    def is_reusable(self) -> bool:
        """Whether the process is alive, and has not grown large."""
        return self._process.poll() is None and self._memory_mb() < _KEPT_MEMORY_MB

    def run(self, task: Task[Any], time_limit_s: float) -> None:
        """Have the process do a task, and end the task with its outcome or with why it has none."""
        talk = threading.Thread(target=self._converse, args=[task, task.arguments], daemon=True)
        talk.start()
        task.has_started = True
        deadline_s = time.monotonic() + time_limit_s
        while talk.is_alive():
            if self._memory_mb() > MAX_MEMORY_MB:
                task.fail(_out_of_memory())
            elif time.monotonic() > deadline_s:
                late = Text("The calculation was stopped after {seconds} s.", seconds=time_limit_s)
                task.fail(StoppedError(late))
            if isinstance(task.refusal, StoppedError):
                self._kill()
            talk.join(_WATCH_EVERY_S)

    def close(self) -> None:
        """End the process, and whatever it has started."""
        self._kill()
        for pipe in filter(None, (self._process.stdin, self._process.stdout)):
            with suppress(OSError):
                pipe.close()

    def _kill(self) -> None:
        for process in self._family():
            with suppress(psutil.Error):
                process.kill()
        self._process.wait()

    def _converse(self, task: Task[Any], arguments: tuple[Any, ...]) -> None:
        assert self._process.stdin
        assert self._process.stdout
        try:
            packed = [Packed(each) if isinstance(each, Project) else each for each in arguments]
            send(self._process.stdin, (task.function, packed))
            while (message := receive(self._process.stdout, arguments))[0] == "progress":
                task.share = message[1]
        except (OSError, EOFError, pickle.UnpicklingError):
            self._kill()
            task.fail(StoppedError(_DIED))
            return
        except Exception as error:
            self._kill()
            message = "fault", repr(error)
        match message:
            case "result", outcome:
                task.finish(outcome)
            case "refusal", refusal:
                task.fail(refusal)
            case "out_of_memory", _:
                task.fail(_out_of_memory())
            case _, details:
                task.fail(logged_fault(details))

    def _memory_mb(self) -> float:
        used = 0
        for process in self._family():
            with suppress(psutil.Error):
                used += process.memory_info().rss
        return used / 2**20

    def _family(self) -> list[psutil.Process]:
        """Return the process and its children, such as the reader of a workbook."""
        if self._process.poll() is None:
            with suppress(psutil.Error):
                process = psutil.Process(self._process.pid)
                return [process, *process.children(recursive=True)]
        return []


def logged_fault(details: str) -> FaultError:
    """Write a fault of the program to the log, and return an error that says where to find it."""
    fault_id = secrets.token_hex(4)
    _log.error("Fault %s: %s", fault_id, details)
    return FaultError(Text("Vodohin has a fault. The server's log has it under {id}.", id=fault_id))


def _out_of_memory() -> StoppedError:
    return StoppedError(
        Text(
            "The calculation was stopped, since it needs over {size} MB of memory.",
            size=MAX_MEMORY_MB,
        )
    )
