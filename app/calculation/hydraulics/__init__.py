"""Design a network's hydraulics: demand, flows, diameters, heads and pressures.

Start at `design.design`. Results are indexed by an element's position in the project. Pressure is
called free head, and is in metres of water (`heads.py`). Loops are solved in `flows.py`.
"""
