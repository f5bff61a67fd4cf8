"""Judge single failures by the heads that they leave, where the detailed model follows connection.

`basis` decides whether that is possible, and `layout` which failures need solving at all. `network`
holds the engine, `outage` follows one failure as the towers empty, `effects` keeps what each does,
and `counting` sums that into outages. Only `basis` and `layout` do without NumPy.
"""
