"""Draw the sheets that a design office delivers: the plan, the profiles and the specification."""
