"""Measure `vodohin report` and `vodohin drawings` as whole processes."""

import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from app.model.examples import EXAMPLES
from app.model.project_file import write_project
from benchmarks.measure import Figure, median_s
from benchmarks.networks import village


def figures() -> Iterator[Figure]:
    with tempfile.TemporaryDirectory() as folder:
        large = Path(folder, "village.json")
        large.write_text(write_project(village(1000)), encoding="utf-8")
        for name, file, target_s in (
            ("the longest example", EXAMPLES["groundwater"].path, 3),
            ("a village of 1000 pipes", large, 15),
        ):
            for ending in ("docx", "pdf", "xlsx"):
                output = Path(folder, f"report.{ending}")
                command = [sys.executable, "-m", "app", "report", str(file), "-o", str(output)]
                time_s = median_s(
                    partial(subprocess.run, [*command, "--lang", "uk"], check=True), 3
                )
                yield Figure(f"Report of {name}, {ending.upper()}", time_s, target_s, "s")
        for ending in ("pdf", "dxf"):
            command = [
                sys.executable,
                "-m",
                "app",
                "drawings",
                str(EXAMPLES["ringed-village"].path),
            ]
            command += ["-o", str(Path(folder, f"sheets.{ending}"))]
            time_s = median_s(partial(subprocess.run, command, check=True), 3)
            yield Figure(f"Sheets of the ringed village, {ending.upper()}", time_s, 5, "s")
        for ending in ("docx", "pdf"):
            command = [sys.executable, "-m", "app", "report", str(large)]
            peak_mb = _peak_mb([*command, "-o", str(Path(folder, f"report.{ending}"))])
            yield Figure(f"Memory for the note of 1000 pipes, {ending.upper()}", peak_mb, 500, "MB")


def _peak_mb(command: list[str]) -> float:
    """Run a command, and return the most memory that it held."""
    with subprocess.Popen(command) as process:
        _, status, usage = os.wait4(process.pid, 0)
    assert not status
    return usage.ru_maxrss / 1024
