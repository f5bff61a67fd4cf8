"""What comes in and goes out: project files, typed numbers, results as JSON."""
