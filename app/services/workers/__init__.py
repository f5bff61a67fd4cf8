"""Run long work in warm processes, within limits of time and memory."""
