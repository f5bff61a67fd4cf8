"""The detailed model: any network, with its valve segments, standby units and towers.

`system` turns a project into places and the causes that shut them. `blocks` cuts that graph into
parts that are in series, and `mesh` solves each part that has rings. `reserve` counts the towers
in, `solve` puts these together, and `result` names it all for the user.
"""
