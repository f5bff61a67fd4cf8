"""Generate and hash the secrets of sessions, links and tokens."""

import hashlib
import secrets


def new_secret() -> str:
    """Return 256 random bits as URL-safe text."""
    return secrets.token_urlsafe(32)


def digest_of(secret: str) -> str:
    """Return the SHA-256 digest under which a secret is stored.

    A fast hash is enough here: 256 random bits cannot be guessed, however fast one tries.
    """
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()
