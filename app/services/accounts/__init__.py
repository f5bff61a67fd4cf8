"""Manage user accounts, signing in, links, API tokens and organisations."""
