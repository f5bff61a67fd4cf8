"""Speed, measured against its targets. Run with `python -m benchmarks`."""
