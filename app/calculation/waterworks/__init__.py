"""Design a village's waterworks as a whole: its wells, pumps, tower and water for fires.

`regime` shares the day's water among the wells and sizes the tank. `design` then finds the pipes,
the tower's level and the pumps' heads, by solving the `moments` that it must serve. `cases` shows
those moments, `checks` judges them, and `widening` and `cost_search` choose pipes that pass.
"""
