"""Pure calculations on a project. `analysis.Analysis` is the way to their results."""
