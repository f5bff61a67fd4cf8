"""A person's or an organisation's own failure data: the log, the mains, and the library."""
