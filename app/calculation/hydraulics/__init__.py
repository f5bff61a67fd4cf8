"""The design of a network: demand, flows, diameters and heads. `design.design` is the way in.

Lists of results go by an element's position in the project.
"""
