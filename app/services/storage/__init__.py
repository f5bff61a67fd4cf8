"""The database: connecting, migrating, backing up. Each feature keeps its own tables."""
