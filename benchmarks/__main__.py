"""Print each figure beside its target. The exit status is 1 if any is missed."""

import argparse
import importlib
import os
import platform
import sys

from app.common import garbage_collector

PARTS = [
    *(
        "reliability",
        "detailed",
        "pressure",
        "design",
        "simulation",
        "scaling",
        "report",
        "failures",
        "maps",
    ),
    *("editing", "large", "crowd", "lists", "footprint", "plan", "refusals"),
]

parser = argparse.ArgumentParser("python -m benchmarks", description=__doc__)
parser.add_argument("--only", nargs="+", choices=PARTS, default=PARTS)
chosen = parser.parse_args().only

print(f"Python {platform.python_version()}, {platform.machine()}, {os.cpu_count()} cores")
all_met = True
for part in chosen:
    module = importlib.import_module(f"benchmarks.{part}")
    garbage_collector.collect_rarely()
    for figure in module.figures():
        print(figure, flush=True)
        all_met &= figure.is_met
sys.exit(0 if all_met else 1)
