"""Stored projects: who may open them, how they change, and their history."""
