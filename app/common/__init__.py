"""Code that every layer uses: language, units, errors, settings and formulas with their working."""
