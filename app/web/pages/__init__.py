"""A thin router for each feature's pages."""
