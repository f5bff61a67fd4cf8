"""What an assignment calculates: its variants, the check of hand values, and changed inputs."""
