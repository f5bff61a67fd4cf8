"""A failure log and a register of mains, in and out of tables."""
