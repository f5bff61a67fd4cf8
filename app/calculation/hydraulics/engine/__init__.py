"""Solve a project with EPANET: translate it once, and then solve many cases of it.

`compiler` and `feeds` translate a project into an `epanet.network.Network`. `solver` adds what
EPANET lacks, `steady` solves single moments, and `stand_ins` finds pumps and heads that the project
does not give. These modules load NumPy and the engine, so import them where they are used.
"""
