"""Long work, done in a process of its own. Its state is a row, which any replica can show."""
