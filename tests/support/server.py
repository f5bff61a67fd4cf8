"""The real `vodohin` command, as a process."""

import os
import re
import subprocess
import sys
import time
from pathlib import Path

from tests.support import dying

# CI also points this at an installed wheel.
_INSTALLED = os.environ.get("VODOHIN_TEST_COMMAND")
COMMAND = [_INSTALLED] if _INSTALLED else [sys.executable, "-m", "app"]


def _environment(settings):
    inherited = {key: value for key, value in os.environ.items() if not key.startswith("VODOHIN_")}
    own = {f"VODOHIN_{key.upper()}": str(value) for key, value in settings.items() if value}
    return inherited | own | {"LC_ALL": "C.UTF-8"}


def vodohin(*arguments, **settings):
    return subprocess.run(
        [*COMMAND, *map(str, arguments)],
        env=_environment(settings),
        capture_output=True,
        encoding="utf-8",
        timeout=60,
    )


def where(settings):
    """What leads another process to the same database."""
    return settings.model_dump(include={"data_dir", "database_url"})


class Server:
    """Starts at once. Entering it waits until it listens, so several can start together."""

    def __init__(self, folder: Path, dies_after=None, **settings):
        command = [sys.executable, "-P", dying.__file__, dies_after] if dies_after else COMMAND
        folder.mkdir(exist_ok=True)
        self.settings = {"data_dir": folder / "data"} | settings
        self._log = folder / f"server-{time.monotonic_ns()}.log"
        with self._log.open("w") as log:
            self.process = subprocess.Popen(
                [*command, "serve", "--no-browser", "--port", str(settings.get("port", 0))],
                env=_environment(self.settings),
                cwd=folder,
                stdout=log,
                stderr=log,
            )

    def __enter__(self):
        try:
            self.url = self.wait_for(r"running at (\S+)")
        except BaseException:
            self.kill()
            raise
        return self

    def __exit__(self, *_):
        self.kill()

    @property
    def output(self):
        return self._log.read_text(encoding="utf-8")

    @property
    def sign_in_link(self):
        return self.wait_for(r"one-time link: (\S+)")

    def wait_for(self, pattern):
        deadline = time.monotonic() + 60
        while not (found := re.search(pattern, self.output)):
            assert self.process.poll() is None, self.output
            assert time.monotonic() < deadline, self.output
            time.sleep(0.05)
        return found[1]

    def kill(self):
        self.process.kill()
        self.process.wait()
