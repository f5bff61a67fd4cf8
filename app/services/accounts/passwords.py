"""Passwords: long, with no rules of composition, and hashed by Argon2id."""

import unicodedata
from functools import cache

from argon2 import PasswordHasher
from argon2.exceptions import VerificationError

from app.common.errors import InputError, Problem
from app.common.i18n import Text
from app.services.accounts.secret import new_secret

SHORTEST, LONGEST = 12, 256

hasher = PasswordHasher()


def hash_new_password(password: str) -> str:
    if not SHORTEST <= len(password) <= LONGEST:
        message = Text(
            "A password has from {shortest} to {longest} characters. A few words will do well.",
            shortest=SHORTEST,
            longest=LONGEST,
        )
        raise InputError(Problem(message, ("password",)))
    return hasher.hash(_encoded(password))


def matches(password_hash: str | None, password: str) -> bool:
    """Take as long without a hash as with one, so that timing does not tell who has an account."""
    try:
        return hasher.verify(password_hash or _decoy(), _encoded(password))
    except VerificationError:
        return False


def _encoded(password: str) -> bytes:
    # «й» and «ї» come as one character from some keyboards and as two from others.
    return unicodedata.normalize("NFC", password).encode(errors="replace")


@cache
def _decoy() -> str:
    return hasher.hash(new_secret())
