"""Failure rates and repair times from what has been observed."""
