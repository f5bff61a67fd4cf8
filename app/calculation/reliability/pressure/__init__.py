"""Judge single failures by the heads that they leave, where the detailed model follows connection.

`layout` finds which failures need solving at all, `effects` solves one and follows the towers as
they empty, and `counting` sums the effects into outages. Only `basis` and `layout` do without
NumPy.
"""
