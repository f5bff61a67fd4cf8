"""Calculate the reliability of any network, with its valve segments, standby units and towers.

`system` turns a project into a graph of vertices, and the causes that shut them. `blocks` splits
that graph into biconnected components (blocks), which are in series, and `mesh` solves each block
that has loops; its docstring has a worked example with cut sets. `reserve` allows for the water in
the towers, `solve` puts these together, and `result` gives the figures by node, consumer and pipe.
"""
