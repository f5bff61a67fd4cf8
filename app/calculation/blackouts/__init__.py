"""Follow a project through its schedule of blackouts, and find what would keep the water on.

`cycle` simulates the day or the week until it repeats. `endurance` finds how long full towers last,
`remedies` the least tower, pump or generator, and `outcome` holds the figures and judges them.
Only `outcome` and `rough` do without NumPy.
"""
