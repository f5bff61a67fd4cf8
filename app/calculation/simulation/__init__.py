"""Follow a project through time: towers fill and empty, pumps start and stop, and draws change.

`plant` fills in what the project does not give, `run` steps through time, and `result` holds the
outcome. These modules load NumPy and the engine, so import them where they are used.
"""
