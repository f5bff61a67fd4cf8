"""Secrets for sessions, links and tokens."""

import hashlib
import secrets


def new_secret() -> str:
    return secrets.token_urlsafe(32)


def digest_of(secret: str) -> str:
    """A plain hash is enough here: 256 random bits cannot be guessed, however fast one tries."""
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()
