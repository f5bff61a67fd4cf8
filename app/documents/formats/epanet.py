"""Define the name that the EPANET reader and writer share."""

# The id prefix of elements that are exported only so that EPANET can solve. Import skips them.
STAND_IN = "stand-in-"
