"""Print each figure beside its target. The exit status is 1 if any is missed."""

import itertools
import os
import platform
import sys

from benchmarks import design, detailed, failures, plan, reliability, report

print(f"Python {platform.python_version()}, {platform.machine()}, {os.cpu_count()} cores")
all_met = True
for figure in itertools.chain(
    reliability.figures(),
    detailed.figures(),
    design.figures(),
    plan.figures(),
    report.figures(),
    failures.figures(),
):
    print(figure, flush=True)
    all_met &= figure.is_met
sys.exit(0 if all_met else 1)
