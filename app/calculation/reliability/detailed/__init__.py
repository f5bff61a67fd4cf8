"""Calculate the reliability of any network, with its valve segments, standby units and towers.

`system` turns a project into a graph of vertices, and the causes that shut them. `blocks` splits
that graph into biconnected components (blocks), which are in series, and `mesh` solves each block
that has loops; its docstring has a worked example with cut sets. `reserve` allows for the water in
the towers, `solve` puts these together, and `result` gives the figures by node, consumer and pipe.

Some ordinary words have a special meaning here. A *weight* is a complex number that carries an
unavailability and a failure rate (`weights`). A *unit* is a group of causes that shut the same
vertices (`kernel.Unit`), not a standby unit. A state's *size* is its number of units down, and its
weight is a chance (`states`). A node's *share* is the fraction for which it counts in the system's
means (`Loads.shares`).
"""
