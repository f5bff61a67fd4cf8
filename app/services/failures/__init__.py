"""Store a user's or an organisation's failure log, register of mains and element library."""
