"""The HTTP API. It takes bearer tokens and never cookies."""
