"""Advise what to fix first, by trying measures in real recalculations of the detailed model."""
