"""Tune Python's garbage collector in the same way for every Vodohin process."""

import gc


def collect_rarely() -> None:
    """Make the garbage collector run less often, and skip the objects that already exist.

    With its defaults it rescans the libraries and a large project many times over.
    """
    gc.freeze()
    gc.set_threshold(20_000)
