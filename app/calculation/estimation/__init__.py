"""Estimate failure rates and repair times from a log of observed failures."""
