"""What every layer uses: language, units, errors, settings and formulas that show their working."""
