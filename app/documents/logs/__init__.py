"""Read failure logs and registers of mains from tables, and write a log as CSV."""
