"""Connect to, migrate and back up the database. Each feature keeps its own tables."""
