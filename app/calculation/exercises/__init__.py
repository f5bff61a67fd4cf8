"""Make an assignment's variants, check values calculated by hand, and detect changed inputs."""
