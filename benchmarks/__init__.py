"""Measure speed against its targets. Run with `python -m benchmarks`."""
