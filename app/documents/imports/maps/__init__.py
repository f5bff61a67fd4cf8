"""Import maps and drawings.

Each format's reader gives layers of features. `layers` reads their properties and puts them on the
project's plane, and `network` then joins the shapes of all the files into one network.
"""
