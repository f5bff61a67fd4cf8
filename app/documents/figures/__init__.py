"""Build the figures for pages and reports: T-diagrams, charts, formulas and network plans."""
