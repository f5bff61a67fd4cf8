"""What to fix first: measures, tried by real recalculations of the detailed model."""
