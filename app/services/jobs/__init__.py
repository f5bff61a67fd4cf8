"""Run long work in a separate process. A job's state is a row, which any replica can show."""
