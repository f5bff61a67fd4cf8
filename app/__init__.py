"""Vodohin: design of rural water supply systems."""

__version__ = "0.1.0"
