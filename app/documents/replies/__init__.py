"""Results as JSON, for the commands' `--json` and for the API. Nothing is rounded."""
