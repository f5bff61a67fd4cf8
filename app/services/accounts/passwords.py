"""Hash and check passwords with Argon2id. A password must be long, but has no other rules."""

import unicodedata
from functools import cache

from argon2 import PasswordHasher
from argon2.exceptions import VerificationError

from app.common.errors import InputError, Problem
from app.common.i18n import Text
from app.services.accounts.secret import new_secret

MIN_LENGTH, MAX_LENGTH = 12, 256

hasher = PasswordHasher()


def hash_new_password(password: str) -> str:
    """Return the hash of a new password, or raise `InputError` if its length is wrong."""
    if not MIN_LENGTH <= len(password) <= MAX_LENGTH:
        message = Text(
            "A password has from {shortest} to {longest} characters. A few words will do well.",
            shortest=MIN_LENGTH,
            longest=MAX_LENGTH,
        )
        raise InputError(Problem(message, ("password",)))
    return hasher.hash(_encoded(password))


def matches(password_hash: str | None, password: str) -> bool:
    """Return whether the password matches the hash.

    With no hash it checks a decoy, so that timing does not reveal who has an account.
    """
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
