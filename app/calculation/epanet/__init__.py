"""Describe a network in EPANET's terms, write it as EPANET's input, and run EPANET on it.

Nothing here knows of projects: `hydraulics.engine` translates those. Only `toolkit.py` touches the
engine itself.
"""
