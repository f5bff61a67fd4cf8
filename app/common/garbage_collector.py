"""The garbage collector, as every process of ours runs it."""

import gc


def collect_rarely() -> None:
    """Or a large project has it walk the libraries, and the project itself, again and again."""
    gc.freeze()
    gc.set_threshold(20_000)
